// A block is some rows in a store, column by column and much as kernels have them, so that any range of its rows comes
// back with one copy for each column, from memory or from disk. It is plain data, and holds no names: whoever reads it
// knows its fields by position.
import { isPlainChunk, shareColumn } from "../../arrow/layout/shared.js";
import { byteLengthOf } from "../../arrow/layout/size.js";
import type { Batch } from "../../compute/batch.js";
import { staysOnHost } from "../../compute/kept-column.js";
import type { Field } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { isFull } from "../../kernels/vectors/masks.js";
import { checkedByteLength } from "../../kernels/vectors/store.js";
import { type AnyVector, storageOf, widthOf } from "../../kernels/vectors/vector.js";
import { hasOpaque, isNested } from "../../types/data-type.js";
import { putBytes, reserve, type RowStore, type Stored } from "./row-store.js";
import { type SentChunk, type Thread, toSent } from "./thread.js";

/** Values, or codes into one of the run's dictionaries. Text is Int32 offsets into `text`. Validity is a byte a row. */
export interface FlatColumn {
  readonly values: Stored;
  readonly validity: Stored | undefined;
  readonly text?: Stored;
  readonly dictionary?: number;
}

/** A column in a store, or left on the host: as nested values are, and rows of an input that no operator has changed. */
export type StoredColumn = FlatColumn | SentChunk;

/** Some rows in a store. */
export interface Block {
  readonly length: number;
  /** About how much kernel memory they take. */
  readonly bytes: number;
  readonly columns: readonly StoredColumn[];
}

/** Consecutive rows of a block. */
export interface Slice<Of extends Block = Block> {
  readonly block: Of;
  readonly start: number;
  readonly end: number;
}

/** All of a block. */
export function wholeBlock<Of extends Block>(block: Of): Slice<Of> {
  return { block, start: 0, end: block.length };
}

/** How many rows some slices have, and about how many bytes. */
export function sizeOfSlices(slices: readonly Slice[]): { rows: number; bytes: number } {
  let [rows, bytes] = [0, 0];
  for (const { block, start, end } of slices) {
    rows += end - start;
    bytes += ((end - start) / block.length) * block.bytes;
  }
  return { rows, bytes };
}

/** Puts a batch in a store. With `borrows`, what the batch has on the host is an input's, and outlasts the run. */
export function writeBlock(
  thread: Thread,
  store: RowStore,
  batch: Batch,
  fields: readonly Field[],
  borrows: boolean = false,
): Block {
  const writer = new BlockWriter(thread, store);
  const { scratch } = thread.query.workspace;
  const columns = fields.map((field) => scratch.scoped(() => writer.write(batch, field, borrows)));
  return { length: batch.length, bytes: writer.bytes, columns };
}

class BlockWriter {
  bytes = 0;

  constructor(
    private readonly thread: Thread,
    private readonly store: RowStore,
  ) {}

  write(batch: Batch, field: Field, borrows: boolean): StoredColumn {
    const { thread } = this;
    const borrowed = borrows ? batch.onHost(field) : undefined;
    if (borrowed && (borrowed.layout !== "dictionary" || thread.dictionaries.includes(borrowed.dictionary))) {
      this.bytes += Math.max(byteLengthOf(borrowed), 4 * batch.length);
      return toSent(thread, borrowed);
    }
    const vector = batch.vector(field);
    return (staysOnHost(field.type) && this.keepOnHost(vector)) || this.put(vector);
  }

  private keepOnHost(vector: AnyVector): SentChunk | undefined {
    const { query, budget, seat } = this.thread;
    const column = { type: vector.type, chunks: [query.store(vector)] };
    const size = byteLengthOf(column.chunks[0]);
    // Values that no kernel knows have no form on disk, but only their codes are kept.
    const isPlain = isPlainChunk(column.chunks[0]) && !hasOpaque(vector.type);
    if (isPlain && !reserve(this.store, size, seat === 0)) return undefined;
    if (isPlain && budget.threads > 1) shareColumn(column);
    this.bytes += size;
    return { chunk: column.chunks[0] };
  }

  private put(given: AnyVector): FlatColumn {
    const { query, dictionaries } = this.thread;
    const { workspace, kernels } = query;
    const { type, length } = given;
    const isText = storageOf(type) === Storage.Bytes;
    const dictionary =
      isText && !isNested(type) && given.dictionary ? dictionaries.indexOf(given.dictionary) : -1;
    const vector = dictionary < 0 ? query.flat(given) : given;
    const validity = isFull(workspace, vector.validity, length)
      ? undefined
      : this.stored(vector.validity, length);
    if (vector.dictionary) return { values: this.stored(vector.codes, 4 * length), validity, dictionary };
    if (!isText) return { values: this.stored(vector.values, widthOf(type) * length), validity };
    const size = checkedByteLength(
      kernels.totalViewLength({ views: vector.values, validity: vector.validity, count: length }),
    );
    const [offsets, text] = [workspace.scratch.take(length + 1, 4), workspace.scratch.take(size, 1)];
    kernels.viewsToOffsets({
      views: vector.values,
      validity: vector.validity,
      count: length,
      offsets,
      bytes: text,
    });
    this.bytes += 4 * length;
    return { values: this.stored(offsets, 4 * (length + 1)), validity, text: this.stored(text, size) };
  }

  private stored(address: Address, size: number): Stored {
    const { query, seat } = this.thread;
    this.bytes += size;
    return putBytes(this.store, query.workspace.bytes.subarray(address, address + size), seat === 0);
  }
}
