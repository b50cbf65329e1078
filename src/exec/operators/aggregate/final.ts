// The second half of an aggregate: the source of its results. Each partition has all there is of its groups, so one
// thread finishes it alone. Blocks are read in the order of the tasks that stored them, so `first`, `last` and lists see
// the rows as they came. A partition that is too large for the thread is cut again, by another hash.
// What is still too large then has a large group, whose percentiles and modes are found by sorting.
import { sortedInputOf } from "../../../compute/aggregates/from-sorted.js";
import { Groups } from "../../../compute/aggregates/groups.js";
import type { Batch } from "../../../compute/batch.js";
import { type Flow, isItem, type Task } from "../../../compute/task.js";
import { sizeOfSlices, type Slice } from "../../memory/blocks.js";
import { fitsThread } from "../../memory/budget.js";
import { hasLargePartition, type Partition, partitionsOf, slicesOf } from "../../memory/partitions.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { Thread } from "../../memory/thread.js";
import { type BatchSource, definePart } from "../../pipelines/pipeline.js";
import { repartition } from "../keep-rows.js";
import { largeGroupResults } from "./large-groups.js";
import type { AggregateBlock, AggregateParameters } from "./partial.js";

interface Parameters extends AggregateParameters {
  readonly blocks: readonly AggregateBlock[];
}

/** Cutting again is given up once it leaves this much of a partition together, as one large group does. */
const MOST_LEFT_TOGETHER = 0.75;

class FinalAggregate implements BatchSource<Partition> {
  constructor(
    private readonly parameters: Parameters,
    private readonly thread: Thread,
  ) {}

  *read(partitions: readonly Partition[]): Flow<Batch> {
    for (const partition of partitions)
      yield* this.finish(slicesOf(this.parameters.blocks, partition), 0, Infinity);
  }

  private *finish(slices: readonly Slice<AggregateBlock>[], seed: number, rowsBefore: number): Flow<Batch> {
    const { thread, parameters } = this;
    const { query, budget } = thread;
    const { scratch } = query.workspace;
    const size = sizeOfSlices(slices);
    const mark = scratch.mark();
    const groups = new Groups(query, parameters);
    const overflow = !fitsThread(budget, size);
    if (overflow && parameters.keys.length > 0 && size.rows < MOST_LEFT_TOGETHER * rowsBefore) {
      const blocks = yield* this.cutAgain(slices, groups, seed + 1);
      for (const partition of partitionsOf(blocks, budget, query.settings.tuning))
        yield* this.finish(slicesOf(blocks, partition), seed + 1, size.rows);
    } else if (this.sortsValues(size.rows, overflow)) {
      const { store, rowFields } = parameters;
      const batches = new BlockReader(thread, store, rowFields).batches(slices);
      yield* largeGroupResults(thread, store, parameters, batches, overflow);
    } else {
      if (parameters.method === "rows") groups.expectRows(size.rows);
      for (const { reader, holdsStates, some } of this.runsOf(slices, groups)) {
        for (const batch of reader.batches(some)) {
          if (isItem(batch) && holdsStates) groups.mergeStates(batch);
          else if (isItem(batch)) groups.updateKeyed(batch);
          yield;
        }
      }
      yield* groups.results(query.settings.tuning.batchRows);
    }
    groups.free();
    scratch.release(mark);
    query.dictionaries.endBatch();
  }

  /** Whether some aggregate's values are too many to hold, or to sort in one step. */
  private sortsValues(rows: number, overflow: boolean): boolean {
    const { method, aggregates } = this.parameters;
    const isLong = hasLargePartition([{ rows }], this.thread.query.settings.tuning);
    if (method !== "rows" || !(overflow || isLong)) return false;
    return aggregates
      .map(({ value }) => sortedInputOf(value))
      .some((input) => input && (overflow || input.sortsAnyway));
  }

  private *cutAgain(
    slices: readonly Slice<AggregateBlock>[],
    groups: Groups,
    seed: number,
  ): Task<AggregateBlock[]> {
    const { store, keys } = this.parameters;
    const blocks: AggregateBlock[] = [];
    for (const { reader, holdsStates, some } of this.runsOf(slices, groups)) {
      const { fields } = reader;
      const { rows, bytes } = sizeOfSlices(some);
      for (const block of yield* repartition(reader, some, {
        store,
        fields,
        keys: fields.slice(0, keys.length),
        seed,
      }))
        blocks.push({ ...block, bytes: (bytes / rows) * block.length, holdsStates });
    }
    return blocks;
  }

  /** The slices in runs that hold the same kind of thing, each with its reader. */
  private *runsOf(
    slices: readonly Slice<AggregateBlock>[],
    groups: Groups,
  ): Generator<{ reader: BlockReader; holdsStates: boolean; some: Slice[] }> {
    const { store, rowFields } = this.parameters;
    for (let start = 0, end = 0; start < slices.length; start = end) {
      const { holdsStates } = slices[start].block;
      while (slices[end]?.block.holdsStates === holdsStates) end++;
      const reader = new BlockReader(this.thread, store, holdsStates ? groups.stateFields : rowFields);
      yield { reader, holdsStates, some: slices.slice(start, end) };
    }
  }
}

/** The source of an aggregate's results. */
export const FINAL_AGGREGATE = definePart(
  "final aggregate",
  (parameters: Parameters, thread): BatchSource<Partition> => new FinalAggregate(parameters, thread),
);
