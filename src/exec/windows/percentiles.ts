import type { Chunk } from "../../arrow/chunk.js";
import { type Bound, type BoundAggregate, castTo } from "../../expr/bound.js";
import type { LiteralNode, SortKey } from "../../expr/nodes.js";
import { rowsWithId } from "../../kernels/masks.js";
import { DOUBLE } from "../../types/data-type.js";
import { ASCENDING, RowOrder } from "../row-order.js";
import { framesOf } from "./frames.js";
import type { WindowStrategy } from "./strategy.js";

function requestOf({
  name,
  args,
  orderBy,
}: BoundAggregate): { key: SortKey<Bound>; fraction: number } | undefined {
  if (name === "median") return { key: { ...ASCENDING, value: args[0] }, fraction: 0.5 };
  return name.startsWith("percentile_") && orderBy.length > 0
    ? { key: orderBy[0], fraction: (args[0] as LiteralNode).value as number }
    : undefined;
}

/** Exact percentiles, from one more sort of each partition, at a cost that does not depend on the frame's width. */
export const byOrderStatistics: WindowStrategy = (rows, window): Chunk | undefined => {
  const { call } = window;
  const request = call.distinct ? undefined : requestOf(call);
  if (!request) return undefined;
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const { key, fraction } = request;
  const discrete = call.name === "percentile_disc";
  const values = rows.vector(discrete ? key.value : castTo(key.value, DOUBLE), call.filter);
  const order = new RowOrder(query, length, rows.partitions).thenBy(() => values, key);
  const { starts, ends } = framesOf(rows, window);
  const [counted, positions] = [rows.counted(call.filter, values.validity), order.positions()];
  const bits = workspace.filled(Math.ceil(length / 7) + 64, 1, 0);
  const [below, above, ranks] = [4, 4, 8].map((width) => workspace.scratch.take(length, width));
  kernels.slidePercentile(
    starts,
    ends,
    length,
    counted,
    order.rows,
    positions,
    fraction,
    discrete,
    bits,
    below,
    above,
    ranks,
  );
  if (discrete) return rows.pick(call.type, rows.column(key.value, call.filter), below);
  kernels.interpolateRows(query.flat(values).values, below, above, length, ranks);
  return query.store({ type: DOUBLE, length, values: ranks, validity: rowsWithId(workspace, below, length) });
};
