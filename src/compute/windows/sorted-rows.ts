import type { Chunk } from "../../arrow/chunk.js";
import { takeRows } from "../../arrow/take.js";
import type { Bound, BoundWindow } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, isFull, trueRows } from "../../kernels/vectors/masks.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import {
  type AnyVector,
  gather,
  type Mask,
  place,
  placedVector,
  sequence,
  storageOf,
} from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Batch } from "../batch.js";
import type { KeptRows } from "../kept-rows.js";
import type { Query } from "../query.js";
import { RowOrder } from "../row-order.js";
import type { WindowResult } from "./strategy.js";

/** Rows seen in a window's order: by partition, then by its sort keys. Columns are gathered when read. */
export class SortedRows {
  readonly length: number;
  /** A mask of the first row of each partition. */
  readonly partitions: Address;
  /** A mask of the first row of each run of ties. */
  readonly peers: Address;
  /** The Int32 row at each position. */
  private readonly order: Address;

  constructor(
    readonly query: Query,
    private readonly kept: KeptRows,
    { partitionBy, orderBy }: BoundWindow,
  ) {
    const { workspace } = query;
    const length = (this.length = kept.length);
    const order = new RowOrder(query, length);
    for (const key of partitionBy) order.thenBy(() => kept.column(key).all());
    this.partitions = workspace.scratch.take(length, 1);
    workspace.bytes.copyWithin(this.partitions, order.starts, order.starts + length);
    for (const key of orderBy) order.thenBy(() => kept.column(key.value).all(), key);
    this.peers = order.starts;
    this.order = order.rows;
  }

  /** An expression's values in window order. It is computed only for the rows that pass `filter`. */
  vector(value: Bound, filter?: Bound): AnyVector {
    return this.kept.column(value, filter).vector(this.order, this.length);
  }

  /** As `vector`, on the host. */
  column(value: Bound, filter?: Bound): Chunk {
    return this.kept.column(value, filter).chunk(this.order, this.length);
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

  /** The rows at some Int32 positions, as a batch. */
  batchAt(positions: Address, count: number): Batch {
    return this.kept.batch(gather(this.query.workspace, 4, this.order, positions, count), count);
  }

  /** Hands over the rows from `start` up to `end` in batches, each with the position of its first row. */
  inBatches(start: number, end: number, take: (batch: Batch, first: number) => void): void {
    const { query } = this;
    for (let first = start; first < end; first += query.settings.tuning.batchRows) {
      const length = Math.min(query.settings.tuning.batchRows, end - first);
      query.workspace.scratch.scoped(() => take(this.kept.batch(this.order + 4 * first, length), first));
    }
  }

  /** The values of `chunk` at the Int32 position that each row has in `picks`. -1 gives NULL. */
  pick(type: DataType, chunk: Chunk, picks: Address): Chunk {
    return takeRows(type, chunk, storeInt32s(this.query.workspace, picks, this.length));
  }

  /** Puts results that are in window order back in the order of the input. */
  toInputOrder(type: DataType, result: WindowResult): AnyVector {
    const { query, order, length } = this;
    const { workspace, kernels } = query;
    if ("layout" in result && storageOf(type) === Storage.Bytes) {
      const positions = workspace.scratch.take(length, 4);
      kernels.scatter(4, sequence(workspace, length), order, length, positions);
      return query.load(type, this.pick(type, result, positions));
    }
    const placed = placedVector(workspace, type, length);
    place(workspace, query.flat("layout" in result ? query.load(type, result) : result), order, placed);
    return { ...placed, validity: isFull(workspace, placed.validity, length) ? 0 : placed.validity };
  }
}
