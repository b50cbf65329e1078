// Sorted rows that are too many to load. They are read a slab at a time: slab `s` has the rows from `s * slabRows` on.
// A position counts from the first row of all, and fits an Int32.
import type { Chunk } from "../arrow/layout/chunk.js";
import { concatChunks } from "../arrow/operations/concat.js";
import type { Bound, Field } from "../expr/bound.js";
import { both, complement, either, spelledOut, trueRows } from "../kernels/vectors/masks.js";
import { type AnyVector, gatherVector, type Mask, sliceVector } from "../kernels/vectors/vector.js";
import type { Batch } from "./batch.js";
import type { Query } from "./query.js";
import { compare } from "./scalars/comparison.js";
import { compile } from "./scalars/compile.js";
import type { Task } from "./task.js";

/** Rows of which any stretch can be read, any number of times. */
export interface LongRows {
  readonly query: Query;
  readonly fields: readonly Field[];
  readonly length: number;
  readonly slabRows: number;
  /** The rows from `start` up to `end`. */
  read(start: number, end: number): Batch;
}

/** Where a slab starts and ends. */
export function slabBounds({ length, slabRows }: LongRows, slab: number): [start: number, end: number] {
  return [slab * slabRows, Math.min(length, (slab + 1) * slabRows)];
}

/** The rows of a batch that pass an aggregate's filter. */
export function passing(query: Query, batch: Batch, filter: Bound | undefined): Mask {
  return filter ? trueRows(query.workspace, query.flat(compile(filter, query)(batch, 0))) : 0;
}

/** An expression's values. It is computed only for the rows that pass `filter`. */
export function evaluated(query: Query, batch: Batch, value: Bound, filter?: Bound): AnyVector {
  return value.kind === "field"
    ? batch.vector(value)
    : compile(value, query)(batch, passing(query, batch, filter));
}

/** A byte for each row from `start` up to `end`: 1 where it differs from the row before in some key, or has none before. */
export function runStarts(rows: LongRows, start: number, end: number, keys: readonly Field[]): Uint8Array {
  const { query } = rows;
  const { workspace } = query;
  const marks = new Uint8Array(end - start).fill(1, 0, Number(start === 0));
  const batch = rows.read(Math.max(0, start - 1), end);
  const pairs = batch.length - 1;
  if (pairs === 0 || keys.length === 0) return marks;
  workspace.scratch.scoped(() => {
    let same: Mask = 0;
    for (const key of keys) {
      const vector = query.flat(batch.vector(key));
      const [a, b] = [0, 1].map((first) => sliceVector(vector, first, pairs));
      const known = both(workspace, a.validity, b.validity, pairs);
      const equal = both(workspace, compare(query, "equal", a, b), known, pairs);
      const bothNull = complement(workspace, either(workspace, a.validity, b.validity, pairs), pairs);
      same = both(workspace, same, either(workspace, equal, bothNull, pairs), pairs);
    }
    const differs = spelledOut(workspace, complement(workspace, same, pairs), pairs);
    marks.set(workspace.view(Uint8Array, differs, pairs), marks.length - pairs);
  });
  return marks;
}

/**
 * Cuts numbers that never fall into stretches that lie in one slab, and calls `visit` with each. `slabOf` gives the slab
 * of a number, and the least number past that slab. Negative numbers are skipped where they would start a stretch.
 */
export function* bySlab(
  { query }: LongRows,
  numbers: Int32Array,
  slabOf: (number: number) => [slab: number, past: number],
  visit: (slab: number, from: number, to: number) => void,
): Task {
  for (let from = 0; from < numbers.length;) {
    if (numbers[from] < 0) {
      from++;
      continue;
    }
    const [slab, past] = slabOf(numbers[from]);
    let to = from + 1;
    while (to < numbers.length && numbers[to] < past) to++;
    query.workspace.scratch.scoped(() => visit(slab, from, to));
    from = to;
    yield;
  }
}

/** The `slabOf` of positions, for `bySlab`. */
export function slabOfPosition({ slabRows }: LongRows): (position: number) => [slab: number, past: number] {
  return (position) => {
    const slab = Math.floor(position / slabRows);
    return [slab, (slab + 1) * slabRows];
  };
}

/** An expression at some positions, which never fall but for -1. Gives the values, and where each position's is, or -1. */
export function* valuesAt(
  rows: LongRows,
  positions: Int32Array,
  value: Bound,
  filter?: Bound,
): Task<{ values: Chunk; picks: Int32Array }> {
  const { query } = rows;
  const { workspace } = query;
  const [parts, picks] = [[] as Chunk[], new Int32Array(positions.length).fill(-1)];
  let found = 0;
  yield* bySlab(rows, positions, slabOfPosition(rows), (_, from, to) => {
    const [first, wanted] = [positions[from], new Int32Array(to - from)];
    let count = 0;
    for (let i = from; i < to; i++) {
      if (positions[i] < 0) continue;
      if (count === 0 || wanted[count - 1] !== positions[i] - first) wanted[count++] = positions[i] - first;
      picks[i] = found + count - 1;
    }
    const vector = evaluated(query, rows.read(first, first + wanted[count - 1] + 1), value, filter);
    parts.push(query.store(gatherVector(workspace, vector, workspace.copyIn(wanted), count)));
    found += count;
  });
  return { values: concatChunks(value.type, parts), picks };
}
