import type { Arg, ColumnInput, Rule } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { nullable } from "../../types/data-type.js";
import type { Family, Integral, Interval, Numeric } from "../../types/schema.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { MeanType } from "./rules.js";
import { meanType, SUMMABLE, sumType } from "./sum-types.js";

const parameters = [{ name: "value", accepts: SUMMABLE }];

for (const name of ["sum", "try_sum"]) {
  registerAggregate({
    name,
    parameters,
    returns: ({ args, settings }) => nullable(sumType(args[0].type, settings)),
  });
}
registerAggregate({
  name: "avg",
  aliases: ["mean"],
  parameters,
  returns: ({ args }) => meanType(args[0].type),
});
registerAggregate({ name: "try_avg", parameters, returns: ({ args }) => meanType(args[0].type) });

interface SumRule<Name extends string> extends Rule<Name, [Numeric | Interval]> {
  result: Family<Arg<this, 0>> extends infer T ? (T extends Integral ? "bigint?" : MeanType<T>) : never;
}

interface MeanRule<Name extends string> extends Rule<Name, [Numeric | Interval | "string"]> {
  result: MeanType<Family<Arg<this, 0>>>;
}

/**
 * The sum of the values, or NULL if there are none. Integers sum to a `bigint`, and overflow is an error.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [5, 10] }).agg(sum("a")).show(); // 15
 * ```
 */
export function sum<A extends ColumnInput>(column: A): AggregateOf<"sum", SumRule<"sum">, [A]> {
  checkFunctionArguments("sum", 1, arguments);
  return buildAggregate("sum", [column]);
}

/**
 * As `sum`, but NULL on overflow.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [2n ** 63n - 1n, 1n] }).agg(trySum("a")).show(); // NULL
 * ```
 */
export function trySum<A extends ColumnInput>(column: A): AggregateOf<"try_sum", SumRule<"trySum">, [A]> {
  checkFunctionArguments("trySum", 1, arguments);
  return buildAggregate("try_sum", [column]);
}

/**
 * The mean of the values, or NULL if there are none. Text is cast to a double.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [3, 8] }).agg(avg("a")).show(); // 5.5
 * ```
 */
export function avg<A extends ColumnInput>(column: A): AggregateOf<"avg", MeanRule<"avg">, [A]> {
  checkFunctionArguments("avg", 1, arguments);
  return buildAggregate("avg", [column]);
}

/**
 * Another name for `avg`.
 *
 * @example
 * ```ts
 * mean("salary");
 * ```
 */
export function mean<A extends ColumnInput>(column: A): AggregateOf<"mean", MeanRule<"mean">, [A]> {
  checkFunctionArguments("mean", 1, arguments);
  return buildAggregate("mean", [column]);
}

/**
 * As `avg`, but NULL on overflow.
 *
 * @example
 * ```ts
 * tryAvg("price");
 * ```
 */
export function tryAvg<A extends ColumnInput>(column: A): AggregateOf<"try_avg", MeanRule<"tryAvg">, [A]> {
  checkFunctionArguments("tryAvg", 1, arguments);
  return buildAggregate("try_avg", [column]);
}
