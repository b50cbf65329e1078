import { type Bound, castTo, constantValue, literal } from "../../expr/bound.js";
import type { ColumnInput, Maps } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { DATE, decimalType, DOUBLE, INT, isDatetime, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { AS_TEXT, DATETIME, keeping } from "../accepts.js";
import { buildScalar, type ScalarOf } from "../builders.js";
import { registerMacro, registerScalar } from "../catalog.js";
import { always, type Dated, EITHER_TIMESTAMP } from "./time-parameters.js";

const DAY = keeping("a date or a timestamp", isDatetime, DATE);

for (const name of [
  "year",
  "quarter",
  "month",
  "dayofmonth",
  "dayofweek",
  "weekday",
  "dayofyear",
  "weekofyear",
]) {
  registerScalar({
    name,
    aliases: name === "dayofmonth" ? ["day"] : [],
    parameters: [{ name: "date", accepts: DAY }],
    returns: always(INT),
    infallible: ({ args }) => args[0].type.kind === "date",
  });
}
for (const name of ["hour", "minute", "second"]) {
  registerScalar({ name, parameters: [{ name: "time", accepts: EITHER_TIMESTAMP }], returns: always(INT) });
}

/** The fields of `extract`, by the function that computes each. */
const FIELDS = Object.entries({
  year: ["year", "y", "years", "yr", "yrs"],
  yearofweek: ["yearofweek"],
  quarter: ["quarter", "qtr"],
  month: ["month", "mon", "mons", "months"],
  weekofyear: ["week", "w", "weeks"],
  dayofmonth: ["day", "d", "days"],
  dayofweek: ["dayofweek", "dow"],
  weekday: ["dayofweek_iso", "dow_iso"],
  dayofyear: ["doy"],
  hour: ["hour", "h", "hours", "hr", "hrs"],
  minute: ["minute", "m", "min", "mins", "minutes"],
  second: ["second", "s", "sec", "seconds", "secs"],
});

registerMacro({
  name: "date_part",
  aliases: ["datepart", "extract"],
  parameters: [
    { name: "field", accepts: AS_TEXT, constant: true },
    { name: "source", accepts: DATETIME },
  ],
  expand({ name, args: [field, source] }, call) {
    const text = constantValue<string>(field);
    if (typeof text !== "string") return literal(null, DOUBLE);
    const part = FIELDS.find(([, spellings]) => spellings.includes(text.toLowerCase()))?.[0];
    const int = (value: number): Bound => literal(value, INT);
    switch (part) {
      case undefined:
        throw new SheafError(
          "INVALID_EXTRACT_FIELD",
          `${name} has no field ${quote(text)}. Use ${FIELDS.map(([, [usual]]) => usual).join(", ")}.`,
        );
      case "weekday":
        return call("+", call(part, source), int(1));
      case "yearofweek":
        return call("year", call("date_add", source, call("-", int(3), call("weekday", source))));
      case "second": {
        const clock = castTo(source, TIMESTAMP_NTZ);
        const minute = int(60_000_000);
        const micros = call("%", call("+", call("%", call("unix_micros", clock), minute), minute), minute);
        return castTo(call("/", castTo(micros, decimalType(8, 0)), int(1_000_000)), decimalType(8, 6));
      }
      default:
        return call(part, source);
    }
  },
});

type PartRule<Name extends string> = Maps<Name, [Dated], "int">;

/**
 * The year.
 *
 * @example
 * ```ts
 * year("created");
 * ```
 */
export function year<A extends ColumnInput>(column: A): ScalarOf<"year", PartRule<"year">, [A]> {
  checkFunctionArguments("year", 1, arguments);
  return buildScalar("year", [column]);
}

/**
 * The quarter of the year, from 1 to 4.
 *
 * @example
 * ```ts
 * quarter("created");
 * ```
 */
export function quarter<A extends ColumnInput>(column: A): ScalarOf<"quarter", PartRule<"quarter">, [A]> {
  checkFunctionArguments("quarter", 1, arguments);
  return buildScalar("quarter", [column]);
}

/**
 * The month, from 1 to 12.
 *
 * @example
 * ```ts
 * month("created");
 * ```
 */
export function month<A extends ColumnInput>(column: A): ScalarOf<"month", PartRule<"month">, [A]> {
  checkFunctionArguments("month", 1, arguments);
  return buildScalar("month", [column]);
}

/**
 * The day of the month, from 1.
 *
 * @example
 * ```ts
 * dayofmonth("created");
 * ```
 */
export function dayofmonth<A extends ColumnInput>(
  column: A,
): ScalarOf<"dayofmonth", PartRule<"dayofmonth">, [A]> {
  checkFunctionArguments("dayofmonth", 1, arguments);
  return buildScalar("dayofmonth", [column]);
}

/**
 * The day of the week, from 1 for Sunday to 7 for Saturday.
 *
 * @example
 * ```ts
 * dayofweek("created");
 * ```
 */
export function dayofweek<A extends ColumnInput>(
  column: A,
): ScalarOf<"dayofweek", PartRule<"dayofweek">, [A]> {
  checkFunctionArguments("dayofweek", 1, arguments);
  return buildScalar("dayofweek", [column]);
}

/**
 * The day of the week, from 0 for Monday to 6 for Sunday.
 *
 * @example
 * ```ts
 * weekday("created");
 * ```
 */
export function weekday<A extends ColumnInput>(column: A): ScalarOf<"weekday", PartRule<"weekday">, [A]> {
  checkFunctionArguments("weekday", 1, arguments);
  return buildScalar("weekday", [column]);
}

/**
 * The day of the year, from 1.
 *
 * @example
 * ```ts
 * dayofyear("created");
 * ```
 */
export function dayofyear<A extends ColumnInput>(
  column: A,
): ScalarOf<"dayofyear", PartRule<"dayofyear">, [A]> {
  checkFunctionArguments("dayofyear", 1, arguments);
  return buildScalar("dayofyear", [column]);
}

/**
 * The ISO 8601 week: weeks start on Monday, and the first holds 4 January.
 *
 * @example
 * ```ts
 * weekofyear("created");
 * ```
 */
export function weekofyear<A extends ColumnInput>(
  column: A,
): ScalarOf<"weekofyear", PartRule<"weekofyear">, [A]> {
  checkFunctionArguments("weekofyear", 1, arguments);
  return buildScalar("weekofyear", [column]);
}

/**
 * The hour in the frame's time zone, from 0 to 23.
 *
 * @example
 * ```ts
 * hour("created");
 * ```
 */
export function hour<A extends ColumnInput>(column: A): ScalarOf<"hour", PartRule<"hour">, [A]> {
  checkFunctionArguments("hour", 1, arguments);
  return buildScalar("hour", [column]);
}

/**
 * The minute of the hour.
 *
 * @example
 * ```ts
 * minute("created");
 * ```
 */
export function minute<A extends ColumnInput>(column: A): ScalarOf<"minute", PartRule<"minute">, [A]> {
  checkFunctionArguments("minute", 1, arguments);
  return buildScalar("minute", [column]);
}

/**
 * The whole seconds of the minute.
 *
 * @example
 * ```ts
 * second("created");
 * ```
 */
export function second<A extends ColumnInput>(column: A): ScalarOf<"second", PartRule<"second">, [A]> {
  checkFunctionArguments("second", 1, arguments);
  return buildScalar("second", [column]);
}
