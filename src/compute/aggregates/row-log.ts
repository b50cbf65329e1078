import type { Chunk } from "../../arrow/layout/chunk.js";
import { wholeColumn } from "../../arrow/operations/concat.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { rowsWithId, selectionOf } from "../../kernels/vectors/masks.js";
import { type AnyVector, gather, gatherVector } from "../../kernels/vectors/vector.js";
import { type DataType, INT } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { type Direction, RowOrder } from "../row-order.js";
import { TableBuilder } from "../table-builder.js";
import type { Accumulator } from "./accumulator.js";

/** The rows of a log, arranged by group. It lives in scratch memory. */
export interface GroupedRows {
  readonly groupCount: number;
  /** Each input's values, in the order that they came. */
  readonly columns: readonly Chunk[];
  readonly order: RowOrder;
  /** Int32s: group `g` has the positions of `order` from `offsets[g]` up to `offsets[g + 1]`. */
  readonly offsets: Address;
}

/** Keeps every row, for the aggregates that need a group's values of any type, in an order. */
export class RowLog implements Accumulator {
  static readonly keepsRows = true;
  private readonly rows: TableBuilder;
  private readonly owners: Growable;
  private groupCount = 0;

  constructor(
    private readonly query: Query,
    private readonly types: readonly DataType[],
  ) {
    this.rows = new TableBuilder(types);
    this.owners = new Growable(query.workspace, 4);
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
  }

  update(inputs: readonly AnyVector[], groups: Address, length: number): void {
    const { workspace } = this.query;
    const { rows, count } = selectionOf(workspace, rowsWithId(workspace, groups, length), length);
    this.owners.append(gather(workspace, 4, groups, rows, count), count);
    this.rows.append(
      count,
      inputs.map((input) => this.query.store(gatherVector(workspace, input, rows, count))),
    );
  }

  merge(source: this, into: Address): void {
    const { address, length } = source.owners;
    const inputs = source.columns().map((chunk, i) => this.query.load(this.types[i], chunk));
    this.update(inputs, gather(this.query.workspace, 4, into, address, length), length);
  }

  /** Arranges the rows by group, then by some of the inputs, then as they came. */
  arrange(keys: readonly (Direction & { readonly input: number })[] = []): GroupedRows {
    const { query, groupCount } = this;
    const { address, length } = this.owners;
    const columns = this.columns();
    const order = new RowOrder(query, length).thenBy(() => ({
      type: INT,
      length,
      values: address,
      validity: 0,
    }));
    for (const key of keys) order.thenBy(() => query.load(this.types[key.input], columns[key.input]), key);
    const offsets = query.workspace.scratch.take(groupCount + 1, 4);
    query.kernels.groupOffsets({ owners: address, count: length, groupCount, offsets });
    return { groupCount, columns, order, offsets };
  }

  private columns(): Chunk[] {
    return this.rows.toTable().columns.map(wholeColumn);
  }
}
