import type { Chunk } from "../../arrow/layout/chunk.js";
import { takeRows } from "../../arrow/operations/take.js";
import type { Bound } from "../../expr/bound.js";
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
  type Vector,
} from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Batch } from "../batch.js";
import type { KeptRows } from "../kept-rows.js";
import type { Query } from "../query.js";
import { RowOrder } from "../row-order.js";
import type { Task } from "../task.js";
import type { PlannedWindow } from "./planned-window.js";

/** A window function's results, in window order. */
export type WindowResult = Chunk | Vector;

/** For each row in window order, the Int32 positions where its frame starts and ends. Neither ever moves back. */
export interface Frames {
  readonly starts: Address;
  readonly ends: Address;
}

/** Rows seen in a window's order: by partition, then by its sort keys. Columns are gathered when read. */
export class SortedRows {
  readonly length: number;
  /** A mask of the first row of each run of ties. */
  readonly peers: Address;
  /** The Int32 row at each position. */
  private readonly order: Address;

  private constructor(
    readonly query: Query,
    private readonly kept: KeptRows,
    order: RowOrder,
    /** A mask of the first row of each partition. */
    readonly partitions: Address,
    /** The frames, if they were found elsewhere. */
    readonly frames?: Frames,
  ) {
    this.length = kept.length;
    this.peers = order.starts;
    this.order = order.rows;
  }

  /** Sorts some rows for a window. */
  static *sort(query: Query, kept: KeptRows, { partitionBy, orderBy }: PlannedWindow): Task<SortedRows> {
    const { workspace } = query;
    const { length } = kept;
    const order = new RowOrder(query, length);
    for (const key of partitionBy) yield void order.thenBy(() => kept.column(key).all());
    const partitions = workspace.scratch.take(length, 1);
    workspace.bytes.copyWithin(partitions, order.starts, order.starts + length);
    for (const key of orderBy) yield void order.thenBy(() => kept.column(key.value).all(), key);
    return new SortedRows(query, kept, order, partitions);
  }

  /** Rows that are in order already, for an aggregate over the given frames. */
  static withFrames(query: Query, kept: KeptRows, frames: Frames): SortedRows {
    const order = new RowOrder(query, kept.length);
    return new SortedRows(query, kept, order, order.starts, frames);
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
  *inBatches(start: number, end: number, take: (batch: Batch, first: number) => void): Task {
    const { query } = this;
    for (let first = start; first < end; first += query.settings.tuning.batchRows) {
      const length = Math.min(query.settings.tuning.batchRows, end - first);
      yield query.workspace.scratch.scoped(() =>
        take(this.kept.batch(this.order + 4 * first, length), first),
      );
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
      kernels.scatter({
        width: 4,
        values: sequence(workspace, length),
        rows: order,
        count: length,
        out: positions,
      });
      return query.load(type, this.pick(type, result, positions));
    }
    const placed = placedVector(workspace, type, length);
    place(workspace, query.flat("layout" in result ? query.load(type, result) : result), order, placed);
    return { ...placed, validity: isFull(workspace, placed.validity, length) ? 0 : placed.validity };
  }
}
