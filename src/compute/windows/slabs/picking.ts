// The functions that give the `n`th row that counts, from one end of a frame. If the rows that count are numbered,
// that is arithmetic on the numbers at the frame's edges. The first pass says how many each slab has, so only the slabs
// that hold an edge or an answer are read, however far apart they lie.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { concatChunks } from "../../../arrow/operations/concat.js";
import { takeRows } from "../../../arrow/operations/take.js";
import { type BoundAggregate, constantValue } from "../../../expr/bound.js";
import { both, type Selection, selectionOf } from "../../../kernels/vectors/masks.js";
import type { Mask } from "../../../kernels/vectors/vector.js";
import {
  bySlab,
  evaluated,
  type LongRows,
  passing,
  slabBounds,
  slabOfPosition,
  valuesAt,
} from "../../long-rows.js";
import type { Task } from "../../task.js";
import { type NthRow, nthRowOf } from "../picking.js";
import type { PlannedWindow } from "../planned-window.js";
import { framesOf, offsetEdges, type RangeGuide } from "./frames.js";
import type { Runs, Slab } from "./slab.js";

/** Whether some rows may not count for a call that picks one. */
export function skipsRows(call: BoundAggregate): boolean {
  return call.filter !== undefined || nthRowOf(call)!.ignoresNulls;
}

function countedMask(rows: LongRows, index: number, call: BoundAggregate): { mask: Mask; length: number } {
  const { query } = rows;
  const batch = rows.read(...slabBounds(rows, index));
  const { length } = batch;
  const known = nthRowOf(call)!.ignoresNulls
    ? evaluated(query, batch, call.args[0], call.filter).validity
    : 0;
  return { mask: both(query.workspace, known, passing(query, batch, call.filter), length), length };
}

/** The rows of a slab that count for a call. */
export function countedRows(rows: LongRows, index: number, call: BoundAggregate): Selection {
  const { mask, length } = countedMask(rows, index, call);
  return selectionOf(rows.query.workspace, mask, length);
}

/** Turns positions into numbers among the rows that count, and back. */
class Numbering {
  /** How many rows count before each slab, and then in all. */
  private readonly before: Int32Array;

  constructor(
    private readonly rows: LongRows,
    private readonly call: BoundAggregate,
    counts: Int32Array,
  ) {
    this.before = new Int32Array(counts.length + 1);
    counts.forEach((count, slab) => (this.before[slab + 1] = this.before[slab] + count));
  }

  *numbersAt(positions: Int32Array): Task<Int32Array> {
    const { rows, before } = this;
    const { workspace, kernels } = rows.query;
    const numbers = new Int32Array(positions.length);
    yield* bySlab(rows, positions, slabOfPosition(rows), (slab, from, to) => {
      const first = slab * rows.slabRows;
      if (first === rows.length) return void numbers.fill(before[slab], from, to);
      const { mask, length } = countedMask(rows, slab, this.call);
      const counts = workspace.scratch.take(length + 1, 4);
      kernels.countBefore({ mask, count: length, out: counts });
      const within = workspace.view(Int32Array, counts, length + 1);
      for (let i = from; i < to; i++) numbers[i] = before[slab] + within[positions[i] - first];
    });
    return numbers;
  }

  *positionsOf(numbers: Int32Array): Task<Int32Array> {
    const { rows, before } = this;
    const positions = new Int32Array(numbers.length).fill(-1);
    let reached = 0;
    const slabOf = (number: number): [number, number] => {
      while (before[reached + 1] <= number) reached++;
      return [reached, before[reached + 1]];
    };
    yield* bySlab(rows, numbers, slabOf, (slab, from, to) => {
      const counted = countedRows(rows, slab, this.call);
      const within = rows.query.workspace.view(Int32Array, counted.rows, counted.count);
      for (let i = from; i < to; i++)
        if (numbers[i] >= 0) positions[i] = slab * rows.slabRows + within[numbers[i] - before[slab]];
    });
    return positions;
  }
}

function nthOf({ starts, ends }: Runs, n: number): Int32Array {
  const picks = new Int32Array(starts.length);
  for (let row = 0; row < picks.length; row++) {
    const pick = n > 0 ? starts[row] + n - 1 : ends[row] + n;
    picks[row] = pick >= starts[row] && pick < ends[row] ? pick : -1;
  }
  return picks;
}

/** `lag` looks at all the rows before this one, and `lead` at all those after. */
function shiftedFrames(slab: Slab, { n }: NthRow): Runs {
  const [starts, ends] = (n > 0 ? [1, Infinity] : [-Infinity, 0]).map((edge) => offsetEdges(slab, edge));
  return { starts, ends };
}

/** `lag`, `lead`, `first`, `last` or `nth_value`. Where the call `skipsRows`, `counts` has how many count in each slab. */
export function* pickInSlab(
  slab: Slab,
  window: PlannedWindow,
  guide: RangeGuide | undefined,
  counts: Int32Array | undefined,
): Task<Chunk> {
  const { rows, start, length } = slab;
  const { query } = rows;
  const { call } = window;
  const { args, filter, type } = call;
  const nth = nthRowOf(call)!;
  const own = (index: number): Chunk =>
    query.store(evaluated(query, rows.read(start, start + length), args[index]));
  if (nth.n === 0) return own(0);
  const frames = nth.isShift ? shiftedFrames(slab, nth) : yield* framesOf(slab, window, guide);
  let positions: Int32Array;
  if (counts) {
    const numbering = new Numbering(rows, call, counts);
    const [starts, ends] = [
      yield* numbering.numbersAt(frames.starts),
      yield* numbering.numbersAt(frames.ends),
    ];
    positions = yield* numbering.positionsOf(nthOf({ starts, ends }, nth.n));
  } else positions = nthOf(frames, nth.n);
  const { values, picks } = yield* valuesAt(rows, positions, args[0], filter);
  if (!nth.isShift || constantValue(args[2]) === null) return takeRows(type, values, picks);
  // A row with nothing to pick takes its own fallback, which lies after all the values.
  for (let row = 0; row < length; row++) if (picks[row] < 0) picks[row] = values.length + row;
  return takeRows(type, concatChunks(type, [values, own(2)]), picks);
}
