import type { Vector as ArrowVector } from "apache-arrow";
import type { DataType, Kind } from "../../types/data-type.js";

/** Bits in Arrow's order, from bit `offset` on. */
export interface Bitmap {
  readonly bytes: Uint8Array;
  readonly offset: number;
}

interface Rows {
  readonly length: number;
  /** A set bit for each row that has a value. Absent when no row is NULL. */
  readonly validity: Bitmap | undefined;
}

/** The values of a fixed-width type. A wide decimal takes two words, the low one first. */
export type FixedValues = Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

/** Positions in a dictionary. Those of NULL rows may be anything. */
export type Codes = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array;

/** Booleans. `void` uses this layout too, with every row NULL. */
export interface BitsChunk extends Rows {
  readonly layout: "bits";
  readonly values: Bitmap;
}

/** Numbers, decimals, dates, timestamps and intervals, in the array that `fixedArrayOf` names. */
export interface FixedChunk extends Rows {
  readonly layout: "fixed";
  readonly values: FixedValues;
}

/** UTF-8 text or bytes: row `i` is `bytes` from `offsets[i]` up to `offsets[i + 1]`. */
export interface BytesChunk extends Rows {
  readonly layout: "bytes";
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

/** Arrays, and maps as arrays of pairs: row `i` is `items` from `offsets[i]` up to `offsets[i + 1]`. */
export interface ListChunk extends Rows {
  readonly layout: "list";
  readonly offsets: Int32Array;
  readonly items: Chunk;
}

/** Structs: one chunk of the same length for each member. */
export interface StructChunk extends Rows {
  readonly layout: "struct";
  readonly members: readonly Chunk[];
}

/** Rows that point into a dictionary of any type. `validity` already covers the NULLs among its entries. */
export interface DictionaryChunk extends Rows {
  readonly layout: "dictionary";
  readonly codes: Codes;
  readonly dictionary: Chunk;
}

/** Values of an Arrow type that no kernel knows. Always the dictionary of a `DictionaryChunk`. */
export interface OpaqueChunk extends Rows {
  readonly layout: "opaque";
  /** Absent only where there are no rows. */
  readonly vector?: ArrowVector;
}

/** Consecutive rows of one column, in one of the few Arrow layouts that the engine reads. Never changed. */
export type Chunk =
  BitsChunk | FixedChunk | BytesChunk | ListChunk | StructChunk | DictionaryChunk | OpaqueChunk;

/** Rows in any other Arrow layout. They stay in their buffers, and are converted a slice at a time. */
export interface ForeignChunk {
  readonly layout: "foreign";
  readonly length: number;
  read(start: number, length: number): Chunk;
}

/** A whole column. Columns of one table may break into chunks at different rows. */
export interface Column {
  readonly type: DataType;
  readonly chunks: readonly (Chunk | ForeignChunk)[];
}

/** Columns of equal length. Their names belong to the plan. */
export interface Table {
  readonly length: number;
  readonly columns: readonly Column[];
}

/** The constructor of a `FixedValues`. */
export interface FixedArray {
  new (length: number): FixedValues;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): FixedValues;
  readonly BYTES_PER_ELEMENT: number;
}

const FIXED_ARRAYS: Partial<Record<Kind, FixedArray>> = {
  tinyint: Int8Array,
  smallint: Int16Array,
  int: Int32Array,
  bigint: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
  decimal: BigInt64Array,
  date: Int32Array,
  timestamp: BigInt64Array,
  timestamp_ntz: BigInt64Array,
  "interval year to month": Int32Array,
  "interval day to second": BigInt64Array,
};

/** The typed array that holds a fixed-width type, or undefined for any other type. */
export function fixedArrayOf(type: DataType): FixedArray | undefined {
  return FIXED_ARRAYS[type.kind];
}

/** The most digits of a decimal that is held in one 64-bit word. */
export const MOST_NARROW_DIGITS = 18;

/** Whether a type is a decimal that takes two words. A narrower one lies in memory just as a bigint does. */
export function isWideDecimal(type: DataType): boolean {
  return type.kind === "decimal" && type.precision > MOST_NARROW_DIGITS;
}

/** The narrowest array that holds positions in a dictionary of that many entries. */
export function codeArrayFor(entries: number): typeof Uint8Array | typeof Uint16Array | typeof Int32Array {
  return entries <= 2 ** 8 ? Uint8Array : entries <= 2 ** 16 ? Uint16Array : Int32Array;
}

/** How many elements of its typed array each row takes. */
export function stride(chunk: FixedChunk): number {
  return chunk.length === 0 ? 1 : chunk.values.length / chunk.length;
}

/** The bytes under a typed array, not copied. */
export function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** The most bytes or items that one chunk's 32-bit offsets reach. */
export const MAX_OFFSET = 2 ** 31 - 1;
