import type { Chunk, Table } from "../../arrow/chunk.js";
import { wholeColumn } from "../../arrow/concat.js";
import { sliceChunk } from "../../arrow/slice.js";
import { takeRows } from "../../arrow/take.js";
import { type Bound, type BoundWindow, type Field, fingerprint } from "../../expr/bound.js";
import type { Address } from "../../kernels/heap.js";
import { both, trueRows } from "../../kernels/masks.js";
import { storeInt32s } from "../../kernels/store.js";
import type { AnyVector, Mask } from "../../kernels/vector.js";
import type { DataType } from "../../types/data-type.js";
import { type Batch, chunkBatch } from "../batch.js";
import { scanTable } from "../operators/scan.js";
import type { Query } from "../query.js";
import { RowOrder } from "../row-order.js";
import { compile } from "../scalars/compile.js";
import { TableBuilder } from "../table-builder.js";

/** A table seen in a window's order: by partition, then by its sort keys. Columns are gathered when first read. */
export class SortedRows {
  readonly length: number;
  /** A mask of the first row of each partition. */
  readonly partitions: Address;
  /** A mask of the first row of each run of ties. */
  readonly peers: Address;
  private readonly order: Int32Array;
  private readonly inverse: Int32Array;
  private readonly gathered = new Map<string, Chunk>();

  constructor(
    readonly query: Query,
    private readonly table: Table,
    private readonly fields: readonly Field[],
    { partitionBy, orderBy }: BoundWindow,
  ) {
    const { workspace } = query;
    const length = (this.length = table.length);
    const order = new RowOrder(query, length);
    for (const key of partitionBy) order.thenBy(() => query.load(key.type, this.inInputOrder(key)));
    this.partitions = workspace.scratch.take(length, 1);
    workspace.bytes.copyWithin(this.partitions, order.starts, order.starts + length);
    for (const key of orderBy)
      order.thenBy(() => query.load(key.value.type, this.inInputOrder(key.value)), key);
    this.peers = order.starts;
    this.order = order.toArray();
    this.inverse = workspace.scratch.scoped(() => storeInt32s(workspace, order.positions(), length));
  }

  /** An expression's values in window order. It is computed only for the rows that pass `filter`. */
  column(value: Bound, filter?: Bound): Chunk {
    const guard = value.kind === "field" ? undefined : filter;
    const key = `${fingerprint(value)} ${guard ? fingerprint(guard) : ""}`;
    if (!this.gathered.has(key))
      this.gathered.set(key, takeRows(value.type, this.inInputOrder(value, guard), this.order));
    return this.gathered.get(key)!;
  }

  /** As `column`, in kernel memory. */
  vector(value: Bound, filter?: Bound): AnyVector {
    return this.query.load(value.type, this.column(value, filter));
  }

  /** The rows that pass an aggregate's filter and are in `validity`. */
  counted(filter: Bound | undefined, validity: Mask): Mask {
    const { query, length } = this;
    return both(
      query.workspace,
      validity,
      filter ? trueRows(query.workspace, query.flat(this.vector(filter))) : 0,
      length,
    );
  }

  /** Hands over the rows from `start` up to `end` in batches, each with the position of its first row. */
  inBatches(start: number, end: number, take: (batch: Batch, first: number) => void): void {
    const { query } = this;
    for (let first = start; first < end; first += query.settings.tuning.batchRows) {
      const length = Math.min(query.settings.tuning.batchRows, end - first);
      const batch = chunkBatch(query, length, (field) => sliceChunk(this.column(field), first, length));
      query.workspace.scratch.scoped(() => take(batch, first));
    }
  }

  /** The values of `chunk` at the Int32 position that each row has in `picks`. -1 gives NULL. */
  pick(type: DataType, chunk: Chunk, picks: Address): Chunk {
    return takeRows(type, chunk, storeInt32s(this.query.workspace, picks, this.length));
  }

  /** Puts results that are in window order back in the order of the input. */
  toInputOrder(type: DataType, chunk: Chunk): Chunk {
    return takeRows(type, chunk, this.inverse);
  }

  private inInputOrder(value: Bound, filter?: Bound): Chunk {
    const { query, table, fields } = this;
    if (value.kind === "field")
      return wholeColumn(table.columns[fields.findIndex(({ id }) => id === value.id)]);
    const [evaluate, guard] = [compile(value, query), filter && compile(filter, query)];
    const computed = new TableBuilder([value.type]);
    const append = (batch: Batch): boolean => {
      const active = guard ? trueRows(query.workspace, query.flat(guard(batch, 0))) : 0;
      computed.append(batch.length, [query.store(evaluate(batch, active))]);
      return true;
    };
    Array.from(scanTable(query, table, fields, append));
    return wholeColumn(computed.toTable().columns[0]);
  }
}
