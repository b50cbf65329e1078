// The frames of a slab's rows, as positions among all the rows. They may reach any distance beyond the slab.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { distanceOf } from "../../../functions/windows/frame.js";
import { storeInt32s } from "../../../kernels/vectors/store.js";
import { sliceVector, storageOf, type Vector } from "../../../kernels/vectors/vector.js";
import { chunkBatch } from "../../batch.js";
import { bySlab, evaluated, slabBounds, slabOfPosition } from "../../long-rows.js";
import type { Task } from "../../task.js";
import { type PlannedWindow, type Side, SIDES } from "../planned-window.js";
import type { Runs, Slab } from "./slab.js";

/** What finding the edges of RANGE frames needs of the other slabs. */
export interface RangeGuide {
  /** The sort key of each slab's first row. */
  readonly fences: Chunk;
  /** On each side, the furthest edge of the slabs before each one. Only where `mayMoveBack`. */
  readonly floors?: Readonly<Record<Side, Int32Array>>;
}

/** Whether a frame has an edge at some distance from the row's key. */
export function measuresKeys({ rangeEdges }: PlannedWindow): boolean {
  return SIDES.some((side) => rangeEdges[side]);
}

/** A later time plus a month, or plus a day when clocks change, may be the earlier. An edge then stays where it was. */
export function mayMoveBack(window: PlannedWindow): boolean {
  return measuresKeys(window) && window.orderBy[0].value.type.kind.startsWith("timestamp");
}

/** Each row's position plus `offset`, kept within its partition. */
export function offsetEdges({ start, length, partitions }: Slab, offset: number): Int32Array {
  const { starts, ends } = partitions;
  if (!Number.isFinite(offset)) return offset < 0 ? starts : ends;
  const edges = new Int32Array(length);
  for (let row = 0; row < length; row++)
    edges[row] = Math.min(Math.max(start + row + offset, starts[row]), ends[row]);
  return edges;
}

/** The frames of a slab's rows. Neither edge ever moves back, and no frame ends before it starts. */
export function* framesOf(slab: Slab, window: PlannedWindow, guide: RangeGuide | undefined): Task<Runs> {
  const starts = yield* edgesOf(slab, window, "start", guide);
  const ends = (yield* edgesOf(slab, window, "end", guide)).slice();
  for (let row = 0; row < ends.length; row++) ends[row] = Math.max(starts[row], ends[row]);
  return { starts, ends };
}

/** One edge of each row's frame. */
export function* edgesOf(
  slab: Slab,
  window: PlannedWindow,
  side: Side,
  guide: RangeGuide | undefined,
): Task<Int32Array> {
  const { frame } = window;
  const edge = frame[side];
  if (frame.unit === "range" && edge === "current row") return slab.peers[`${side}s`];
  if (frame.unit === "rows" || typeof edge === "string")
    return offsetEdges(slab, distanceOf(edge) + Number(side === "end"));
  const { scratch } = slab.rows.query.workspace;
  const mark = scratch.mark();
  const edges = yield* searchEdges(slab, window, side, guide!);
  scratch.release(mark);
  return edges;
}

/** Searches the fences for the slab that each edge lies in, and then those slabs. */
function* searchEdges(
  slab: Slab,
  { frame, orderBy: [key], rangeEdges }: PlannedWindow,
  side: Side,
  guide: RangeGuide,
): Task<Int32Array> {
  const { rows, start, length } = slab;
  const { query, slabRows } = rows;
  const { workspace, kernels } = query;
  const [limit, comparable] = rangeEdges[side]!;
  const own = rows.read(start, start + length);
  const limits = query.flat(evaluated(query, own, limit));
  const { validity } = query.flat(evaluated(query, own, key.value));
  const floor = guide.floors?.[side][slab.context.index] ?? 0;
  const { lows, highs } = searchBounds(
    slab,
    side,
    validity ? workspace.copyOut(Uint8Array, validity, length) : undefined,
    floor,
  );
  const advance = (
    keys: Vector,
    { values, validity: finite }: Vector,
    from: Int32Array,
    to: Int32Array,
  ): Int32Array => {
    const positions = workspace.copyIn(from);
    kernels.advanceEdges({
      storage: storageOf(keys.type),
      keys: keys.values,
      validity: keys.validity,
      nullsFirst: key.nullsFirst,
      edges: values,
      finite,
      highs: workspace.copyIn(to),
      count: from.length,
      descending: key.descending,
      isEnd: side === "end",
      follows: distanceOf(frame[side]) > 0,
      positions,
    });
    return storeInt32s(workspace, positions, from.length);
  };

  const fences = query.flat(
    evaluated(
      query,
      chunkBatch(query, guide.fences.length, () => guide.fences),
      comparable,
    ),
  );
  const fenceAt = (position: number): number => Math.ceil(position / slabRows);
  const edges = advance(fences, limits, lows.map(fenceAt), highs.map(fenceAt));
  // An edge lies no earlier than the last fence that it passed.
  for (let row = 0; row < length; row++) edges[row] = Math.max(lows[row], (edges[row] - 1) * slabRows);
  yield* bySlab(rows, edges.slice(), slabOfPosition(rows), (index, from, to) => {
    const [first, end] = slabBounds(rows, index);
    if (first >= end) return;
    const keys = query.flat(evaluated(query, rows.read(first, end), comparable));
    const within = (positions: Int32Array): Int32Array =>
      positions.subarray(from, to).map((position) => Math.min(position, end) - first);
    const found = advance(keys, sliceVector(limits, from, to - from), within(edges), within(highs));
    for (let row = from; row < to; row++) edges[row] = first + found[row - from];
  });
  return edges;
}

/** Between which positions each edge lies. A NULL key is in range of its ties alone. */
function searchBounds(
  slab: Slab,
  side: Side,
  hasKey: Uint8Array | undefined,
  floor: number,
): { lows: Int32Array; highs: Int32Array } {
  const [lows, highs] = [slab.partitions.starts.slice(), slab.partitions.ends.slice()];
  const ties = hasKey && slab.peers[`${side}s`];
  for (let row = 0, low = floor; row < lows.length; row++) {
    if (ties && !hasKey[row]) lows[row] = highs[row] = ties[row];
    lows[row] = low = Math.max(low, lows[row]);
  }
  return { lows, highs };
}
