import type { Table } from "../../arrow/chunk.js";
import type { Address } from "../../kernels/heap.js";
import type { AnyVector } from "../../kernels/vector.js";
import type { Aggregate } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { Aggregation } from "../aggregates/aggregation.js";
import type { Batch, Task } from "../batch.js";
import { KeyTable } from "../keys/key-table.js";
import type { Query } from "../query.js";
import { compile } from "../scalars/compile.js";
import type { Evaluator } from "../scalars/evaluator.js";
import { tableOfChunks } from "../table-builder.js";
import type { Executor } from "./executor.js";

/** Renumbering copies every group's state, so it is done only while few rows have come. */
const RENUMBER_ROWS = 1 << 21;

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
    private readonly plan: Aggregate,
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

  /** Adds the groups of rows that came after these. */
  merge(source: Groups): void {
    if (source.size === 0) return;
    this.query.workspace.scratch.scoped(() => {
      const keys = this.keys.map((_, i) => source.table!.column(i));
      this.aggregation.merge(source.aggregation, this.groupsOf(keys, source.size));
    });
  }

  /** One row for each group: its keys, then its aggregates. */
  finish(): Table {
    const { query, table, size } = this;
    const keys = this.keys.map((_, i) => query.workspace.scratch.scoped(() => query.store(table!.column(i))));
    const types = fieldsOf(this.plan).map(({ type }) => type);
    return tableOfChunks(size, types, [...keys, ...this.aggregation.finish()]);
  }

  private emptyAggregation(): Aggregation {
    const aggregation = new Aggregation(
      this.query,
      this.plan.aggregates.map(({ value }) => value),
    );
    aggregation.resize(this.size);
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

/** Runs an `Aggregate` node. */
export function* aggregate(executor: Executor, plan: Aggregate): Task<Table> {
  const groups = new Groups(executor.query, plan);
  yield* executor.stream(plan.input, (batch) => (groups.update(batch), true));
  return groups.finish();
}
