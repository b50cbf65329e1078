import type { Chunk } from "../arrow/chunk.js";
import { wholeColumn } from "../arrow/concat.js";
import { takeRows } from "../arrow/take.js";
import { type Bound, type Field, fingerprint, newField } from "../expr/bound.js";
import { Storage } from "../kernels/codes.js";
import { Growable } from "../kernels/growable.js";
import type { Address } from "../kernels/heap.js";
import { rowsWithId, spelledOut, trueRows } from "../kernels/masks.js";
import { storeInt32s } from "../kernels/store.js";
import { type AnyVector, gatherVector, type Mask, sequence, storageOf, widthOf } from "../kernels/vector.js";
import { type DataType, isNested } from "../types/data-type.js";
import { type Batch, type Input, lazyBatch, type Task } from "./batch.js";
import type { Query } from "./query.js";
import { compile } from "./scalars/compile.js";
import { TableBuilder } from "./table-builder.js";

/** The most kernel memory that one operator's kept rows take. Past it they move to the host. */
const MOST_RESIDENT_BYTES = 1 << 30;

/**
 * A whole column, to be read in any order. Fixed-width values, and codes into one dictionary, stay in kernel memory,
 * which is reused from query to query. Anything else is kept on the host.
 */
export class KeptColumn {
  length = 0;
  private values: Growable | undefined;
  private validity: Growable | undefined;
  private dictionary: Chunk | undefined;
  private onHost: TableBuilder | undefined;
  private whole: Chunk | undefined;

  constructor(
    private readonly query: Query,
    private readonly type: DataType,
    private readonly expectedRows: number = 0,
    private readonly mostRows: number = Infinity,
  ) {}

  /** Adds a batch's values of a field. */
  append(batch: Batch, field: Field): void {
    const isText = storageOf(this.type) === Storage.Bytes;
    const mayStay = !this.onHost && !isNested(this.type) && this.length + batch.length <= this.mostRows;
    const vector = mayStay ? batch.vector(field) : undefined;
    if (vector && !isText)
      this.keep(this.query.flat(vector).values, this.query.flat(vector).validity, batch.length);
    else if (vector?.dictionary && vector.dictionary === (this.dictionary ??= vector.dictionary))
      this.keep(vector.codes, vector.validity, batch.length);
    else this.host().append(batch.length, [batch.chunk(field)]);
    this.length += batch.length;
  }

  /** Every row. */
  all(): AnyVector {
    const { type, length, values, dictionary } = this;
    if (!values) return this.query.load(type, this.wholeChunk());
    const validity = this.validity?.address ?? 0;
    return dictionary
      ? { type, length, validity, codes: values.address, dictionary }
      : { type, length, validity, values: values.address };
  }

  /** The given Int32 rows. With `mayMiss`, row -1 gives NULL. */
  vector(rows: Address, count: number, mayMiss: boolean = false): AnyVector {
    const { workspace } = this.query;
    if (!this.values) return this.query.load(this.type, this.chunk(rows, count));
    const taken = gatherVector(workspace, this.all(), rows, count);
    return mayMiss && !taken.validity ? { ...taken, validity: rowsWithId(workspace, rows, count) } : taken;
  }

  /** As `vector`, on the host. */
  chunk(rows: Address, count: number, mayMiss: boolean = false): Chunk {
    const { query } = this;
    if (this.values)
      return query.workspace.scratch.scoped(() => query.store(this.vector(rows, count, mayMiss)));
    return takeRows(this.type, this.wholeChunk(), storeInt32s(query.workspace, rows, count));
  }

  /** Gives the memory back. */
  free(): void {
    for (const array of [this.values, this.validity]) array?.free();
    this.values = this.validity = undefined;
  }

  private keep(values: Address, validity: Mask, count: number): void {
    const { workspace } = this.query;
    const reserved = (width: number): Growable => {
      const array = new Growable(workspace, width);
      array.reserve(Math.min(this.expectedRows, this.mostRows));
      return array;
    };
    (this.values ??= reserved(this.dictionary ? 4 : widthOf(this.type))).append(values, count);
    if (validity && !this.validity) {
      (this.validity = reserved(1)).resize(this.length);
      workspace.bytes.fill(1, this.validity.address, this.validity.end);
    }
    this.validity?.append(spelledOut(workspace, validity, count), count);
  }

  private host(): TableBuilder {
    if (this.onHost) return this.onHost;
    const builder = new TableBuilder([this.type]);
    if (this.values) builder.append(this.length, [this.query.store(this.all())]);
    this.free();
    return (this.onHost = builder);
  }

  private wholeChunk(): Chunk {
    if (!this.whole) [this.whole, this.onHost] = [wholeColumn(this.host().toTable().columns[0]), undefined];
    return this.whole;
  }
}

/** All of an operator's input, and some expressions over it, to be read in any order. */
export class KeptRows {
  length = 0;
  private readonly columns = new Map<string, KeptColumn>();

  constructor(
    private readonly query: Query,
    private readonly fields: readonly Field[],
    expectedRows: number,
  ) {
    const budget = Math.min(MOST_RESIDENT_BYTES, query.settings.memoryLimit / 4);
    const mostRows = Math.floor(budget / fields.reduce((bytes, { type }) => bytes + widthOf(type) + 1, 1));
    for (const field of fields)
      this.columns.set(fingerprint(field), new KeptColumn(query, field.type, expectedRows, mostRows));
  }

  /** Reads an input to its end, and keeps some of its fields. */
  static *of(query: Query, input: Input, fields: readonly Field[]): Task<KeptRows> {
    const rows = new KeptRows(query, fields, input.expectedRows);
    yield* input.feed((batch) => {
      rows.append(batch);
      return true;
    });
    return rows;
  }

  /** Adds a batch. */
  append(batch: Batch): void {
    for (const field of this.fields) this.column(field).append(batch, field);
    this.length += batch.length;
  }

  /** A field, or an expression, which is computed when first asked for and only for the rows that pass `filter`. */
  column(value: Bound, filter?: Bound): KeptColumn {
    const key = fingerprint(value) + (filter && value.kind !== "field" ? ` ${fingerprint(filter)}` : "");
    if (!this.columns.has(key)) this.columns.set(key, this.compute(value, filter));
    return this.columns.get(key)!;
  }

  /** The given Int32 rows as a batch. With `mayMiss`, row -1 gives NULLs. */
  batch(rows: Address, count: number, mayMiss: boolean = false): Batch {
    return lazyBatch(
      this.query,
      count,
      (field) => this.column(field).vector(rows, count, mayMiss),
      (field) => this.column(field).chunk(rows, count, mayMiss),
    );
  }

  /** Gives the memory back. */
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
