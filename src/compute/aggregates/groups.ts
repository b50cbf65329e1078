// Grouping is two steps: a `KeyTable` turns each row's keys into a dense id, and an `Aggregation` updates arrays of
// state by that id. Groups can give that state as columns and take it back, which is how it crosses threads and goes
// to disk:
//
//     rows → partial.update → partial.states → whole.mergeStates → whole.results
import type { Chunk, Table } from "../../arrow/layout/chunk.js";
import { sliceChunk } from "../../arrow/layout/slice.js";
import { type Bound, type BoundAggregate, type Field, newField } from "../../expr/bound.js";
import type { Address, Region } from "../../kernels/memory/heap.js";
import { Scratch } from "../../kernels/memory/scratch.js";
import { type AnyVector, sliceVector } from "../../kernels/vectors/vector.js";
import { type Batch, inSteps, lazyBatch } from "../batch.js";
import { KeyTable } from "../keys/key-table.js";
import type { Query } from "../query.js";
import { compile } from "../scalars/compile.js";
import type { Evaluator } from "../scalars/evaluator.js";
import { tableOfChunks } from "../table-builder.js";
import type { Flow } from "../task.js";
import { Aggregation } from "./aggregation.js";

/** Renumbering copies every group's state, so it is done only while few rows have come. */
const RENUMBER_ROWS = 1 << 21;

/** What is computed for groups. An `Aggregate` node is one. */
export interface GroupBy {
  readonly keys: readonly { readonly field: Field; readonly value: Bound }[];
  readonly aggregates: readonly { readonly field: Field; readonly value: BoundAggregate }[];
}

/** Groups and their aggregates so far, in kernel memory of their own. */
export class Groups {
  /** How many rows have been added. */
  rows = 0;
  private readonly region: Region = new Set();
  /** What compiling expressions takes, which must outlast the batch in which it is done. */
  private readonly constants: Scratch;
  private readonly keys: readonly Evaluator[];
  /** With no keys there is no table, and one group from the start. */
  private readonly table: KeyTable | undefined;
  private aggregation: Aggregation;
  private stateColumns: readonly Field[] | undefined;

  /** With `keepsOrder`, the order of the groups does not depend on where batches end. */
  constructor(
    private readonly query: Query,
    readonly grouping: GroupBy,
    private readonly keepsOrder: boolean = false,
  ) {
    const types = grouping.keys.map(({ value }) => value.type);
    this.constants = new Scratch(query.workspace.heap, 0);
    this.keys = this.compiling(() => grouping.keys.map(({ value }) => compile(value, query)));
    this.table = types.length > 0 ? this.owning(() => new KeyTable(query, types)) : undefined;
    this.aggregation = this.emptyAggregation();
  }

  /** How many groups there are. */
  get size(): number {
    return this.table?.size ?? 1;
  }

  /** How much kernel memory they take. */
  get bytes(): number {
    return this.query.workspace.heap.sizeOf(this.region);
  }

  /** The columns of `states`: the keys, then each accumulator's. */
  get stateFields(): readonly Field[] {
    return (this.stateColumns ??= [
      ...this.grouping.keys.map(({ field }) => field),
      ...this.aggregation.stateTypes.map((type) => newField("state", type)),
    ]);
  }

  /** Adds rows, from which the keys are computed. */
  update(batch: Batch): void {
    this.updateUnder(batch, () => this.keys.map((key) => key(batch, 0)));
  }

  /** Adds rows that already have the keys' fields among their columns. Returns each one's Int32 group. */
  updateKeyed(batch: Batch): Address {
    return this.updateUnder(batch, () => this.keysIn(batch));
  }

  /** Says how many rows there will be in all, so that state which keeps them need not grow by copying. */
  expectRows(rows: number): void {
    this.owning(() => this.aggregation.expectRows(rows));
  }

  /** One of the keys, for every group. */
  key(index: number): AnyVector {
    return this.table!.column(index, 0, this.size);
  }

  /** Adds the groups of rows that came after these, under their own keys or others. */
  merge(source: Groups, keys = (): AnyVector[] => this.keys.map((_, i) => source.key(i))): void {
    if (source.size === 0) return;
    this.query.workspace.scratch.scoped(() =>
      this.owning(() => this.aggregation.merge(source.aggregation, this.idsOf(keys(), source.size))),
    );
  }

