import { storeInt32s } from "../../kernels/vectors/store.js";
import { gather } from "../../kernels/vectors/vector.js";
import { Aggregation } from "../aggregates/aggregation.js";
import { framesOf } from "./frames.js";
import type { WindowStrategy } from "./strategy.js";

/** Any aggregate at all: each different frame is a group, and is given all its rows. */
export const byRecomputing: WindowStrategy = (rows, window) => {
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const frames = framesOf(rows, window);
  const [numbers, examples] = [workspace.scratch.take(length, 4), workspace.scratch.take(length, 4)];
  const groupCount = kernels.numberFrames(frames.starts, frames.ends, length, numbers, examples);
  const [starts, ends] = [frames.starts, frames.ends].map((edges) =>
    storeInt32s(workspace, gather(workspace, 4, edges, examples, groupCount), groupCount),
  );
  const aggregation = new Aggregation(query, [window.call]);
  aggregation.resize(groupCount);

  const { batchRows } = query.settings.tuning;
  const [members, groups] = [new Int32Array(batchRows), new Int32Array(batchRows)];
  let pending = 0;
  const flush = (): void =>
    workspace.scratch.scoped(() => {
      const batch = rows.batchAt(workspace.copyIn(members.subarray(0, pending)), pending);
      aggregation.update(batch, workspace.copyIn(groups.subarray(0, pending)));
      query.dictionaries.endBatch();
      pending = 0;
    });
  for (let group = 0; group < groupCount; group++) {
    for (let row = starts[group]; row < ends[group]; row++) {
      members[pending] = row;
      groups[pending] = group;
      if (++pending === batchRows) flush();
    }
  }
  if (pending > 0) flush();
  return rows.pick(window.type, aggregation.finish()[0], numbers);
};
