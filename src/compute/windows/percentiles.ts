import type { Chunk } from "../../arrow/layout/chunk.js";
import { rowsWithId } from "../../kernels/vectors/masks.js";
import { DOUBLE } from "../../types/data-type.js";
import { percentileRequestOf } from "../aggregates/percentile.js";
import { atFractions, toDoubles, withoutDecimals } from "../aggregates/percentile-results.js";
import { RowOrder } from "../row-order.js";
import { framesOf } from "./frames.js";
import type { PausingStrategy } from "./strategy.js";

/** Exact percentiles, from one more sort of each partition, at a cost that does not depend on the frame's width. */
export const byOrderStatistics: PausingStrategy = function* (rows, window) {
  const { call } = window;
  const request = call.distinct ? undefined : percentileRequestOf(call);
  if (!request || request.weight) return undefined;
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const { key, fractions } = request;
  const discrete = call.name === "percentile_disc";
  const values = rows.vector(discrete ? key.value : withoutDecimals(key.value), call.filter);
  const order = new RowOrder(query, length, rows.partitions).thenBy(() => values, key);
  yield;
  const { starts, ends } = framesOf(rows, window);
  const [counted, positions] = [rows.counted(call.filter, values.validity), order.positions()];
  const [below, above, ranks] = [4, 4, 8].map((width) => workspace.scratch.take(length, width));
  const slide = (fraction: number): void => {
    const bits = workspace.filled(Math.ceil(length / 7) + 64, 1, 0);
    kernels.slidePercentile({
      starts,
      ends,
      count: length,
      mask: counted,
      order: order.rows,
      positions,
      fraction,
      discrete,
      bits,
      below,
      above,
      ranks,
    });
  };
  if (discrete) {
    slide(fractions as number);
    return rows.pick(call.type, rows.column(key.value, call.filter), below);
  }
  const results = new Map<number, Chunk>();
  // With no fractions at all, one is still computed, to count the frames.
  const wanted = [fractions].flat() as number[];
  for (const fraction of wanted.length > 0 ? wanted : [0]) {
    yield;
    workspace.scratch.scoped(() => {
      slide(fraction);
      kernels.interpolateRows({
        values: toDoubles(query, values).values,
        below,
        above,
        count: length,
        ranks,
      });
      const validity = rowsWithId(workspace, below, length);
      results.set(fraction, query.store({ type: DOUBLE, length, values: ranks, validity }));
    });
  }
  return atFractions(query, call.type, fractions, (fraction) =>
    query.flat(query.load(DOUBLE, results.get(fraction)!)),
  );
};
