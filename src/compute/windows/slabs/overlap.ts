// Aggregates that need all of a frame's rows at once. The rows that a slab's frames cover are loaded, and go through the
// strategies for rows in memory.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { sliceChunk } from "../../../arrow/layout/slice.js";
import { fieldIdsIn } from "../../../expr/bound.js";
import { KeptRows } from "../../kept-rows.js";
import type { LongRows } from "../../long-rows.js";
import type { Task } from "../../task.js";
import type { PlannedWindow } from "../planned-window.js";
import { SortedRows } from "../sorted-rows.js";
import { computeWindow } from "../strategies.js";
import type { Runs } from "./slab.js";

/** A window's aggregate over each of some frames. There is at least one. */
export function* aggregateLoaded(rows: LongRows, window: PlannedWindow, frames: Runs): Task<Chunk> {
  const { query, slabRows } = rows;
  const { workspace } = query;
  const count = frames.starts.length;
  // The strategies take as many frames as rows, so the fewer are padded: with neighbouring rows, or with empty frames.
  const length = Math.max(count, frames.ends[count - 1] - frames.starts[0]);
  const first = Math.min(frames.starts[0], rows.length - length);
  const read = fieldIdsIn([window.call]);
  const kept = new KeptRows(
    query,
    rows.fields.filter(({ id }) => read.has(id)),
    length,
  );
  for (let start = first; start < first + length; start += slabRows)
    yield kept.append(rows.read(start, Math.min(start + slabRows, first + length)));
  const [starts, ends] = [frames.starts, frames.ends].map((edges) => {
    const padded = new Int32Array(length).fill(frames.ends[count - 1] - first);
    for (let row = 0; row < count; row++) padded[row] = edges[row] - first;
    return workspace.copyIn(padded);
  });
  const result = yield* computeWindow(SortedRows.withFrames(query, kept, { starts, ends }), window);
  const chunk = sliceChunk("layout" in result ? result : query.store(result), 0, count);
  kept.free();
  return chunk;
}
