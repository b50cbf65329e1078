import type { Chunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import type { BoundAggregate } from "../../expr/bound.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import { gather } from "../../kernels/vectors/vector.js";
import { Aggregation } from "../aggregates/aggregation.js";
import { withOwnMemory } from "../own-memory.js";
import type { Task } from "../task.js";
import { framesOf } from "./frames.js";
import type { PlannedWindow } from "./planned-window.js";
import type { SortedRows } from "./sorted-rows.js";

/** Frames are aggregated together until they have this many batches' rows. Their state may keep every one. */
const BATCHES_AT_ONCE = 8;

/** Any aggregate at all: each different frame is a group, and is given all its rows. */
export function* byRecomputing(rows: SortedRows, window: PlannedWindow): Task<Chunk> {
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const frames = framesOf(rows, window);
  const [numbers, examples] = [workspace.scratch.take(length, 4), workspace.scratch.take(length, 4)];
  const groupCount = kernels.numberFrames({
    starts: frames.starts,
    ends: frames.ends,
    count: length,
    numbers,
    examples,
  });
  const [starts, ends] = [frames.starts, frames.ends].map((edges) =>
    storeInt32s(workspace, gather(workspace, 4, edges, examples, groupCount), groupCount),
  );
  const mostRows = BATCHES_AT_ONCE * query.settings.tuning.batchRows;
  const results: Chunk[] = [];
  for (let from = 0, to = 0; from < groupCount; from = to) {
    for (let taken = 0; to < groupCount && taken < mostRows; to++) taken += 1 + ends[to] - starts[to];
    const some = aggregateFrames(rows, window.call, starts.subarray(from, to), ends.subarray(from, to));
    results.push(yield* withOwnMemory(query, some));
    yield;
  }
  return rows.pick(window.type, concatChunks(window.type, results), numbers);
}

function* aggregateFrames(
  rows: SortedRows,
  call: BoundAggregate,
  starts: Int32Array,
  ends: Int32Array,
): Task<Chunk> {
  const { query } = rows;
  const { workspace } = query;
  const aggregation = new Aggregation(query, [call]);
  aggregation.resize(starts.length);
  const { batchRows } = query.settings.tuning;
  const [members, groups] = [new Int32Array(batchRows), new Int32Array(batchRows)];
  const flush = (count: number): void =>
    workspace.scratch.scoped(() => {
      const batch = rows.batchAt(workspace.copyIn(members.subarray(0, count)), count);
      aggregation.update(batch, workspace.copyIn(groups.subarray(0, count)));
      query.dictionaries.endBatch();
    });
  let pending = 0;
  for (let group = 0; group < starts.length; group++) {
    for (let row = starts[group]; row < ends[group]; row++) {
      members[pending] = row;
      groups[pending] = group;
      if (++pending < batchRows) continue;
      yield flush(pending);
      pending = 0;
    }
  }
  if (pending > 0) flush(pending);
  return aggregation.finish()[0];
}
