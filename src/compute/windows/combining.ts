import type { Chunk } from "../../arrow/chunk.js";
import { concatChunks } from "../../arrow/concat.js";
import type { BoundAggregate } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { sequence } from "../../kernels/vectors/vector.js";
import { BOOLEAN } from "../../types/data-type.js";
import { RecordAccumulator } from "../aggregates/accumulator.js";
import { Aggregation } from "../aggregates/aggregation.js";
import { KeyTable } from "../keys/key-table.js";
import { type Frames, framesOf } from "./frames.js";
import type { SortedRows } from "./sorted-rows.js";
import type { WindowStrategy } from "./strategy.js";

/** Rows whose steps for DISTINCT are planned at once, and the most steps that one of them takes. */
const DISTINCT_ROWS = 1024;
const STEPS_PER_DISTINCT_ROW = 64;

/** Some consecutive frames, and the rows from `first` up to `end` that they cover. */
interface Block extends Frames {
  readonly frames: number;
  readonly first: number;
  readonly end: number;
}

/** Has a kernel write at most that many steps, and carries them out. */
type Run = (mostSteps: number, plan: (from: Address, into: Address) => number) => void;

/**
 * Any aggregate with a state of fixed size, through its own `combine`. Each row gets a state, and a frame is put
 * together from two partial results, so the cost does not depend on the frame's width.
 */
export const byCombining: WindowStrategy = (rows, window) => {
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const aggregation = new Aggregation(query, [{ ...window.call, distinct: false }]);
  const { accumulators } = aggregation;
  if (!accumulators.every((accumulator) => accumulator instanceof RecordAccumulator)) return undefined;
  const run: Run = (mostSteps, plan) =>
    workspace.scratch.scoped(() => {
      const [from, into] = [workspace.scratch.take(mostSteps, 4), workspace.scratch.take(mostSteps, 4)];
      const steps = plan(from, into);
      for (const accumulator of accumulators) accumulator.combineGroups(from, into, steps);
    });
  const previous = window.call.distinct ? previousTwins(rows, window.call) : 0;
  const allFrames = framesOf(rows, window);
  const results: Chunk[] = [];
  for (let done = 0; done < length;) {
    const block = blockAt(rows, allFrames, done);
    const { starts, ends, frames, first, end } = block;
    aggregation.resize(0);
    aggregation.resize(2 * frames + (end - first) + 1);
    rows.inBatches(first, end, (batch, row) =>
      aggregation.update(batch, sequence(workspace, batch.length, frames + row - first)),
    );
    if (previous) addDistinctRows(rows, block, previous, run);
    else
      run(2 * (frames + end - first), (from, into) =>
        kernels.planSlidingFrames(starts, ends, frames, from, into),
      );
    aggregation.resize(frames);
    results.push(...aggregation.finish());
    done += frames;
  }
  return concatChunks(window.type, results);
};

/** A block has at least as many frames as its first one has rows, so that no row is added again too often. */
function blockAt({ query, length }: SortedRows, all: Frames, done: number): Block {
  const [starts, ends] = [all.starts + 4 * done, all.ends + 4 * done];
  const read = (edges: Address, frame: number): number =>
    query.workspace.view(Int32Array, edges + 4 * frame, 1)[0];
  const first = read(starts, 0);
  const frames = Math.min(
    length - done,
    Math.max(query.settings.tuning.batchRows, 2 * (read(ends, 0) - first)),
  );
  return { starts, ends, frames, first, end: read(ends, frames - 1) };
}

/** For each row, the last one before it with the same arguments and the same verdict from the filter. */
function previousTwins(rows: SortedRows, { args, filter }: BoundAggregate): Address {
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const previous = workspace.scratch.take(length, 4);
  workspace.scratch.scoped(() => {
    const keys = args.map((arg) => rows.vector(arg, filter));
    if (filter) keys.push({ type: BOOLEAN, length, values: rows.counted(filter, 0), validity: 0 });
    const table = new KeyTable(
      query,
      keys.map(({ type }) => type),
    );
    const ids = table.insert(keys, length);
    kernels.previousWithId(ids, length, workspace.filled(table.size, 4, 0xff), previous);
    table.free();
  });
  return previous;
}

function addDistinctRows(
  { query: { kernels } }: SortedRows,
  { starts, ends, frames, first, end }: Block,
  previous: Address,
  run: Run,
): void {
  for (let row = first; row < end; row += DISTINCT_ROWS) {
    const count = Math.min(DISTINCT_ROWS, end - row);
    run(count * STEPS_PER_DISTINCT_ROW, (from, into) =>
      kernels.planDistinctRows(starts, ends, frames, previous, row, count, from, into),
    );
  }
  run(2 * frames, (from, into) => kernels.planTreeDescent(starts, ends, frames, from, into));
}
