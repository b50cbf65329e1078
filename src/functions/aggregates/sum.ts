import type { Arg, ColumnInput, Returns, Rule } from "../../expr/terms.js";
import { BIGINT, DOUBLE, isIntegral, nullable } from "../../types/data-type.js";
import type { Family, Integral, Numeric } from "../../types/schema.js";
import { NUMBER } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";

registerAggregate({
  name: "sum",
  parameters: [{ name: "value", accepts: NUMBER }],
  returns: ({ args }) => nullable(isIntegral(args[0].type) ? BIGINT : DOUBLE),
});

interface SumRule extends Rule<"sum", [Numeric]> {
  result: SumType<Family<Arg<this, 0>>>;
}

type SumType<T> = string extends T ? string : T extends Integral ? "bigint?" : "double?";

/**
 * The sum of the values, or NULL if there are none. Integers sum to a `bigint`, and overflow is an error.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ a: 5 }, { a: 10 }]).agg(sum("a")).show(); // 15
 * ```
 */
export function sum<A extends ColumnInput>(column: A): AggregateOf<"sum", SumRule, [A]> {
  return buildAggregate("sum", [column]);
}

registerAggregate({
  name: "avg",
  parameters: [{ name: "value", accepts: NUMBER }],
  returns: () => nullable(DOUBLE),
});

/**
 * The mean of the values, or NULL if there are none. Text is cast to a double.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ a: 3 }, { a: 8 }]).agg(avg("a")).show(); // 5.5
 * ```
 */
export function avg<A extends ColumnInput>(
  column: A,
): AggregateOf<"avg", Returns<"avg", [Numeric | "string"], "double?">, [A]> {
  return buildAggregate("avg", [column]);
}
