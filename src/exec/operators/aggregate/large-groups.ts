// Groups that have too many rows for an aggregate to keep. The values of percentiles and `mode` go through the sort's
// runs and merge, on this thread, and the other aggregates are computed as ever.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { sliceChunk } from "../../../arrow/layout/slice.js";
import {
  fromSortedValues,
  type SortedInput,
  sortedInputOf,
  type SortedValues,
} from "../../../compute/aggregates/from-sorted.js";
import { type GroupBy, Groups } from "../../../compute/aggregates/groups.js";
import { refuseNegativeWeights } from "../../../compute/aggregates/percentile.js";
import { type Batch, chunkBatch, lazyBatch, withColumns } from "../../../compute/batch.js";
import { withOwnMemory } from "../../../compute/own-memory.js";
import { ASCENDING } from "../../../compute/row-order.js";
import { compile } from "../../../compute/scalars/compile.js";
import type { Evaluator } from "../../../compute/scalars/evaluator.js";
import { allItems, flatMapFlow, type Flow, isItem, type Task } from "../../../compute/task.js";
import { type Field, fieldIdsIn, fingerprint, newField } from "../../../expr/bound.js";
import type { Address } from "../../../kernels/memory/heap.js";
import { both, selectionOf, trueRows } from "../../../kernels/vectors/masks.js";
import { type AnyVector, gatherVector } from "../../../kernels/vectors/vector.js";
import { BIGINT, INT } from "../../../types/data-type.js";
import { type Block, sizeOfSlices, wholeBlock, writeBlock } from "../../memory/blocks.js";
import { rowsThatFit } from "../../memory/budget.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { RowStore } from "../../memory/row-store.js";
import { StoredRows } from "../../memory/stored-rows.js";
import type { Thread } from "../../memory/thread.js";
import { makePart, type Sink, type TaskFacts } from "../../pipelines/pipeline.js";
import { NO_NODE } from "../../pipelines/profile.js";
import { MERGE_RUNS, mergeRanges } from "../sort/merge.js";
import { SORT_RUNS, type SortedRun, type SortParameters } from "../sort/runs.js";

const FACTS: TaskFacts = { isAlone: false, borrows: false };

/** Sorts one input's values by group and then by value. */
class ValueSorter {
  private readonly value: Field;
  private readonly weight: Field | undefined;
  private readonly sort: SortParameters;
  private readonly sink: Sink<SortedRun>;
  private readonly filter: Evaluator | undefined;
  private readonly evaluators: Evaluator[];
  /** How many values each group has. */
  private readonly counts: number[] = [];

  constructor(
    private readonly thread: Thread,
    store: RowStore,
    private readonly input: SortedInput,
  ) {
    const { value, weight, filter, descending, ordersZeros } = input;
    this.value = newField("value", { ...value.type, nullable: true });
    this.weight = weight && newField("weight", BIGINT);
    const keys = [
      { ...ASCENDING, value: newField("group", INT) },
      { ...ASCENDING, descending, value: this.value },
      ...(ordersZeros ? [{ ...ASCENDING, value: newField("bits", BIGINT) }] : []),
    ];
    this.sort = {
      store,
      keys,
      fields: [...keys.map((key) => key.value), ...(this.weight ? [this.weight] : [])],
    };
    this.sink = makePart(SORT_RUNS(NO_NODE, this.sort), thread, FACTS);
    this.filter = filter && compile(filter, thread.query);
    this.evaluators = (weight ? [value, weight] : [value]).map((each) => compile(each, thread.query));
  }

  /** Adds a batch, given each row's Int32 group. */
  add(batch: Batch, groups: Address, groupCount: number): void {
    const { counts, input, sort } = this;
    const { query } = this.thread;
    const { workspace } = query;
    const { length } = batch;
    const active = this.filter ? trueRows(workspace, query.flat(this.filter(batch, 0))) : 0;
    const vectors = this.evaluators.map((evaluate) => evaluate(batch, active));
    const counted = vectors.reduce((mask, { validity }) => both(workspace, mask, validity, length), active);
    const { rows, count } = selectionOf(workspace, counted, length);
    if (count === 0) return;
    const [value, weight] = vectors.map((vector) => gatherVector(workspace, vector, rows, count));
    const owners = gatherVector(workspace, { type: INT, length, values: groups, validity: 0 }, rows, count);
    while (counts.length < groupCount) counts.push(0);
    for (const group of workspace.view(Int32Array, owners.values, count)) counts[group]++;
    const columns: AnyVector[] = [owners, value];
    // Read as an integer, -0.0 is less than 0.0.
    if (input.ordersZeros) columns.push({ ...query.flat(value), type: BIGINT });
    if (weight) {
      refuseNegativeWeights(query, query.flat(weight), input.weight!);
      columns.push(weight);
    }
    this.sink.add(lazyBatch(query, count, (field) => columns[sort.fields.indexOf(field)]));
  }

