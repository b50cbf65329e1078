import { AggregateExpr } from "../../expr/aggregate-expr.js";
import { aggregateNode } from "../../expr/nodes.js";
import type { ColumnInput, Returns } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { BIGINT } from "../../types/data-type.js";
import { ANYTHING, AS_BOOLEAN } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";

registerAggregate({
  name: "count",
  parameters: [{ name: "values", accepts: ANYTHING, repeated: true }],
  returns: () => BIGINT,
});

/**
 * The number of rows, or of the rows where none of the given columns is NULL.
 * `count().distinct()` counts the different rows that hold no NULL.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ a: 1 }, { a: null }]).agg({ rows: count(), values: count("a") }).show(); // 2, 1
 * ```
 */
export function count(all?: "*"): AggregateExpr<"bigint", "count(1)">;
export function count<A extends ColumnInput[]>(
  ...columns: A
): AggregateOf<"count", Returns<"count", string[], "bigint">, A>;
export function count(...columns: unknown[]): AggregateExpr {
  const countsRows = columns.length === 0 || (columns.length === 1 && columns[0] === "*");
  return countsRows
    ? new AggregateExpr(aggregateNode("count", [{ kind: "star" }]))
    : buildAggregate("count", columns);
}

registerAggregate({
  name: "count_if",
  parameters: [{ name: "condition", accepts: AS_BOOLEAN }],
  returns: () => BIGINT,
});

/**
 * The number of rows where the condition is true.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ a: 1 }, { a: 5 }]).agg(countIf(col("a").gt(2))).show(); // 1
 * ```
 */
export function countIf<A extends ColumnInput>(
  condition: A,
): AggregateOf<"count_if", Returns<"countIf", ["boolean"], "bigint">, [A]> {
  checkFunctionArguments("countIf", 1, arguments);
  return buildAggregate("count_if", [condition]);
}
