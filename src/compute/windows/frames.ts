import { distanceOf } from "../../functions/windows/frame.js";
import type { Address } from "../../kernels/memory/heap.js";
import { storageOf } from "../../kernels/vectors/vector.js";
import type { PlannedWindow, Side } from "./planned-window.js";
import type { Frames, SortedRows } from "./sorted-rows.js";

/** Further than any partition reaches. */
const UNBOUNDED = 2 ** 32;

/** Each row's position plus `offset`, kept within the run that `runs` marks. */
export function offsetEdges({ query, length }: SortedRows, runs: Address, offset: number): Address {
  const edges = query.workspace.scratch.take(length, 4);
  query.kernels.offsetEdges({
    runs,
    count: length,
    offset: BigInt(Math.max(-UNBOUNDED, Math.min(offset, UNBOUNDED))),
    out: edges,
  });
  return edges;
}

/** The frames of a window. */
export function framesOf(rows: SortedRows, window: PlannedWindow): Frames {
  if (rows.frames) return rows.frames;
  const [starts, ends] = [edgesOf(rows, window, "start"), edgesOf(rows, window, "end")];
  rows.query.kernels.closeFrames({ starts, ends, count: rows.length });
  return { starts, ends };
}

function edgesOf(rows: SortedRows, { frame, orderBy, rangeEdges }: PlannedWindow, side: Side): Address {
  const { query, partitions, length } = rows;
  const edge = frame[side];
  const isEnd = side === "end";
  if (frame.unit === "range" && edge === "current row")
    return offsetEdges(rows, rows.peers, isEnd ? Infinity : -Infinity);
  if (frame.unit === "rows" || typeof edge === "string")
    return offsetEdges(rows, partitions, distanceOf(edge) + Number(isEnd));
  const out = query.workspace.scratch.take(length, 4);
  query.workspace.scratch.scoped(() => {
    const [limits, keys] = rangeEdges[side]!.map((value) => query.flat(rows.vector(value)));
    const { descending } = orderBy[0];
    const follows = distanceOf(edge) > 0;
    query.kernels.rangeEdges({
      storage: storageOf(keys.type),
      partitions,
      keys: keys.values,
      validity: keys.validity,
      edges: limits.values,
      finite: limits.validity,
      count: length,
      descending,
      isEnd,
      follows,
      out,
    });
  });
  return out;
}
