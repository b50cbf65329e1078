import type { ColumnInput } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { nullable } from "../../types/data-type.js";
import type { Orderable } from "../../types/schema.js";
import { ORDERABLE } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { Picks } from "./rules.js";

for (const name of ["min", "max"]) {
  registerAggregate({
    name,
    parameters: [{ name: "value", accepts: ORDERABLE }],
    returns: ({ args }) => nullable(args[0].type),
    distinct: "ignored",
  });
}

/**
 * The smallest value, or NULL if there are none.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ a: "Sales" }, { a: "SCM" }]).agg(min("a")).show(); // SCM
 * ```
 */
export function min<A extends ColumnInput>(column: A): AggregateOf<"min", Picks<"min", [Orderable]>, [A]> {
  checkFunctionArguments("min", 1, arguments);
  return buildAggregate("min", [column]);
}

/**
 * The largest value, or NULL if there are none. NaN is above every number.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ a: 3 }, { a: 8 }]).agg(max("a")).show(); // 8
 * ```
 */
export function max<A extends ColumnInput>(column: A): AggregateOf<"max", Picks<"max", [Orderable]>, [A]> {
  checkFunctionArguments("max", 1, arguments);
  return buildAggregate("max", [column]);
}
