import { type Bound, type BoundAggregate, constantValue } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { isFraction } from "../../functions/aggregates/fractions.js";
import { rowsWithId } from "../../kernels/vectors/masks.js";
import { DOUBLE } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import { atFractions, toDoubles, withoutDecimals } from "../aggregates/percentile-results.js";
import { ASCENDING, RowOrder } from "../row-order.js";
import { framesOf } from "./frames.js";
import type { WindowStrategy } from "./strategy.js";

function requestOf({
  name,
  args,
  orderBy,
}: BoundAggregate): { key: SortKey<Bound>; fractions: Scalar | undefined } | undefined {
  if (name === "percentile_cont" || name === "percentile_disc")
    return { key: orderBy[0], fractions: constantValue(args[0]) };
  const fractions = name === "median" ? 0.5 : constantValue(args[1]);
  const isPlain =
    name === "median" ||
    (["percentile", "try_percentile"].includes(name) && args.length === 2 && isFraction(fractions));
  return isPlain ? { key: { ...ASCENDING, value: args[0] }, fractions } : undefined;
}

/** Exact percentiles, from one more sort of each partition, at a cost that does not depend on the frame's width. */
export const byOrderStatistics: WindowStrategy = (rows, window) => {
  const { call } = window;
  const request = call.distinct ? undefined : requestOf(call);
  if (!request) return undefined;
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const { key, fractions } = request;
  const discrete = call.name === "percentile_disc";
  const values = rows.vector(discrete ? key.value : withoutDecimals(key.value), call.filter);
  const order = new RowOrder(query, length, rows.partitions).thenBy(() => values, key);
  const { starts, ends } = framesOf(rows, window);
  const [counted, positions] = [rows.counted(call.filter, values.validity), order.positions()];
  const [below, above, ranks] = [4, 4, 8].map((width) => workspace.scratch.take(length, width));
  const slide = (fraction: number): void => {
    const bits = workspace.filled(Math.ceil(length / 7) + 64, 1, 0);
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
  };
  if (discrete) {
    slide(fractions as number);
    return rows.pick(call.type, rows.column(key.value, call.filter), below);
  }
  return atFractions(query, call.type, fractions, (fraction) => {
    slide(fraction);
    kernels.interpolateRows(toDoubles(query, values).values, below, above, length, ranks);
    return { type: DOUBLE, length, values: ranks, validity: rowsWithId(workspace, below, length) };
  });
};
