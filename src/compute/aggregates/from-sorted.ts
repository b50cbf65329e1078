// Exact percentiles and `mode` of groups whose values are too many to hold. The values are sorted outside memory, by
// group and then by value. An answer is then the value at a position, which arithmetic or one more pass finds:
//
//     offsets    0           4
//     values     1  5  5  9  2  2  7       the medians lie at positions 1.5 and 5, and the modes at 1 and 4
import type { Chunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import { takeRows } from "../../arrow/operations/take.js";
import type { Bound, BoundAggregate, Field } from "../../expr/bound.js";
import { rowsWithId } from "../../kernels/vectors/masks.js";
import { sequence, type Vector } from "../../kernels/vectors/vector.js";
import { DOUBLE, isFloating } from "../../types/data-type.js";
import { type LongRows, runStarts, valuesAt } from "../long-rows.js";
import type { Task } from "../task.js";
import { hasOrdinals, percentileRequestOf } from "./percentile.js";
import { atFractions, toDoubles, withoutDecimals } from "./percentile-results.js";
import { modeKeyOf } from "./picks.js";

/** What an aggregate needs sorted. Rows that fail the filter, or have a NULL, are left out. */
export interface SortedInput {
  readonly value: Bound;
  readonly descending: boolean;
  readonly weight: Bound | undefined;
  readonly filter: Bound | undefined;
  /** Whether -0.0 comes before 0.0, as it does among the values that are selected from in memory. */
  readonly ordersZeros: boolean;
  /** Whether the aggregate would sort its values in memory too. The others only select, which is much quicker. */
  readonly sortsAnyway: boolean;
}

/** Those rows, sorted. */
export interface SortedValues {
  readonly rows: LongRows;
  readonly value: Field;
  readonly weight: Field | undefined;
  /** Group `g` has the positions from `offsets[g]` up to `offsets[g + 1]`. */
  readonly offsets: Int32Array;
}

/** What a call needs sorted, or undefined if it cannot be computed so. */
export function sortedInputOf(call: BoundAggregate): SortedInput | undefined {
  const { filter } = call;
  if (call.distinct || call.user) return undefined;
  if (call.name === "mode") {
    const { value, descending } = modeKeyOf(call);
    return { value, descending, weight: undefined, filter, ordersZeros: false, sortsAnyway: true };
  }
  const request = percentileRequestOf(call);
  if (!request) return undefined;
  const { key, weight } = request;
  const value = call.name === "percentile_disc" ? key.value : withoutDecimals(key.value);
  const ordersZeros = !weight && isFloating(value.type);
  return {
    value,
    descending: false,
    weight,
    filter,
    ordersZeros,
    sortsAnyway: !!weight || !hasOrdinals(value),
  };
}

/** A call's result for every group. */
export function* fromSortedValues(call: BoundAggregate, sorted: SortedValues): Task<Chunk> {
  const { query } = sorted.rows;
  if (call.name === "mode") return yield* pick(sorted, yield* longestRuns(sorted));
  const { key, fractions } = percentileRequestOf(call)!;
  const sizes = yield* sizesOf(sorted);
  const positionsOf = (ranks: Float64Array): Task<Int32Array> =>
    positionsOfRanks(
      sorted,
      sizes,
      key.descending ? ranks.map((rank, group) => sizes[group] - 1 - rank) : ranks,
    );
  if (call.name === "percentile_disc") {
    const ranks = sizes.map((size) => query.kernels.discreteRank({ size, fraction: fractions as number }));
    return yield* pick(sorted, yield* positionsOf(ranks));
  }
  const results = new Map<number, Vector>();
  const { workspace, kernels } = query;
  const { length } = sizes;
  // With no fractions at all, one is still computed, to count the groups.
  const wanted = [fractions].flat() as number[];
  for (const fraction of wanted.length > 0 ? wanted : [0]) {
    const ranks = sizes.map((size) => (size - 1) * fraction);
    const [below, above] = [
      yield* positionsOf(ranks.map(Math.floor)),
      yield* positionsOf(ranks.map(Math.ceil)),
    ];
    const both = concatChunks(sorted.value.type, [yield* pick(sorted, below), yield* pick(sorted, above)]);
    const { values } = toDoubles(query, query.load(sorted.value.type, both));
    const out = workspace.copyIn(ranks);
    kernels.interpolateRows({
      values,
      below: sequence(workspace, length),
      above: sequence(workspace, length, length),
      count: length,
      ranks: out,
    });
    const validity = rowsWithId(workspace, workspace.copyIn(below), length);
    results.set(fraction, { type: DOUBLE, length, values: out, validity });
  }
  return atFractions(query, call.type, fractions, (fraction) => results.get(fraction)!);
}

function* pick({ rows, value }: SortedValues, positions: Int32Array): Task<Chunk> {
  const { values, picks } = yield* valuesAt(rows, positions, value);
  return takeRows(value.type, values, picks);
}

/** Reads a number for each row, a slab at a time, and hands each group's share of the slab to `visit`. */
function* scan<Numbers>(
  { rows, offsets }: SortedValues,
  read: (start: number, end: number) => Numbers,
  visit: (group: number, numbers: Numbers, start: number, from: number, to: number) => void,
): Task {
  const { query, length, slabRows } = rows;
  for (let start = 0, group = 0; start < length; start += slabRows) {
    const end = Math.min(length, start + slabRows);
    const numbers = query.workspace.scratch.scoped(() => read(start, end));
    for (let from = start; from < end; from = Math.min(end, offsets[group + 1])) {
      while (offsets[group + 1] <= from) group++;
      visit(group, numbers, start, from - start, Math.min(end, offsets[group + 1]) - start);
    }
    query.dictionaries.endBatch();
    yield;
  }
}

function weightsOf({ rows, weight }: SortedValues): (start: number, end: number) => Float64Array {
  const { query } = rows;
  return (start, end) =>
    query.workspace.copyOut(
      Float64Array,
      toDoubles(query, rows.read(start, end).vector(weight!)).values,
      end - start,
    );
}

/** How many values each group has, where each counts as often as its weight says. */
function* sizesOf(sorted: SortedValues): Task<Float64Array> {
  const { offsets, weight } = sorted;
  const sizes = new Float64Array(offsets.length - 1);
  if (!weight) return sizes.map((_, group) => offsets[group + 1] - offsets[group]);
  yield* scan(sorted, weightsOf(sorted), (group, weights, _, from, to) => {
    for (let row = from; row < to; row++) sizes[group] += weights[row];
  });
  return sizes;
}

/** The position of the value that has a whole rank in each group, or -1 if the group has no values. */
function* positionsOfRanks(sorted: SortedValues, sizes: Float64Array, ranks: Float64Array): Task<Int32Array> {
  const positions = new Int32Array(ranks.length).fill(-1);
  if (!sorted.weight)
    return positions.map((_, group) => (sizes[group] > 0 ? sorted.offsets[group] + ranks[group] : -1));
  const before = new Float64Array(ranks.length);
  yield* scan(sorted, weightsOf(sorted), (group, weights, start, from, to) => {
    for (let row = from; row < to && before[group] <= ranks[group]; before[group] += weights[row++])
      if (weights[row] > 0) positions[group] = start + row;
  });
  return positions;
}

/** The position of each group's first longest run of equal values, or -1. */
function* longestRuns(sorted: SortedValues): Task<Int32Array> {
  const { rows, value, offsets } = sorted;
  const [best, longest] = [new Int32Array(offsets.length - 1).fill(-1), new Int32Array(offsets.length - 1)];
  let run = 0;
  yield* scan(
    sorted,
    (start, end) => runStarts(rows, start, end, [value]),
    (group, marks, start, from, to) => {
      for (let row = from; row < to; row++) {
        if (marks[row] || start + row === offsets[group]) run = start + row;
        if (start + row - run < longest[group]) continue;
        best[group] = run;
        longest[group]++;
      }
    },
  );
  return best;
}