  /** A row of `stateFields` for each group, in batches of at most that many. Nothing can be added afterwards. */
  states(batchRows: number): Flow<Batch> {
    const state = this.owning(() => this.aggregation.saveState());
    return this.inBatches(this.stateFields, state, batchRows);
  }

  /** Adds a batch of `stateFields`, as if the rows behind each came next. */
  mergeStates(batch: Batch): void {
    const state = this.stateFields.slice(this.keys.length).map((field) => batch.vector(field));
    this.owning(() =>
      this.aggregation.mergeState(state, this.idsOf(this.keysIn(batch), batch.length), batch.length),
    );
  }

  /** A row for each group: its keys, then its aggregates. Nothing can be added afterwards. */
  results(batchRows: number): Flow<Batch> {
    const { keys, aggregates } = this.grouping;
    const fields = [...keys, ...aggregates].map(({ field }) => field);
    return this.inBatches(
      fields,
      this.owning(() => this.aggregation.results()),
      batchRows,
    );
  }

  /** The results on the host. */
  toTable(): Table {
    const { query, size, grouping } = this;
    const types = [...grouping.keys, ...grouping.aggregates].map(({ field }) => field.type);
    const keys = this.keys.map((_, i) => query.workspace.scratch.scoped(() => query.store(this.key(i))));
    return tableOfChunks(size, types, [...keys, ...this.owning(() => this.aggregation.finish())]);
  }

  /** Gives the memory back. The groups must not be used again. */
  free(): void {
    this.query.workspace.heap.freeRegion(this.region);
    this.constants.clear();
  }

  private updateUnder(batch: Batch, keys: () => AnyVector[]): Address {
    return this.owning(() => {
      if (!this.keepsOrder && this.rows <= RENUMBER_ROWS) this.renumber();
      this.rows += batch.length;
      const ids = this.idsOf(keys(), batch.length);
      this.aggregation.update(batch, ids);
      return ids;
    });
  }

  private keysIn(batch: Batch): AnyVector[] {
    return this.grouping.keys.map(({ field }) => batch.vector(field));
  }

  /** The keys beside some other columns. */
  private inBatches(
    fields: readonly Field[],
    columns: readonly (AnyVector | Chunk)[],
    batchRows: number,
  ): Flow<Batch> {
    const { query, keys } = this;
    const positions = new Map(fields.map(({ id }, i) => [id, i]));
    return inSteps(query, this.size, batchRows, (start, length) =>
      lazyBatch(query, length, ({ id, type }) => {
        const position = positions.get(id)!;
        if (position < keys.length) return this.table!.column(position, start, length);
        const column = columns[position - keys.length];
        return "layout" in column
          ? query.load(type, sliceChunk(column, start, length))
          : sliceVector(column, start, length);
      }),
    );
  }

  private emptyAggregation(): Aggregation {
    const calls = this.grouping.aggregates.map(({ value }) => value);
    const aggregation = this.compiling(() => new Aggregation(this.query, calls));
    this.owning(() => aggregation.resize(this.size));
    return aggregation;
  }

  private renumber(): void {
    const newIds = this.table?.renumberIfComplete();
    if (!newIds) return;
    const earlier = this.aggregation;
    this.aggregation = this.emptyAggregation();
    this.aggregation.merge(earlier, newIds);
  }

  private idsOf(keys: readonly AnyVector[], length: number): Address {
    const ids = this.table?.insert(keys, length) ?? this.query.workspace.filled(length, 4, 0);
    this.aggregation.resize(this.size);
    return ids;
  }

  private compiling<T>(work: () => T): T {
    return this.owning(() => this.query.workspace.within(this.constants, work));
  }

  private owning<T>(work: () => T): T {
    return this.query.workspace.heap.inRegion(this.region, work);
  }
}

/** About how many different values there are in all, from how many there were among some rows. */
export function estimateDistinct(rows: number, different: number): number {
  return 2 * different <= rows ? different : rows ** 2 / (2 * (rows - different));
}
