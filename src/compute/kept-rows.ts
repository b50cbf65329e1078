import { type Bound, type Field, fingerprint, newField } from "../expr/bound.js";
import type { Address } from "../kernels/memory/heap.js";
import { trueRows } from "../kernels/vectors/masks.js";
import { sequence } from "../kernels/vectors/vector.js";
import { type Batch, lazyBatch } from "./batch.js";
import { KeptColumn } from "./kept-column.js";
import type { Query } from "./query.js";
import { compile } from "./scalars/compile.js";

/** Rows that outlast their batches, and some expressions over them, to be read in any order. */
export class KeptRows {
  length = 0;
  private readonly columns = new Map<string, KeptColumn>();

  constructor(
    private readonly query: Query,
    readonly fields: readonly Field[],
    expectedRows: number = 0,
  ) {
    for (const field of fields)
      this.columns.set(fingerprint(field), new KeptColumn(query, field.type, expectedRows));
  }

  /** About how much memory the rows take. */
  get bytes(): number {
    let total = 0;
    for (const { bytes } of this.columns.values()) total += bytes;
    return total;
  }

  /** Adds a batch. */
  append(batch: Batch): void {
    const { scratch } = this.query.workspace;
    for (const field of this.fields) {
      const column = this.column(field);
      // A field may be listed twice.
      if (column.length === this.length) scratch.scoped(() => column.append(batch, field));
    }
    this.length += batch.length;
  }

  /** A field, or an expression, which is computed when first asked for and only for the rows that pass `filter`. */
  column(value: Bound, filter?: Bound): KeptColumn {
    const key = fingerprint(value) + (filter && value.kind !== "field" ? ` ${fingerprint(filter)}` : "");
    if (!this.columns.has(key)) this.columns.set(key, this.compute(value, filter));
    return this.columns.get(key)!;
  }

  /** Every row as one batch. Nothing is copied. */
  all(): Batch {
    return lazyBatch(this.query, this.length, (field) => this.column(field).all());
  }

  /** The given Int32 rows as a batch. With `mayMiss`, row -1 gives NULLs. */
  batch(rows: Address, count: number, mayMiss: boolean = false): Batch {
    return lazyBatch(this.query, count, (field) => this.column(field).vector(rows, count, mayMiss));
  }

  /** Gives the memory back. The rows must not be used again. */
  free(): void {
    for (const column of this.columns.values()) column.free();
  }

  private compute(value: Bound, filter: Bound | undefined): KeptColumn {
    const { query, length } = this;
    const { workspace, settings } = query;
    const [evaluate, guard] = [compile(value, query), filter && compile(filter, query)];
    const [column, field] = [new KeptColumn(query, value.type, length), newField("", value.type)];
    for (let start = 0; start < length; start += settings.tuning.batchRows) {
      workspace.scratch.scoped(() => {
        const count = Math.min(settings.tuning.batchRows, length - start);
        const batch = this.batch(sequence(workspace, count, start), count);
        const active = guard ? trueRows(workspace, query.flat(guard(batch, 0))) : 0;
        column.append(
          lazyBatch(query, count, () => evaluate(batch, active)),
          field,
        );
      });
    }
    return column;
  }
}
