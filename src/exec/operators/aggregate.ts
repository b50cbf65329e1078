import type { Chunk, Table } from "../../arrow/chunk.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import type { Aggregate } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import type { Accumulator } from "../../compute/aggregates/accumulator.js";
import { Aggregation } from "../../compute/aggregates/aggregation.js";
import type { Batch } from "../../compute/batch.js";
import type { Task } from "../../compute/task.js";
import type { Input } from "../feeding.js";
import { KeyTable } from "../../compute/keys/key-table.js";
import type { Query } from "../../compute/query.js";
import { compile } from "../../compute/scalars/compile.js";
import type { Evaluator } from "../../compute/scalars/evaluator.js";
import { tableOfChunks } from "../../compute/table-builder.js";

/** Renumbering copies every group's state, so it is done only while few rows have come. */
const RENUMBER_ROWS = 1 << 21;

/** After this many rows, room is made for those still to come, up to a limit, so that growing copies nothing. */
const TRIAL_ROWS = 1 << 17;
const MOST_PLANNED_ROWS = 1 << 23;

/** Groups as plain data, on their way to another thread. */
export interface SavedGroups {
  readonly size: number;
  readonly keys: readonly Chunk[];
  readonly states: readonly unknown[];
}

/** Groups and their aggregates so far. Two of them over different rows can be merged. */
export class Groups {
  private readonly keys: readonly Evaluator[];
  /** With no keys there is no table, and one group from the start. */
  private readonly table: KeyTable | undefined;
  private aggregation: Aggregation;
  private rows = 0;

  /** With `keepsOrder`, the order of the groups does not depend on where batches end. */
  constructor(
    private readonly query: Query,
    readonly plan: Aggregate,
    private readonly keepsOrder: boolean = false,
  ) {
    this.keys = plan.keys.map(({ value }) => compile(value, query));
    this.table =
      plan.keys.length > 0
        ? new KeyTable(
            query,
            plan.keys.map(({ value }) => value.type),
          )
        : undefined;
    this.aggregation = this.emptyAggregation();
  }

  /** The groups of all of an input's rows. */
  static *of(query: Query, input: Input, plan: Aggregate): Task<Groups> {
    const groups = new Groups(query, plan);
    let mayPlanAhead = query.settings.memoryLimit === Infinity && input.expectedRows > 2 * TRIAL_ROWS;
    yield* input.feed((batch) => {
      groups.update(batch);
      if (!mayPlanAhead || groups.rows < TRIAL_ROWS) return true;
      mayPlanAhead = false;
      groups.planAhead(Math.min(input.expectedRows, MOST_PLANNED_ROWS));
      return true;
    });
    return groups;
  }

  /** The state of the aggregates. */
  get accumulators(): readonly Accumulator[] {
    return this.aggregation.accumulators;
  }

  /** How many groups there are. */
  get size(): number {
    return this.table?.size ?? 1;
  }

  /** Adds a batch of the plan's input. */
  update(batch: Batch): void {
    if (!this.keepsOrder && this.rows <= RENUMBER_ROWS) this.renumber();
    this.rows += batch.length;
    this.aggregation.update(
      batch,
      this.groupsOf(
        this.keys.map((key) => key(batch, 0)),
        batch.length,
      ),
    );
  }

  /** One of the keys, for every group. */
  key(index: number): AnyVector {
    return this.table!.column(index);
  }

  /** Adds the groups of rows that came after these, under their own keys or others. */
  merge(source: Groups, keys = (): AnyVector[] => this.keys.map((_, i) => source.key(i))): void {
    if (source.size === 0) return;
    this.query.workspace.scratch.scoped(() =>
      this.aggregation.merge(source.aggregation, this.groupsOf(keys(), source.size)),
    );
  }

  /** The groups as plain data. Every accumulator must have `save`. */
  save(): SavedGroups {
    return {
      size: this.size,
      keys: this.keyChunks(),
      states: this.accumulators.map((accumulator) => accumulator.save!()),
    };
  }

  /** As `merge`, for groups that were saved. */
  mergeSaved({ size, keys, states }: SavedGroups): void {
    if (size === 0) return;
    const { query, plan } = this;
    const source = this.emptyAggregation(size);
    query.workspace.scratch.scoped(() => {
      source.accumulators.forEach((accumulator, i) => accumulator.restore!(states[i]));
      const vectors = keys.map((chunk, i) => query.load(plan.keys[i].value.type, chunk));
      this.aggregation.merge(source, this.groupsOf(vectors, size));
    });
  }

  /** One row for each group: its keys, then its aggregates. Nothing can be done afterwards. */
  finish(): Table {
    const types = fieldsOf(this.plan).map(({ type }) => type);
    const [size, keys] = [this.size, this.keyChunks()];
    this.table?.free();
    return tableOfChunks(size, types, [...keys, ...this.aggregation.finish()]);
  }

  private planAhead(expectedRows: number): void {
    const groups = Math.ceil(Math.min(expectedRows, estimateDistinct(this.rows, this.size)));
    this.table?.expect(groups);
    for (const accumulator of this.accumulators) accumulator.expect?.(groups, expectedRows / this.rows);
  }

  private keyChunks(): Chunk[] {
    const { query } = this;
    return this.keys.map((_, i) => query.workspace.scratch.scoped(() => query.store(this.key(i))));
  }

  private emptyAggregation(size: number = this.size): Aggregation {
    const aggregation = new Aggregation(
      this.query,
      this.plan.aggregates.map(({ value }) => value),
    );
    aggregation.resize(size);
    return aggregation;
  }

  private renumber(): void {
    const newIds = this.table?.renumberIfComplete();
    if (!newIds) return;
    const earlier = this.aggregation;
    this.aggregation = this.emptyAggregation();
    this.aggregation.merge(earlier, newIds);
  }

  private groupsOf(keys: readonly AnyVector[], length: number): Address {
    const groups = this.table?.insert(keys, length) ?? this.query.workspace.filled(length, 4, 0);
    this.aggregation.resize(this.size);
    return groups;
  }
}

/** About how many different values there are in all, from how many there were among some rows. */
export function estimateDistinct(rows: number, different: number): number {
  return 2 * different <= rows ? different : rows ** 2 / (2 * (rows - different));
}
