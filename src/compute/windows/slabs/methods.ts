// Which way each window function is computed in slabs, what it notes of each slab in the first pass, and its results.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { concatChunks } from "../../../arrow/operations/concat.js";
import { sliceChunk } from "../../../arrow/layout/slice.js";
import { takeRows } from "../../../arrow/operations/take.js";
import { distanceOf, isWholePartition } from "../../../functions/windows/frame.js";
import { storeInt32s } from "../../../kernels/vectors/store.js";
import type { AnyVector } from "../../../kernels/vectors/vector.js";
import { type DataType, INT, isFloating } from "../../../types/data-type.js";
import type { LongRows } from "../../long-rows.js";
import type { Query } from "../../query.js";
import type { Task } from "../../task.js";
import { canCombine, stateBytesOf } from "../combining.js";
import { extremeOf, nthRowOf } from "../picking.js";
import type { PlannedWindow } from "../planned-window.js";
import { isRanking } from "../ranking.js";
import { framesOf, type RangeGuide } from "./frames.js";
import { aggregateLoaded } from "./overlap.js";
import { countedRows, pickInSlab, skipsRows } from "./picking.js";
import { rankSlab } from "./ranking.js";
import { aggregateSegments, segmentAggregation, stateOfSlab } from "./segments.js";
import type { Slab } from "./slab.js";

/**
 * - `ranking`, `picking` and `segments` take bounded memory, whatever the frame.
 * - `whole`: any other aggregate of a whole partition. One that spans slabs is aggregated beforehand, as a group is.
 * - `overlap`: any other aggregate. The rows of a frame must fit in memory.
 */
export type SlabMethod = "ranking" | "picking" | "segments" | "whole" | "overlap";

/** What the earlier passes found for one function. It is plain data. */
export interface Findings {
  /** The columns of `noteTypesOf`, with a row for each slab. */
  readonly notes: readonly Chunk[];
  readonly guide?: RangeGuide;
  /** For `whole`: where each partition that spans slabs starts, and its result. */
  readonly spanning?: { readonly starts: readonly number[]; readonly results: Chunk };
}

/** The method for a window function. */
export function slabMethodOf({ call, frame }: PlannedWindow): SlabMethod {
  if (isRanking(call)) return "ranking";
  if (nthRowOf(call)) return "picking";
  if (extremeOf(call) || (!call.distinct && canCombine(call))) return "segments";
  return isWholePartition(frame) ? "whole" : "overlap";
}

/** Whether a function's rounding may depend on how its frames are put together. */
export function sumsFloats({ call }: PlannedWindow): boolean {
  return isFloating(call.type) && !isRanking(call) && !nthRowOf(call) && canCombine(call);
}

/** The most rows that a frame can have. */
export function widthOfFrame({ frame }: PlannedWindow): number {
  return frame.unit === "rows" ? distanceOf(frame.end) - distanceOf(frame.start) + 1 : Infinity;
}

/** About how much kernel memory a function's state takes for each row of a slab: two segments, a result and a spare. */
export function stateBytesPerRow(query: Query, window: PlannedWindow): number {
  return slabMethodOf(window) === "segments" ? 4 * stateBytesOf(query, window.call) : 0;
}

/** The types of what a function notes of each slab. */
export function noteTypesOf(query: Query, window: PlannedWindow, slabRows: number): DataType[] {
  const method = slabMethodOf(window);
  if (method === "picking") return skipsRows(window.call) ? [INT] : [];
  const coversSlabs = method === "segments" && widthOfFrame(window) > slabRows;
  return coversSlabs ? segmentAggregation(query, window.call).stateTypes : [];
}

/** Those notes for one slab, as one row. The function must have some. */
export function notesOf(rows: LongRows, index: number, window: PlannedWindow): AnyVector[] {
  if (slabMethodOf(window) === "segments") return stateOfSlab(rows, index, window.call);
  return [rows.query.fromScalars(INT, [countedRows(rows, index, window.call).count])];
}

/** A function's results for the rows of a slab. */
export function* computeSlab(
  slab: Slab,
  window: PlannedWindow,
  { notes, guide, spanning }: Findings,
): Task<Chunk> {
  const { rows } = slab;
  const { query } = rows;
  switch (slabMethodOf(window)) {
    case "ranking":
      return query.store(rankSlab(slab, window.call));
    case "picking":
      return yield* pickInSlab(slab, window, guide, notes[0] && int32sOf(query, notes[0]));
    case "segments":
      return yield* aggregateSegments(rows, window.call, yield* framesOf(slab, window, guide), notes);
    case "whole":
      return yield* aggregatePartitions(slab, window, spanning!);
    case "overlap":
      return yield* aggregateLoaded(rows, window, yield* framesOf(slab, window, guide));
  }
}

/** The values of an INT column that has no NULLs. */
export function int32sOf(query: Query, chunk: Chunk): Int32Array {
  return storeInt32s(query.workspace, query.flat(query.load(INT, chunk)).values, chunk.length);
}

/** Only the slab's first partition and its last can span slabs. Those between are aggregated here. */
function* aggregatePartitions(
  { rows, start, length, partitions }: Slab,
  window: PlannedWindow,
  spanning: NonNullable<Findings["spanning"]>,
): Task<Chunk> {
  const { starts, ends } = partitions;
  const from = starts[0] < start ? Math.min(length, ends[0] - start) : 0;
  const to = Math.max(from, ends[length - 1] > start + length ? starts[length - 1] - start : length);
  const repeated = (row: number, count: number): Chunk[] => {
    if (count === 0) return [];
    const result = sliceChunk(spanning.results, spanning.starts.indexOf(starts[row]), 1);
    return [takeRows(window.type, result, new Int32Array(count))];
  };
  const inner = { starts: starts.subarray(from, to), ends: ends.subarray(from, to) };
  const between = from < to ? [yield* aggregateLoaded(rows, window, inner)] : [];
  return concatChunks(window.type, [...repeated(0, from), ...between, ...repeated(to, length - to)]);
}
