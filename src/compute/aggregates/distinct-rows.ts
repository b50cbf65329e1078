import { type Field, newField } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { isFull, rowsWithId, selectionOf } from "../../kernels/vectors/masks.js";
import { type AnyVector, gather, gatherVector } from "../../kernels/vectors/vector.js";
import { type DataType, INT } from "../../types/data-type.js";
import { type Batch, lazyBatch } from "../batch.js";
import { KeyTable } from "../keys/key-table.js";
import type { Query } from "../query.js";
import type { Accumulator } from "./accumulator.js";

/** Keeps the different rows of each group, in the order that they first came. */
export class DistinctRows implements Accumulator {
  static readonly keepsRows = true;
  /** The inputs' columns in the batches of `replay`. */
  readonly fields: readonly Field[];
  /** The group is the first key. */
  private readonly table: KeyTable;

  constructor(
    private readonly query: Query,
    types: readonly DataType[],
  ) {
    this.fields = types.map((type) => newField("distinct value", type));
    this.table = new KeyTable(query, [INT, ...types]);
  }

  resize(): void {}

  update(inputs: readonly AnyVector[], groups: Address, length: number): void {
    const { workspace } = this.query;
    const keys: AnyVector[] = [{ type: INT, length, values: groups, validity: 0 }, ...inputs];
    const counted = rowsWithId(workspace, groups, length);
    if (isFull(workspace, counted, length)) return this.table.add(keys, length);
    const { rows, count } = selectionOf(workspace, counted, length);
    if (count > 0)
      this.table.add(
        keys.map((key) => gatherVector(workspace, key, rows, count)),
        count,
      );
  }

  merge(source: this, into: Address): void {
    source.replay((batch, groups) => {
      const inputs = source.fields.map((field) => batch.vector(field));
      this.update(inputs, gather(this.query.workspace, 4, into, groups, batch.length), batch.length);
    });
  }

  /** Hands over the different rows, a batch at a time, each with its Int32 group. */
  replay(take: (batch: Batch, groups: Address) => void): void {
    const { query, table, fields } = this;
    const { batchRows } = query.settings.tuning;
    for (let start = 0; start < table.size; start += batchRows) {
      const length = Math.min(batchRows, table.size - start);
      query.workspace.scratch.scoped(() => {
        const batch = lazyBatch(query, length, (field) =>
          table.column(1 + fields.indexOf(field), start, length),
        );
        take(batch, query.flat(table.column(0, start, length)).values);
      });
    }
  }
}
