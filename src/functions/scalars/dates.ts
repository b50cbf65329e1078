import { toColumn, toOperand } from "../../expr/arguments.js";
import { type Bound, castTo, constantValue } from "../../expr/bound.js";
import { Expr } from "../../expr/expr.js";
import { callNode } from "../../expr/nodes.js";
import type { Call, ColumnInput, Maps, NamesOf, Returns, TermOf } from "../../expr/terms.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import { type DataType, DATE, DOUBLE, INT, isNumeric, nullable, TIMESTAMP } from "../../types/data-type.js";
import type { Numeric } from "../../types/schema.js";
import { type DateUnitName, type TimeUnitName, truncationUnit } from "../../types/time/truncation-units.js";
import { AS_DATE, AS_INT, AS_TEXT, AS_TIMESTAMP, CONDITION, keeping } from "../accepts.js";
import { buildMixed, buildScalar, type MixedOf, type ScalarOf } from "../builders.js";
import { registerScalar } from "../catalog.js";
import { always, asInteger, type Dated } from "./time-parameters.js";

const date = { name: "date", accepts: AS_DATE };
const unit = { name: "unit", accepts: AS_TEXT, constant: true };

/** As in Spark, a unit that is not known gives NULL. */
function truncatedType(type: DataType, unitName: Bound): DataType {
  return nullable(type, truncationUnit(constantValue(unitName), type) === undefined);
}

registerScalar({
  name: "date_trunc",
  parameters: [unit, { name: "time", accepts: AS_TIMESTAMP }],
  returns: ({ args }) => truncatedType(TIMESTAMP, args[0]),
});
registerScalar({
  name: "trunc",
  parameters: [date, unit],
  returns: ({ args }) => truncatedType(DATE, args[1]),
});
registerScalar({ name: "last_day", parameters: [date], returns: always(DATE), infallible: true });
registerScalar({
  name: "make_date",
  parameters: ["year", "month", "day"].map((name) => ({ name, accepts: AS_INT })),
  returns: () => nullable(DATE),
});
for (const name of ["date_add", "date_sub", "add_months"]) {
  registerScalar({
    name,
    aliases: name === "date_add" ? ["dateadd"] : [],
    parameters: [date, { name: "count", accepts: keeping("a whole number", isNumeric, INT) }],
    prepare: ({ args: [start, count] }) => [
      start,
      name === "add_months" && count.kind !== "literal" ? castTo(count, INT) : asInteger(name, count, INT),
    ],
    returns: always(DATE),
    infallible: name !== "add_months",
  });
}
registerScalar({
  name: "datediff",
  comparesTimes: true,
  aliases: ["date_diff"],
  parameters: [
    { ...date, name: "end" },
    { ...date, name: "start" },
  ],
  returns: always(INT),
  infallible: true,
});
registerScalar({
  name: "months_between",
  comparesTimes: true,
  parameters: [
    { name: "end", accepts: AS_TIMESTAMP },
    { name: "start", accepts: AS_TIMESTAMP },
    { name: "roundOff", accepts: CONDITION, optional: true, constant: true },
  ],
  returns: always(DOUBLE),
});

type MoveRule<Name extends string> = Maps<Name, [Dated, "tinyint" | "smallint" | "int"], "date">;

/**
 * The start of the year, quarter, month, week, day, hour or smaller unit, in the frame's time zone.
 *
 * @example
 * ```ts
 * dateTrunc("hour", "created");
 * ```
 */
export function dateTrunc<Unit extends TimeUnitName, A extends ColumnInput>(
  unit: Unit,
  column: A,
): Expr<Call<Maps<"dateTrunc", [Dated], "timestamp">, [TermOf<A>]>, `date_trunc(${NamesOf<[Unit, A]>})`> {
  checkArgumentCount("dateTrunc", 2, arguments);
  return new Expr(callNode("date_trunc", [toOperand(unit), toColumn(column, "dateTrunc")]));
}

