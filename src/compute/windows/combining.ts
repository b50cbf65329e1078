import type { Chunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import type { BoundAggregate } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { sequence } from "../../kernels/vectors/vector.js";
import { BOOLEAN } from "../../types/data-type.js";
import { RecordAccumulator } from "../aggregates/accumulator.js";
import { accumulatorClassesOf, Aggregation } from "../aggregates/aggregation.js";
import { KeyTable } from "../keys/key-table.js";
import { withOwnMemory } from "../own-memory.js";
import type { Query } from "../query.js";
import type { Task } from "../task.js";
import { framesOf } from "./frames.js";
import type { Frames, SortedRows } from "./sorted-rows.js";
import type { PausingStrategy } from "./strategy.js";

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

/** State is measured over this many groups. */
const MEASURED_GROUPS = 64;

/** Whether a call's state has a fixed size, leaving DISTINCT aside. */
export function canCombine(call: BoundAggregate): boolean {
  return accumulatorClassesOf({ ...call, distinct: false }).every(
    ({ prototype }) => prototype instanceof RecordAccumulator,
  );
}

/** About how much kernel memory a call's state takes for each group. The query must end soon, since it is not freed. */
export function stateBytesOf(query: Query, call: BoundAggregate): number {
  const { heap } = query.workspace;
  const aggregation = new Aggregation(query, [call]);
  const before = heap.usedBytes;
  aggregation.resize(MEASURED_GROUPS);
  return (heap.usedBytes - before) / MEASURED_GROUPS;
}

/**
 * Any aggregate with a state of fixed size, through its own `combine`. Each row gets a state, and a frame is put
 * together from two partial results, so the cost does not depend on the frame's width.
 */
export const byCombining: PausingStrategy = function* (rows, window) {
  if (!canCombine(window.call)) return undefined;
  const previous = window.call.distinct ? previousTwins(rows, window.call) : 0;
  return yield* withOwnMemory(rows.query, combineFrames(rows, window.call, framesOf(rows, window), previous));
};

function* combineFrames(
  rows: SortedRows,
  call: BoundAggregate,
  allFrames: Frames,
  previous: Address,
): Task<Chunk> {
  const { query, length } = rows;
  const { workspace, kernels } = query;
  const aggregation = new Aggregation(query, [{ ...call, distinct: false }]);
  const accumulators = aggregation.accumulators as RecordAccumulator[];
  const run: Run = (mostSteps, plan) =>
    workspace.scratch.scoped(() => {
      const [from, into] = [workspace.scratch.take(mostSteps, 4), workspace.scratch.take(mostSteps, 4)];
      const steps = plan(from, into);
      for (const accumulator of accumulators) accumulator.combineGroups(from, into, steps);
    });
  const results: Chunk[] = [];
  for (let done = 0; done < length;) {
    const block = blockAt(rows, allFrames, done);
    const { starts, ends, frames, first, end } = block;
    aggregation.resize(0);
    aggregation.resize(2 * frames + (end - first) + 1);
    yield* rows.inBatches(first, end, (batch, row) =>
      aggregation.update(batch, sequence(workspace, batch.length, frames + row - first)),
    );
    if (previous) yield* addDistinctRows(rows, block, previous, run);
    else
      run(2 * (frames + end - first), (from, into) =>
        kernels.planSlidingFrames({ starts, ends, frames, from, into }),
      );
    aggregation.resize(frames);
    results.push(...aggregation.finish());
    done += frames;
    yield;
  }
  return concatChunks(call.type, results);
}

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
    kernels.previousWithId({
      ids,
      count: length,
      latest: workspace.filled(table.size, 4, 0xff),
      out: previous,
    });
    table.free();
  });
  return previous;
}

function* addDistinctRows(
  { query: { kernels } }: SortedRows,
  { starts, ends, frames, first, end }: Block,
  previous: Address,
  run: Run,
): Task {
  for (let row = first; row < end; row += DISTINCT_ROWS) {
    const count = Math.min(DISTINCT_ROWS, end - row);
    yield run(count * STEPS_PER_DISTINCT_ROW, (from, into) =>
      kernels.planDistinctRows({ starts, ends, frames, previous, first: row, count, from, into }),
    );
  }
  run(2 * frames, (from, into) => kernels.planTreeDescent({ starts, ends, frames, from, into }));
}