  /** Merges the runs, and stores the values in order. */
  *finish(groupCount: number): Task<SortedValues> {
    const { thread, value, weight } = this;
    const { query, budget } = thread;
    const { store } = this.sort;
    const fields = weight ? [value, weight] : [value];
    const parameters = { ...this.sort, runs: yield* allItems<SortedRun>(this.sink.finish()) };
    const ranges =
      parameters.runs.length > 0 ? query.workspace.scratch.scoped(() => mergeRanges(parameters, thread)) : [];
    const blocks: Block[] = [];
    for (const batch of makePart(MERGE_RUNS(NO_NODE, parameters), thread, FACTS).read(ranges as never[])) {
      if (isItem<Batch>(batch)) blocks.push(writeBlock(thread, store, batch, fields));
      yield;
    }
    const offsets = new Int32Array(groupCount + 1);
    for (let group = 0; group < groupCount; group++)
      offsets[group + 1] = offsets[group] + (this.counts[group] ?? 0);
    const fitting = rowsThatFit(budget, sizeOfSlices(blocks.map(wholeBlock)));
    const slabRows = Math.min(query.settings.tuning.morselRows, fitting);
    return {
      rows: new StoredRows(new BlockReader(thread, store, fields), blocks, slabRows),
      value,
      weight,
      offsets,
    };
  }
}

function keyOf({ value, weight, filter, descending, ordersZeros }: SortedInput): string {
  return JSON.stringify([
    [value, weight, filter].map((each) => each && fingerprint(each)),
    descending,
    ordersZeros,
  ]);
}

/**
 * The results of some groups, from rows that have the keys' fields among their columns. Unless the rows `overflow` the
 * thread's memory, only the aggregates that would sort their values anyway have them sorted here, in short steps.
 */
export function* largeGroupResults(
  thread: Thread,
  store: RowStore,
  { keys, aggregates }: GroupBy,
  batches: Flow<Batch>,
  overflow: boolean,
): Flow<Batch> {
  const { query, budget } = thread;
  const sorting = aggregates.flatMap((output) => {
    const input = sortedInputOf(output.value);
    return input && (overflow || input.sortsAnyway) ? [{ output, input, key: keyOf(input) }] : [];
  });
  const inputs = new Map(sorting.map(({ key, input }) => [key, input]));
  const sharing = { ...thread, budget: { ...budget, working: budget.working / inputs.size } };
  const sorters = new Map([...inputs].map(([key, input]) => [key, new ValueSorter(sharing, store, input)]));
  const others = aggregates.filter((each) => !sorting.some(({ output }) => output === each));
  const groups = new Groups(query, { keys, aggregates: others }, true);
  for (const batch of batches) {
    if (isItem(batch)) {
      const ids = groups.updateKeyed(batch);
      for (const sorter of sorters.values()) yield sorter.add(batch, ids, groups.size);
    }
    yield;
  }
  const results = new Map<number, Chunk>();
  for (const [key, sorter] of sorters) {
    const sorted = yield* sorter.finish(groups.size);
    for (const { output } of sorting.filter((each) => each.key === key))
      results.set(output.field.id, yield* withOwnMemory(query, fromSortedValues(output.value, sorted)));
  }
  const ids = fieldIdsIn(sorting.map(({ output }) => output.field));
  let done = 0;
  yield* flatMapFlow<Batch, Batch>(groups.results(query.settings.tuning.batchRows), (batch) => {
    const [start, { length }] = [done, batch];
    done += length;
    return [
      withColumns(
        batch,
        ids,
        chunkBatch(query, length, ({ id }) => sliceChunk(results.get(id)!, start, length)),
      ),
    ];
  });
  groups.free();
}
