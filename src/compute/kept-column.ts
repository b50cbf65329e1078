import type { Chunk } from "../arrow/layout/chunk.js";
import { wholeColumn } from "../arrow/operations/concat.js";
import { byteLengthOf } from "../arrow/layout/size.js";
import { takeRows } from "../arrow/operations/take.js";
import type { Field } from "../expr/bound.js";
import { Storage } from "../kernels/codes.js";
import { Growable } from "../kernels/memory/growable.js";
import type { Address } from "../kernels/memory/heap.js";
import { Scratch } from "../kernels/memory/scratch.js";
import { rowsWithId, spelledOut } from "../kernels/vectors/masks.js";
import { checkedByteLength, storeInt32s } from "../kernels/vectors/store.js";
import {
  type AnyVector,
  gatherVector,
  type Mask,
  storageOf,
  type Vector,
  widthOf,
} from "../kernels/vectors/vector.js";
import { type DataType, isNested } from "../types/data-type.js";
import { type Batch, storeColumn } from "./batch.js";
import type { Query } from "./query.js";
import { TableBuilder } from "./table-builder.js";

/** Whether a type's values are kept on the host, since kernels could only move them as encoded bytes. */
export function staysOnHost(type: DataType): boolean {
  return isNested(type) || type.kind === "opaque";
}

/** A column that outlasts its batches, to be read in any order. Text stays as codes while it has one dictionary. */
export class KeptColumn {
  length = 0;
  private values: Growable | undefined;
  private validity: Growable | undefined;
  private dictionary: Chunk | undefined;
  /** The bytes that the views in `values` point to. */
  private readonly text: Scratch;
  /** The size of `text`, or of what is on the host. */
  private variableBytes = 0;
  private onHost: TableBuilder | undefined;
  private whole: Chunk | undefined;

  constructor(
    private readonly query: Query,
    private readonly type: DataType,
    private readonly expectedRows: number = 0,
  ) {
    this.text = new Scratch(query.workspace.heap, 0);
  }

  /** About how much memory the rows take. */
  get bytes(): number {
    return this.length * ((this.values?.width ?? 0) + (this.validity ? 1 : 0)) + this.variableBytes;
  }

  /** Adds a batch's values of a field. */
  append(batch: Batch, field: Field): void {
    if (staysOnHost(this.type)) {
      const chunk = storeColumn(this.query, batch, field);
      (this.onHost ??= new TableBuilder([this.type])).append(batch.length, [chunk]);
      this.variableBytes += byteLengthOf(chunk);
    } else this.appendVector(batch.vector(field));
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

  /** Every row, where it is kept. Unlike `all`, this takes no scratch memory. */
  contents(): AnyVector | Chunk {
    return this.values ? this.all() : this.wholeChunk();
  }

  /** The given Int32 rows. With `mayMiss`, row -1 gives NULL. */
  vector(rows: Address, count: number, mayMiss: boolean = false): AnyVector {
    const { workspace } = this.query;
    if (!this.values) return this.query.load(this.type, this.chunk(rows, count));
    const taken = gatherVector(workspace, this.all(), rows, count);
    return mayMiss && !taken.validity ? { ...taken, validity: rowsWithId(workspace, rows, count) } : taken;
  }

  /** As `vector`, on the host. */
  chunk(rows: Address, count: number): Chunk {
    const { query } = this;
    if (this.values) return query.workspace.scratch.scoped(() => query.store(this.vector(rows, count)));
    return takeRows(this.type, this.wholeChunk(), storeInt32s(query.workspace, rows, count));
  }

  /** Gives the memory back. The column must not be used again. */
  free(): void {
    for (const array of [this.values, this.validity]) array?.free();
    this.text.clear();
  }

  private appendVector(vector: AnyVector): void {
    const isText = storageOf(this.type) === Storage.Bytes;
    if (isText && !this.values) this.dictionary = vector.dictionary;
    if (this.dictionary && vector.dictionary !== this.dictionary) this.decode();
    if (this.dictionary && vector.dictionary) this.keep(vector.codes, 4, vector.length);
    else this.keepFlat((vector = this.query.flat(vector)));
    this.keepValidity(vector.validity, vector.length);
  }

  /** Replaces the codes so far with their text. */
  private decode(): void {
    const [flat, codes] = [this.query.flat(this.all()), this.values!];
    this.values = this.dictionary = undefined;
    this.keepFlat(flat);
    codes.free();
  }

  private keepFlat({ values, validity, length }: Vector): void {
    const { workspace, kernels } = this.query;
    if (storageOf(this.type) !== Storage.Bytes) return this.keep(values, widthOf(this.type), length);
    const size = checkedByteLength(kernels.totalViewLength({ views: values, validity, count: length }));
    const bytes = this.text.take(size, 1);
    const [offsets, views] = [workspace.scratch.take(length + 1, 4), workspace.scratch.take(length, 8)];
    kernels.viewsToOffsets({ views: values, validity, count: length, offsets, bytes });
    kernels.offsetsToViews({ offsets, bytes, count: length, views });
    this.variableBytes += size;
    this.keep(views, 8, length);
  }

  private keep(items: Address, width: number, count: number): void {
    (this.values ??= this.reserved(width)).append(items, count);
  }

  private keepValidity(mask: Mask, count: number): void {
    const { workspace } = this.query;
    if (mask && !this.validity) {
      (this.validity = this.reserved(1)).resize(this.length);
      workspace.fill(1, this.validity.address, this.length);
    }
    this.validity?.append(spelledOut(workspace, mask, count), count);
  }

  private reserved(width: number): Growable {
    const array = new Growable(this.query.workspace, width);
    array.reserve(this.expectedRows);
    return array;
  }

  private wholeChunk(): Chunk {
    this.whole ??= wholeColumn((this.onHost ?? new TableBuilder([this.type])).toTable().columns[0]);
    this.onHost = undefined;
    return this.whole;
  }
}
