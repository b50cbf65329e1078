// Drops rows that cannot be among their partition's first few. Each partition has a heap of its best values of the
// first sort key so far. A row that is admitted may be beaten later, so admitted rows are held back and tested once
// more at the end. Keeping too many is never wrong: the sort or the window above still decides.
import { estimateDistinct } from "../../../compute/aggregates/groups.js";
import { type Batch, inSteps, keptRows, sliceBatch } from "../../../compute/batch.js";
import { KeptRows } from "../../../compute/kept-rows.js";
import { KeyTable } from "../../../compute/keys/key-table.js";
import type { Query } from "../../../compute/query.js";
import { leadingSortKeys } from "../../../compute/row-order.js";
import { compile } from "../../../compute/scalars/compile.js";
import type { Evaluator } from "../../../compute/scalars/evaluator.js";
import type { Flow } from "../../../compute/task.js";
import type { Field } from "../../../expr/bound.js";
import { Storage } from "../../../kernels/codes.js";
import { Growable } from "../../../kernels/memory/growable.js";
import type { Address } from "../../../kernels/memory/heap.js";
import { sequence, storageOf } from "../../../kernels/vectors/vector.js";
import type { StepOf } from "../../../physical/nodes.js";
import { fitsThread } from "../../memory/budget.js";
import type { Thread } from "../../memory/thread.js";
import { definePart, type Operator } from "../../pipelines/pipeline.js";

/** Past this much state, sorting every row costs no more than filtering them. */
const MOST_HEAP_BYTES = 256 << 20;
/** A first batch of this many rows shows whether most rows will be among their partition's first few. */
const TRIAL_ROWS = 8192;
/** What a partition takes in the table of keys. */
const KEY_BYTES = 48;

interface Parameters {
  readonly step: StepOf<"topK">;
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
}

/** What one task has seen. */
interface Leaders {
  readonly partitions: KeyTable;
  readonly heaps: Growable;
  held: KeptRows;
  dropsFew: boolean | undefined;
}

class TopKOperator implements Operator {
  private readonly query: Query;
  private readonly stateBytes: number;
  private readonly tiesMatter: boolean;
  private readonly sortKey: Evaluator;
  private readonly partitionKeys: readonly Evaluator[];
  private leaders: Leaders | undefined;

  constructor(
    private readonly parameters: Parameters,
    private readonly thread: Thread,
  ) {
    const { partitionBy, orderBy, count, keepsTies } = parameters.step;
    const query = (this.query = thread.query);
    const [{ value }] = orderBy;
    const storage = storageOf(value.type);
    const coarse = storage === Storage.Bytes || storage === Storage.Int128;
    // A tie among keys is a real tie only if the key says all there is. NULL shares its key with the extreme Int64.
    this.tiesMatter =
      keepsTies || orderBy.length > 1 || coarse || (storage === Storage.Int64 && value.type.nullable);
    this.stateBytes = 8 * (count + 1);
    this.sortKey = compile(value, query);
    this.partitionKeys = partitionBy.map((key) => compile(key, query));
  }

  *apply(batch: Batch): Flow<Batch> {
    const { budget } = this.thread;
    if (this.outgrows(2)) return yield batch;
    const leaders = (this.leaders ??= this.start());
    const groups = this.isPointless(leaders) ? 0 : this.groupsOf(leaders, batch);
    if (groups && batch.length >= TRIAL_ROWS) {
      const expected = this.parameters.step.count * estimateDistinct(batch.length, leaders.partitions.size);
      leaders.dropsFew ??=
        this.partitionKeys.length > 0 && 4 * expected > this.parameters.estimatedRows / budget.threads;
    }
    if (this.isPointless(leaders)) {
      yield* this.release(leaders, false);
      return yield batch;
    }
    for (const admitted of this.filter(leaders, batch, groups, true)) leaders.held.append(admitted);
    if (!fitsThread(budget, { rows: 4 * leaders.held.length, bytes: 4 * leaders.held.bytes }))
      yield* this.release(leaders, true);
  }

  *finish(): Flow<Batch> {
    const { leaders } = this;
    if (!leaders) return;
    yield* this.release(leaders, true);
    for (const owned of [leaders.partitions, leaders.heaps, leaders.held]) owned.free();
    this.leaders = undefined;
  }

  private start(): Leaders {
    const { query, parameters } = this;
    const partitions = new KeyTable(
      query,
      parameters.step.partitionBy.map(({ type }) => type),
    );
    const heaps = new Growable(query.workspace, this.stateBytes);
    return { partitions, heaps, held: new KeptRows(query, parameters.fields), dropsFew: undefined };
  }

  /** Passes on the rows that are held back. With `filters`, only those that still lead. */
  private *release(leaders: Leaders, filters: boolean): Flow<Batch> {
    const { query } = this;
    const { held } = leaders;
    if (held.length === 0) return;
    yield* inSteps(query, held.length, query.settings.tuning.batchRows, (start, length) => {
      const batch = sliceBatch(query, held.all(), start, length);
      return filters ? this.filter(leaders, batch, this.groupsOf(leaders, batch), false)[0] : batch;
    });
    held.free();
    leaders.held = new KeptRows(query, this.parameters.fields);
  }

  private groupsOf({ partitions }: Leaders, batch: Batch): Address {
    return partitions.insert(
      this.partitionKeys.map((key) => key(batch, 0)),
      batch.length,
    );
  }

  /** The rows that are among the leaders. With `admits`, a row may become one. */
  private filter({ heaps, partitions }: Leaders, batch: Batch, groups: Address, admits: boolean): Batch[] {
    const { query } = this;
    const { workspace, kernels } = query;
    const { count: k, orderBy } = this.parameters.step;
    const { length } = batch;
    heaps.resize(partitions.size);
    const keys = leadingSortKeys(query, query.comparable(this.sortKey(batch, 0)), orderBy[0]);
    const rows = admits ? workspace.scratch.take(length, 4) : sequence(workspace, length);
    const admitted = admits
      ? kernels.admitTopK({
          states: heaps.address,
          k,
          groups,
          keys,
          keepsTies: this.tiesMatter,
          count: length,
          rows,
        })
      : length;
    // A row that was admitted may have been beaten later in the same batch, as all are when keys come in reverse.
    const count = kernels.keepUnbeaten({ states: heaps.address, k, groups, keys, admitted, rows });
    return keptRows(query, batch, { rows, count });
  }

  private isPointless({ dropsFew, partitions }: Leaders): boolean {
    return dropsFew || this.outgrows(partitions.size);
  }

  /** Whether that many partitions take too much memory. An array has room for some more than it holds. */
  private outgrows(partitions: number): boolean {
    const most = Math.min(MOST_HEAP_BYTES, this.thread.budget.working / 4);
    return (partitions + 20) * this.stateBytes + partitions * KEY_BYTES > most;
  }
}

/** Passes on every row that may be among its partition's first few by the first sort key, and some that are not. */
export const TOP_K = definePart(
  "top k",
  (parameters: Parameters, thread): Operator => new TopKOperator(parameters, thread),
);
