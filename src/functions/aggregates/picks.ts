import { type AggregateExpr, OrderedSetExpr } from "../../expr/aggregate-expr.js";
import { aggregateNode } from "../../expr/nodes.js";
import type { ColumnInput, Invalid } from "../../expr/terms.js";
import { checkArgumentCount } from "../../types/argument-count.js";
import { type DataType, nullable } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Orderable } from "../../types/schema.js";
import { ANY_VALUE, ORDERABLE } from "../accepts.js";
import { type AggregateOf, argumentNodes, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import { flag } from "../constants.js";
import type { CallSite } from "../definition.js";
import type { Picks } from "./rules.js";

const value = { name: "value", accepts: ANY_VALUE };
const returns = ({ args }: CallSite): DataType => nullable(args[0].type);

for (const [name, ...aliases] of [["first", "first_value"], ["last", "last_value"], ["any_value"]]) {
  registerAggregate({ name, aliases, parameters: [value, flag("ignoreNulls")], returns });
}
for (const name of ["max_by", "min_by"]) {
  registerAggregate({ name, parameters: [value, { name: "key", accepts: ORDERABLE }], returns });
}

registerAggregate({
  name: "mode",
  parameters: [{ name: "value", accepts: ANY_VALUE, optional: true }, flag("deterministic")],
  withinGroup: { required: false, accepts: ORDERABLE },
  prepare({ args, orderBy }) {
    if (args.length > 0 !== orderBy.length > 0) return args;
    throw new SheafError(
      "INVALID_WITHIN_GROUP_EXPRESSION",
      "mode takes either a column or an order: mode(x), or mode().withinGroup(x).",
    );
  },
  returns: ({ args, orderBy }) => nullable((args[0] ?? orderBy[0].value).type),
});

/**
 * The first value in input order, which may be NULL unless `ignoreNulls`.
 *
 * @example
 * ```ts
 * first("price", true);
 * ```
 */
export function first<A extends ColumnInput, Rest extends [ignoreNulls?: boolean]>(
  column: A,
  ...rest: Rest
): AggregateOf<"first", Picks<"first", [string]>, [A], Rest> {
  return buildAggregate("first", [column], rest);
}

/**
 * Another name for `first`.
 *
 * @example
 * ```ts
 * firstValue("price", true);
 * ```
 */
export function firstValue<A extends ColumnInput, Rest extends [ignoreNulls?: boolean]>(
  column: A,
  ...rest: Rest
): AggregateOf<"first_value", Picks<"firstValue", [string]>, [A], Rest> {
  return buildAggregate("first_value", [column], rest);
}

/**
 * The last value in input order, which may be NULL unless `ignoreNulls`.
 *
 * @example
 * ```ts
 * last("price", true);
 * ```
 */
export function last<A extends ColumnInput, Rest extends [ignoreNulls?: boolean]>(
  column: A,
  ...rest: Rest
): AggregateOf<"last", Picks<"last", [string]>, [A], Rest> {
  return buildAggregate("last", [column], rest);
}

/**
 * Another name for `last`.
 *
 * @example
 * ```ts
 * lastValue("price", true);
 * ```
 */
export function lastValue<A extends ColumnInput, Rest extends [ignoreNulls?: boolean]>(
  column: A,
  ...rest: Rest
): AggregateOf<"last_value", Picks<"lastValue", [string]>, [A], Rest> {
  return buildAggregate("last_value", [column], rest);
}

/**
 * One of the values. It is the first.
 *
 * @example
 * ```ts
 * anyValue("price", true);
 * ```
 */
export function anyValue<A extends ColumnInput, Rest extends [ignoreNulls?: boolean]>(
  column: A,
  ...rest: Rest
): AggregateOf<"any_value", Picks<"anyValue", [string]>, [A], Rest> {
  return buildAggregate("any_value", [column], rest);
}

/**
 * The value in the row with the greatest key. Rows with a NULL key are skipped, and the later of ties wins.
 *
 * @example
 * ```ts
 * maxBy("name", "salary");
 * ```
 */
export function maxBy<A extends ColumnInput, B extends ColumnInput>(
  column: A,
  key: B,
): AggregateOf<"max_by", Picks<"maxBy", [string, Orderable]>, [A, B]> {
  checkArgumentCount("maxBy", 2, arguments);
  return buildAggregate("max_by", [column, key]);
}

/**
 * The value in the row with the least key. Rows with a NULL key are skipped, and the later of ties wins.
 *
 * @example
 * ```ts
 * minBy("name", "salary");
 * ```
 */
export function minBy<A extends ColumnInput, B extends ColumnInput>(
  column: A,
  key: B,
): AggregateOf<"min_by", Picks<"minBy", [string, Orderable]>, [A, B]> {
  checkArgumentCount("minBy", 2, arguments);
  return buildAggregate("min_by", [column, key]);
}

/**
 * The most frequent value. Of ties it is the least, or the first in the order of `withinGroup`.
 *
 * @example
 * ```ts
 * mode("colour");
 * mode().withinGroup(desc("colour"));
 * ```
 */
export function mode(): OrderedSetExpr<
  Picks<"mode", Orderable[]>,
  Invalid<"mode needs a column, or .withinGroup(column)">,
  "mode()"
>;
export function mode<A extends ColumnInput, Rest extends [deterministic?: boolean]>(
  column: A,
  ...rest: Rest
): AggregateOf<"mode", Picks<"mode", [string]>, [A], Rest>;
export function mode(...args: unknown[]): AggregateExpr {
  return new OrderedSetExpr(aggregateNode("mode", argumentNodes("mode", args.slice(0, 1), args.slice(1))));
}
