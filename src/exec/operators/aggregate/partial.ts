// The first half of an aggregate: the sink of its input. A task adds its rows to a partial aggregate, and stores that
// one's states in hash partitions: at its end, and whenever they outgrow the thread's memory. If nearly every row starts
// a new group, grouping them here is wasted, and the rest of the task's rows are partitioned as they are.
//
// A task that has all the rows and few groups skips all this, and gives the result.
import type { Table } from "../../../arrow/layout/chunk.js";
import { type GroupBy, Groups } from "../../../compute/aggregates/groups.js";
import { MOST_NARROW_ROWS } from "../../../compute/aggregates/sum.js";
import { type Batch, withColumns } from "../../../compute/batch.js";
import type { Query } from "../../../compute/query.js";
import { constant } from "../../../compute/scalars/evaluator.js";
import { type Flow, isItem } from "../../../compute/task.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import { Scratch } from "../../../kernels/memory/scratch.js";
import type { AggregateMethod, SubtotalSets } from "../../../physical/nodes.js";
import { type PartitionedBlock, Partitioner } from "../../memory/partitions.js";
import type { RowStore } from "../../memory/row-store.js";
import type { Thread } from "../../memory/thread.js";
import { definePart, type Sink, type TaskFacts } from "../../pipelines/pipeline.js";
import { PartitionSink } from "../keep-rows.js";
import { projection } from "../streaming/row-operators.js";

/** What both halves are told. */
export interface AggregateParameters extends GroupBy {
  readonly method: AggregateMethod;
  readonly subtotals: SubtotalSets | undefined;
  readonly store: RowStore;
  /** The columns of a row that is stored: the keys, then what the aggregates read. */
  readonly rowFields: readonly Field[];
}

/** A block of a partial aggregate's states, or of rows. */
export interface AggregateBlock extends PartitionedBlock {
  readonly holdsStates: boolean;
}

/** What a task gives. */
export type PartialOutput = AggregateBlock | { readonly result: Table };

/** After this many morsels' rows, a batch in which this many start a new group ends the grouping. */
const TRIAL_MORSELS = 2;
const MOST_NEW_GROUPS = 0.8;
/** Up to this many morsels of groups are finished in one step, where a task has all the rows. */
const MOST_FINISHED_MORSELS = 4;

class PartialAggregate implements Sink<PartialOutput> {
  private readonly query: Query;
  private groups: Groups | undefined;
  /** Set once rows are stored as they are. */
  private rows: { readonly sink: PartitionSink; readonly withKeys: (batch: Batch) => Batch } | undefined;
  private hasStoredStates = false;
  /** What a group took when grouping ended. A stored row will need that much again. */
  private bytesPerGroup = 0;

  constructor(
    private readonly parameters: AggregateParameters,
    private readonly thread: Thread,
    private readonly facts: TaskFacts,
  ) {
    this.query = thread.query;
    if (parameters.method === "rows") this.storeRows();
  }

  add(batch: Batch): Flow<PartialOutput> | void {
    if (this.rows) return this.rows.sink.add(this.rows.withKeys(batch));
    const { keys, method, subtotals } = this.parameters;
    const groups = (this.groups ??= this.newGroups());
    const before = groups.size;
    groups.update(batch);
    if (method === "serial") return undefined;
    const isFull =
      (keys.length > 0 && 3 * groups.bytes > this.thread.budget.working) ||
      groups.rows > MOST_NARROW_ROWS / 2;
    const isTried = isFull || groups.rows >= TRIAL_MORSELS * this.query.settings.tuning.morselRows;
    const isWasted =
      isTried &&
      method === "partial" &&
      !subtotals &&
      groups.size - before > MOST_NEW_GROUPS * batch.length &&
      groups.size > MOST_NEW_GROUPS * groups.rows;
    if (isWasted) this.storeRows(groups.bytes / groups.size);
    return isFull || isWasted ? this.storeStates() : undefined;
  }

  *finish(): Flow<PartialOutput> {
    const { query, parameters, rows } = this;
    const isWhole = this.facts.isAlone && !this.hasStoredStates && !rows?.sink.hasBlocks;
    const isFew = (this.groups?.size ?? 0) <= MOST_FINISHED_MORSELS * query.settings.tuning.morselRows;
    if (isWhole && (isFew || parameters.method === "serial")) {
      const groups = this.withSubtotals(this.groups ?? this.newGroups());
      rows?.sink.takeRest((rest) => groups.updateKeyed(rest));
      const result = groups.toTable();
      groups.free();
      return yield { result };
    }
    yield* this.storeStates();
    for (const block of rows?.sink.finish() ?? [])
      yield {
        ...block,
        bytes: Math.max(block.bytes, (block.length * this.bytesPerGroup) / 3),
        holdsStates: false,
      };
  }

  private newGroups(): Groups {
    const { keys, aggregates, subtotals } = this.parameters;
    return new Groups(this.query, { keys: subtotals?.finestKeys ?? keys, aggregates });
  }

  private storeRows(bytesPerGroup: number = 0): void {
    const { query, parameters } = this;
    const { keys, store, rowFields: fields } = parameters;
    const ids = fieldIdsIn(keys.map(({ field }) => field));
    const project = query.workspace.within(new Scratch(query.workspace.heap, 0), () =>
      projection(query, keys),
    );
    const sink = new PartitionSink(
      { store, fields, keys: fields.slice(0, keys.length), seed: 0 },
      this.thread,
    );
    this.rows = { sink, withKeys: (batch) => withColumns(batch, ids, project(batch)) };
    this.bytesPerGroup = bytesPerGroup;
  }

  private *storeStates(): Flow<PartialOutput> {
    if (!this.groups) return;
    const { query, thread } = this;
    const { keys, store } = this.parameters;
    const groups = this.withSubtotals(this.groups);
    [this.groups, this.hasStoredStates] = [undefined, true];
    const fields = groups.stateFields;
    const partitioner = new Partitioner(thread, {
      store,
      fields,
      keys: fields.slice(0, keys.length),
      seed: 0,
    });
    // Partitioning reads a block's states in no order, so they should fit the cache.
    const { batchRows, morselRows } = query.settings.tuning;
    for (const batch of groups.states(Math.min(4 * batchRows, 2 * morselRows))) {
      if (isItem(batch)) yield { ...partitioner.write(batch).block, holdsStates: true };
      yield;
    }
    partitioner.free();
    groups.free();
  }

  /** The groups of every grouping set, if these are only the finest one's. */
  private withSubtotals(finest: Groups): Groups {
    const { query, parameters } = this;
    if (!parameters.subtotals) return finest;
    const groups = new Groups(query, parameters);
    for (const origins of parameters.subtotals.sets) {
      groups.merge(finest, () =>
        origins.map((origin, i) =>
          typeof origin === "number"
            ? finest.key(origin)
            : constant(query, parameters.keys[i].value.type, origin.value)(finest.size),
        ),
      );
    }
    finest.free();
    return groups;
  }
}

/** The sink of an aggregate's input. */
export const PARTIAL_AGGREGATE = definePart(
  "partial aggregate",
  (parameters: AggregateParameters, thread, facts): Sink<PartialOutput> =>
    new PartialAggregate(parameters, thread, facts),
);