/**
 * The first day of the year, quarter, month or week. Weeks start on Monday.
 *
 * @example
 * ```ts
 * trunc("born", "month");
 * ```
 */
export function trunc<A extends ColumnInput, Rest extends [unit: DateUnitName]>(
  date: A,
  ...rest: Rest
): ScalarOf<"trunc", Maps<"trunc", [Dated], "date">, [A], Rest> {
  return buildScalar("trunc", [date], rest);
}

/**
 * The last day of the month.
 *
 * @example
 * ```ts
 * lastDay("born");
 * ```
 */
export function lastDay<A extends ColumnInput>(
  date: A,
): ScalarOf<"last_day", Maps<"lastDay", [Dated], "date">, [A]> {
  checkFunctionArguments("lastDay", 1, arguments);
  return buildScalar("last_day", [date]);
}

/**
 * The date with this year, month and day. One that does not exist is an error, or NULL without ANSI.
 *
 * @example
 * ```ts
 * makeDate("year", "month", 1);
 * ```
 */
export function makeDate<
  Y extends ColumnInput | number,
  M extends ColumnInput | number,
  D extends ColumnInput | number,
>(
  year: Y,
  month: M,
  day: D,
): MixedOf<"make_date", Returns<"makeDate", (Numeric | "string")[], "date?">, [Y, M, D]> {
  checkArgumentCount("makeDate", 3, arguments);
  return buildMixed("make_date", [year, month, day]);
}

/**
 * The date a number of days later.
 *
 * @example
 * ```ts
 * dateAdd("ordered", 30);
 * ```
 */
export function dateAdd<A extends ColumnInput, N extends ColumnInput | number>(
  date: A,
  count: N,
): MixedOf<"date_add", MoveRule<"dateAdd">, [A, N]> {
  checkArgumentCount("dateAdd", 2, arguments);
  return buildMixed("date_add", [date, count]);
}

/**
 * The date a number of days earlier.
 *
 * @example
 * ```ts
 * dateSub("due", 7);
 * ```
 */
export function dateSub<A extends ColumnInput, N extends ColumnInput | number>(
  date: A,
  count: N,
): MixedOf<"date_sub", MoveRule<"dateSub">, [A, N]> {
  checkArgumentCount("dateSub", 2, arguments);
  return buildMixed("date_sub", [date, count]);
}

/**
 * The date a number of months later, or the last day of that month if it is too short.
 *
 * @example
 * ```ts
 * addMonths("ordered", 3);
 * ```
 */
export function addMonths<A extends ColumnInput, N extends ColumnInput | number>(
  date: A,
  count: N,
): MixedOf<"add_months", MoveRule<"addMonths">, [A, N]> {
  checkArgumentCount("addMonths", 2, arguments);
  return buildMixed("add_months", [date, count]);
}

/**
 * The days from `start` to `end`.
 *
 * @example
 * ```ts
 * datediff("shipped", "ordered");
 * ```
 */
export function datediff<A extends ColumnInput, B extends ColumnInput>(
  end: A,
  start: B,
): ScalarOf<"datediff", Maps<"datediff", [Dated, Dated], "int">, [A, B]> {
  checkArgumentCount("datediff", 2, arguments);
  return buildScalar("datediff", [end, start]);
}

/**
 * The months from `start` to `end`: whole between equal days of the month or two last days, and else
 * with a fraction of 31 days, rounded to 8 places unless `roundOff` is false.
 *
 * @example
 * ```ts
 * monthsBetween("left", "hired");
 * ```
 */
export function monthsBetween<
  A extends ColumnInput,
  B extends ColumnInput,
  Rest extends [roundOff?: boolean],
>(
  end: A,
  start: B,
  ...rest: Rest
): ScalarOf<"months_between", Maps<"monthsBetween", [Dated, Dated], "double">, [A, B], Rest> {
  return buildScalar("months_between", [end, start], rest);
}
