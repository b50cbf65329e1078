// The second half of a sort: the source of its rows. The fences of all runs, in order, cut the result into ranges, and
// one thread merges each range alone.
//
//     run 0    a . . d . . g . .         The range from d up to g has the rows between those two fences. Of run 1 that is
//     run 1    b . . e . . h . .         all between e and g, and perhaps some between b and e, or after g.
//
// So a task reads a little too much of each run. It puts its slices in order with the same stable radix sort that made
// the runs, which is as quick as a tournament and needs no comparison of whole rows, and gives the rows from its first
// fence up to the next task's. Ties are ordered by run and then by row, so even one repeated key is divided evenly.
import { type Batch, inSteps, selectRows } from "../../../compute/batch.js";
import type { Flow } from "../../../compute/task.js";
import { sizeOfSlices, type Slice, wholeBlock } from "../../memory/blocks.js";
import { rowsThatFit } from "../../memory/budget.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { Thread } from "../../memory/thread.js";
import { type BatchSource, definePart, type Morsel } from "../../pipelines/pipeline.js";
import { orderOf, type SortedRun, type SortParameters } from "./runs.js";

/** A place in the order: just before one of the fences. */
interface Cut {
  /** The run that has that fence. */
  readonly run: number;
  /** How many fences of each run come before it. */
  readonly fences: Int32Array;
}

/** The rows between two cuts. The first range has no start, and the last no end. */
export interface MergeRange extends Morsel {
  readonly start: Cut | undefined;
  readonly end: Cut | undefined;
}

interface Parameters extends SortParameters {
  readonly runs: readonly SortedRun[];
}

/** A range has up to this many morsels' rows, if they fit a thread. */
const MORSELS_PER_RANGE = 4;

/** Cuts some runs into ranges. */
export function mergeRanges({ store, keys, runs }: Parameters, thread: Thread): MergeRange[] {
  const { query, budget } = thread;
  const size = sizeOfSlices(runs.map(({ rows }) => wholeBlock(rows)));
  const { morselRows } = query.settings.tuning;
  const even = Math.max(morselRows, size.rows / (2 * budget.threads));
  // Each range reads about this many rows in vain, so a smaller one would save little memory at a great cost in time.
  const overlap = runs.reduce((rows, { spacing }) => rows + spacing, 0);
  const mostRows = Math.max(
    overlap,
    Math.min(MORSELS_PER_RANGE * morselRows, even, rowsThatFit(budget, size) / 1.5),
  );
  const reader = new BlockReader(
    thread,
    store,
    keys.map(({ value }) => value),
  );
  const order = orderOf(query, reader.batch(runs.map(({ fences }) => wholeBlock(fences!))), keys).toArray();
  const owners = new Int32Array(order.length);
  let firstFence = 0;
  for (const [run, { fences }] of runs.entries()) {
    owners.fill(run, firstFence, firstFence + fences!.length);
    firstFence += fences!.length;
  }
  const passed = new Int32Array(runs.length);
  const ranges: MergeRange[] = [];
  let [start, rows]: [Cut | undefined, number] = [undefined, 0];
  for (const fence of order) {
    const run = owners[fence];
    if (rows >= mostRows) {
      const end = { run, fences: passed.slice() };
      ranges.push({ start, end, rows });
      [start, rows] = [end, 0];
    }
    rows += Math.min(runs[run].spacing, runs[run].rows.length - runs[run].spacing * passed[run]++);
  }
  return [...ranges, { start, end: undefined, rows }];
}

class Merger implements BatchSource<MergeRange> {
  constructor(
    private readonly parameters: Parameters,
    private readonly thread: Thread,
  ) {}

  *read(ranges: readonly MergeRange[]): Flow<Batch> {
    const { query } = this.thread;
    for (const range of ranges) {
      const mark = query.workspace.scratch.mark();
      yield* this.merge(range);
      query.workspace.scratch.release(mark);
      query.dictionaries.endBatch();
    }
  }

  private *merge({ start, end }: MergeRange): Flow<Batch> {
    const { thread } = this;
    const { query } = thread;
    const { store, fields, keys, runs } = this.parameters;
    const slices: Slice[] = [];
    /** Where the two fences are among the rows that are read. */
    let [length, startRow, endRow] = [0, -1, -1];
    runs.forEach(({ rows: block, spacing }, run) => {
      const first = !start ? 0 : spacing * Math.max(0, start.fences[run] - Number(run !== start.run));
      const last = !end
        ? block.length
        : Math.min(block.length, spacing * end.fences[run] + Number(run === end.run));
      if (run === start?.run) startRow = length;
      if (first < last) slices.push({ block, start: first, end: last });
      length += Math.max(0, last - first);
      if (run === end?.run) endRow = length - 1;
    });
    const all = new BlockReader(thread, store, fields).batch(slices);
    for (const field of fields) yield void all.vector(field);
    const { rows } = orderOf(query, all, keys);
    const order = query.workspace.view(Int32Array, rows, length);
    const [from, to] = [start ? order.indexOf(startRow) : 0, end ? order.lastIndexOf(endRow) : length];
    yield;
    yield* inSteps(query, to - from, query.settings.tuning.batchRows, (first, count) =>
      selectRows(query, all, { rows: rows + 4 * (from + first), count }),
    );
  }
}

/** The source of a sort's rows. */
export const MERGE_RUNS = definePart(
  "merge runs",
  (parameters: Parameters, thread): BatchSource<MergeRange> => new Merger(parameters, thread),
);
