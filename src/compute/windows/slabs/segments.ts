// Aggregates whose state can be carried, over frames of any width. The edges of a slab's frames cut the rows into
// segments, at most two for each frame, and every frame is some consecutive segments:
//
//     frames     [0, 901)  [0, 902)  [0, 903)
//     segments   [0, 901)  [901, 902)  [902, 903)
//
// Each segment is reduced to one state, and the frames are put together from those as they are from rows in memory. A
// slab that lies within one segment is not read: the first pass has left its state.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { sliceChunk } from "../../../arrow/layout/slice.js";
import { takeRows } from "../../../arrow/operations/take.js";
import type { BoundAggregate } from "../../../expr/bound.js";
import { storeInt32s } from "../../../kernels/vectors/store.js";
import { type AnyVector, storageOf } from "../../../kernels/vectors/vector.js";
import { nullable } from "../../../types/data-type.js";
import type { RecordAccumulator } from "../../aggregates/accumulator.js";
import { Aggregation } from "../../aggregates/aggregation.js";
import { type LongRows, slabBounds } from "../../long-rows.js";
import type { Query } from "../../query.js";
import type { Task } from "../../task.js";
import { extremeOf } from "../picking.js";
import type { Runs } from "./slab.js";

/** What is computed for a segment. `min_by` and `max_by` need the winning key beside their value. */
export function segmentAggregation(query: Query, call: BoundAggregate): Aggregation {
  const key = extremeOf(call) && call.args[1];
  const name = extremeOf(call) === "greatest" ? "max" : "min";
  return new Aggregation(
    query,
    key ? [call, { ...call, name, args: [key], type: nullable(key.type) }] : [call],
  );
}

/** The state of all of a slab's rows, as one row. */
export function stateOfSlab(rows: LongRows, index: number, call: BoundAggregate): AnyVector[] {
  const { query } = rows;
  const batch = rows.read(...slabBounds(rows, index));
  const aggregation = segmentAggregation(query, call);
  aggregation.resize(1);
  aggregation.update(batch, query.workspace.filled(batch.length, 4, 0));
  return aggregation.saveState();
}

/** The different frames of a slab. Their edges count segments. */
interface Segments extends Runs {
  /** Segment `i` has the rows from `cuts[i]` up to `cuts[i + 1]`. */
  readonly cuts: Int32Array;
  /** Which of the different frames each row has. */
  readonly frameOfRow: Int32Array;
}

function cutIntoSegments(frames: Runs): Segments {
  const { length } = frames.starts;
  const [starts, ends, frameOfRow] = [0, 1, 2].map(() => new Int32Array(length));
  let count = 0;
  for (let row = 0; row < length; row++) {
    if (row === 0 || frames.starts[row] !== starts[count - 1] || frames.ends[row] !== ends[count - 1]) {
      starts[count] = frames.starts[row];
      ends[count++] = frames.ends[row];
    }
    frameOfRow[row] = count - 1;
  }
  const cuts = new Int32Array(2 * count);
  let last = -1;
  for (let start = 0, end = 0; end < count;) {
    const isStart = start < count && starts[start] <= ends[end];
    const position = isStart ? starts[start] : ends[end];
    if (last < 0 || cuts[last] !== position) cuts[++last] = position;
    if (isStart) starts[start++] = last;
    else ends[end++] = last;
  }
  return {
    starts: starts.subarray(0, count),
    ends: ends.subarray(0, count),
    cuts: cuts.subarray(0, last + 1),
    frameOfRow,
  };
}

/** Adds the rows of segment `i` to group `firstGroup + i`, in order. */
function* addSegments(
  rows: LongRows,
  aggregation: Aggregation,
  cuts: Int32Array,
  firstGroup: number,
  states: readonly Chunk[],
): Task {
  const { query, slabRows } = rows;
  const { workspace } = query;
  const last = cuts[cuts.length - 1];
  for (let position = cuts[0], segment = 0; position < last;) {
    while (cuts[segment + 1] <= position) segment++;
    const mark = workspace.scratch.mark();
    const slab = Math.floor(position / slabRows);
    const covered = position === slab * slabRows ? Math.floor(cuts[segment + 1] / slabRows) - slab : 0;
    if (covered > 0 && states.length > 0) {
      const state = aggregation.stateTypes.map((type, i) =>
        query.load(type, sliceChunk(states[i], slab, covered)),
      );
      aggregation.mergeState(
        state,
        workspace.copyIn(new Int32Array(covered).fill(firstGroup + segment)),
        covered,
      );
      position += covered * slabRows;
    } else {
      const end = Math.min(last, (slab + 1) * slabRows);
      const groups = groupsOfRows(cuts, segment, position, end, firstGroup);
      aggregation.update(rows.read(position, end), workspace.copyIn(groups));
      position = end;
    }
    workspace.scratch.release(mark);
    query.dictionaries.endBatch();
    yield;
  }
}

function groupsOfRows(
  cuts: Int32Array,
  firstSegment: number,
  start: number,
  end: number,
  firstGroup: number,
): Int32Array {
  const groups = new Int32Array(end - start);
  for (let position = start, segment = firstSegment; position < end; position++) {
    if (position === cuts[segment + 1]) segment++;
    groups[position - start] = firstGroup + segment;
  }
  return groups;
}

/** An aggregate over each of some frames. `states` has a row for each slab, or no columns if frames are narrow. */
export function* aggregateSegments(
  rows: LongRows,
  call: BoundAggregate,
  frames: Runs,
  states: readonly Chunk[],
): Task<Chunk> {
  const { query } = rows;
  const { workspace, kernels } = query;
  const { cuts, frameOfRow, ...edges } = cutIntoSegments(frames);
  const [frameCount, segmentCount] = [edges.starts.length, cuts.length - 1];
  const [starts, ends] = [workspace.copyIn(edges.starts), workspace.copyIn(edges.ends)];
  const aggregation = segmentAggregation(query, call);
  const extreme = extremeOf(call);
  if (extreme) {
    aggregation.resize(segmentCount + 1);
    yield* addSegments(rows, aggregation, cuts, 0, states);
    const results = aggregation.finish();
    const keys = query.comparable(query.load(nullable(call.args.at(-1)!.type), results.at(-1)!));
    const [queue, picks] = [workspace.scratch.take(segmentCount, 4), workspace.scratch.take(frameCount, 4)];
    const laterWins = call.args.length > 1;
    kernels.pickExtreme({
      storage: storageOf(keys.type),
      starts,
      ends,
      count: frameCount,
      values: keys.values,
      mask: keys.validity,
      greatest: extreme === "greatest",
      laterWins,
      queue,
      out: picks,
    });
    const winners = storeInt32s(workspace, picks, frameCount);
    return takeRows(
      call.type,
      results[0],
      frameOfRow.map((frame) => winners[frame]),
    );
  }
  aggregation.resize(2 * frameCount + segmentCount + 1);
  yield* addSegments(rows, aggregation, cuts, frameCount, states);
  const [from, into] = [0, 1].map(() => workspace.scratch.take(2 * (frameCount + segmentCount), 4));
  const steps = kernels.planSlidingFrames({ starts, ends, frames: frameCount, from, into });
  for (const accumulator of aggregation.accumulators as RecordAccumulator[])
    yield accumulator.combineGroups(from, into, steps);
  aggregation.resize(frameCount);
  return takeRows(call.type, aggregation.finish()[0], frameOfRow);
}
