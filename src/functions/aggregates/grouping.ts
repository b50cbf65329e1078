import type { ColumnInput, Returns } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { BIGINT, TINYINT } from "../../types/data-type.js";
import type { Orderable } from "../../types/schema.js";
import { ORDERABLE } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";

const key = { name: "key", accepts: ORDERABLE };

registerAggregate({ name: "grouping", parameters: [key], returns: () => TINYINT, describesGroup: true });
registerAggregate({
  name: "grouping_id",
  parameters: [{ ...key, optional: true, repeated: true }],
  returns: () => BIGINT,
  describesGroup: true,
});

/**
 * 1 in a subtotal over this key, and 0 where the key has its own value, even if that is NULL.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ shop: ["a", null] }).rollup("shop").agg(grouping("shop"), count()).show();
 * ```
 */
export function grouping<A extends ColumnInput>(
  key: A,
): AggregateOf<"grouping", Returns<"grouping", [Orderable], "tinyint">, [A]> {
  checkFunctionArguments("grouping", 1, arguments);
  return buildAggregate("grouping", [key]);
}

/**
 * The `grouping` of each key as the bits of one number, the first key highest. Give all the keys, or none.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [1], b: [2] }).cube("a", "b").agg(groupingId()).show(); // 0, 1, 2, 3
 * ```
 */
export function groupingId<A extends ColumnInput[]>(
  ...keys: A
): AggregateOf<"grouping_id", Returns<"groupingId", Orderable[], "bigint">, A> {
  return buildAggregate("grouping_id", keys);
}
