import { type Data, type Dictionary, Type, type Vector } from "apache-arrow";
import { type DataType, innerTypes, itemType, nullable } from "../../types/data-type.js";
import { formatType } from "../../types/type-string.js";
import { foreignChunk, type Imported, malformed, validityOfData } from "./arrow-data.js";
import { bitAt, emptyBitmap, firstNull, isValid, validityOf } from "../layout/bitmap.js";
import { type Bitmap, bytesOf, type Chunk, type Codes } from "../layout/chunk.js";
import { concatChunks, wholeColumn } from "../operations/concat.js";
import { halvesOf, numberAt } from "../layout/halves.js";
import { importFixed } from "./import-fixed.js";
import { importBytes, importList } from "./import-spans.js";
import { chunkOfScalars } from "../operations/scalars.js";
import { sliceChunk } from "../layout/slice.js";
import { decodeDictionary, takeRows } from "../operations/take.js";

/** The dictionaries imported so far from one source, by Arrow object and then by type. */
export type Dictionaries = Map<Data | Vector, Map<string, Chunk>>;

/** Checks one piece of Arrow data, and reads it in place as the type that `importType` gave it. */
export function importData(type: DataType, data: Data, dictionaries: Dictionaries): Imported {
  if (type.kind === "void") return nullChunk(type, data.length);
  if (data.length === 0 || rowsStored(data) < data.length) return importShort(type, data, dictionaries);
  if (data.typeId === Type.Dictionary) return importDictionary(type, data, dictionaries);
  switch (type.kind) {
    case "boolean": {
      const values = { bytes: bytesOf(data.values), offset: data.offset };
      return { layout: "bits", length: data.length, validity: validityOfData(data), values };
    }
    case "string":
    case "binary":
      return importBytes(data);
    case "array":
      return importList(data, importData(type.element, data.children[0], dictionaries));
    case "map": {
      const [pairs] = data.children;
      if (pairs.nullCount > 0 || pairs.children[0]?.nullCount > 0) throw malformed("a map has a NULL key");
      return importList(data, importData(itemType(type), pairs, dictionaries));
    }
    case "struct":
      return importStruct(
        data,
        innerTypes(type).map((inner, i) => importData(inner, data.children[i], dictionaries)),
      );
    default:
      return importFixed(type, data);
  }
}

function nullChunk(type: DataType, length: number): Chunk {
  if (type.kind === "void")
    return { layout: "bits", length, validity: emptyBitmap(length), values: emptyBitmap(length) };
  return takeRows(type, chunkOfScalars(type, []), new Int32Array(length).fill(-1));
}

/** How many rows the buffers have room for. */
function rowsStored({ type, values, valueOffsets, children, stride, offset }: Data): number {
  switch (type.typeId) {
    case Type.Bool:
      return 8 * (values?.length ?? 0) - offset;
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
      return (valueOffsets?.length ?? 0) - 1;
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return children[0] ? (valueOffsets?.length ?? 0) - 1 : 0;
    case Type.FixedSizeList:
      return !children[0] ? 0 : stride === 0 ? Infinity : children[0].length / stride;
    case Type.Struct:
      return Math.min(...type.children.map((_: unknown, i: number) => children[i]?.length ?? 0));
    default:
      return stride === 0 ? Infinity : (values?.length ?? 0) / stride;
  }
}

/** How many rows are left without the NULLs at the end, for which apache-arrow leaves no room when it pads a column. */
export function filledRows(data: Data): number {
  const validity = validityOfData(data);
  let filled = data.length;
  while (filled > 0 && !isValid(validity, filled - 1)) filled--;
  if (filled > 0 && rowsStored(data) < filled)
    throw malformed(`its buffers are too short for ${data.length} rows`);
  return filled;
}

function importShort(type: DataType, data: Data, dictionaries: Dictionaries): Chunk {
  const filled = filledRows(data);
  if (filled === 0) return nullChunk(type, data.length);
  const head = sliceChunk(importData(type, data.slice(0, filled), dictionaries), 0, filled);
  return concatChunks(type, [head, nullChunk(type, data.length - filled)]);
}

function importStruct(data: Data, members: readonly Imported[]): Imported {
  const convert = (start: number, length: number, validity: Bitmap | undefined): Chunk => ({
    layout: "struct",
    length,
    validity,
    members: members.map((member) => sliceChunk(member, start, length)),
  });
  return members.some((member) => member.layout === "foreign")
    ? foreignChunk(data.length, validityOfData(data), convert)
    : convert(0, data.length, validityOfData(data));
}

function importDictionary(type: DataType, data: Data, dictionaries: Dictionaries): Imported {
  const dictionary = importEntries(type, data.dictionary, dictionaries);
  checkIndices(data, dictionary.length);
  const { codes, step } = codesOf(data);
  const own = validityOfData(data);
  const entries = dictionary.validity;
  const validity =
    entries && firstNull(entries, dictionary.length) >= 0
      ? validityOf(data.length, (row) => isValid(own, row) && bitAt(entries, codes[step * row]))
      : own;
  if (step === 1)
    return {
      layout: "dictionary",
      length: data.length,
      validity,
      codes: codes.subarray(0, data.length),
      dictionary,
    };
  return foreignChunk(data.length, validity, (start, length, validity) => {
    const narrow = new Int32Array(length);
    for (let row = 0; row < length; row++) narrow[row] = codes[2 * (start + row)];
    return { layout: "dictionary", length, validity, codes: narrow, dictionary };
  });
}

function importEntries(type: DataType, vector: Vector | undefined, dictionaries: Dictionaries): Chunk {
  if (!vector) throw malformed("its dictionary is missing");
  const source = vector.data.length === 1 ? vector.data[0] : vector;
  const byType = dictionaries.get(source) ?? new Map<string, Chunk>();
  const key = formatType(nullable(type));
  const entries =
    byType.get(key) ??
    decodeDictionary(
      type,
      wholeColumn({ type, chunks: vector.data.map((data) => importData(type, data, dictionaries)) }),
    );
  dictionaries.set(source, byType.set(key, entries));
  return entries;
}

/** Indices of 32 bits or more are seen as halves: one that is in range reads the same, signed or not. */
function codesOf({ type, values }: Data): { codes: Codes; step: 1 | 2 } {
  const { bitWidth, isSigned } = (type as Dictionary).indices as { bitWidth: number; isSigned: boolean };
  if (bitWidth >= 32) return { codes: halvesOf(values), step: bitWidth === 64 ? 2 : 1 };
  const { buffer, byteOffset, byteLength } = values as ArrayBufferView<ArrayBuffer>;
  const [Signed, Unsigned] = bitWidth === 8 ? [Int8Array, Uint8Array] : [Int16Array, Uint16Array];
  return {
    codes: new (isSigned ? Signed : Unsigned)(buffer, byteOffset, (8 * byteLength) / bitWidth),
    step: 1,
  };
}

/** Narrow indices are widened this many at a time, so that one loop sees one kind of array. */
const BLOCK_ROWS = 4096;

/** Refuses a dictionary's index that has no entry. */
export function checkIndices(data: Data, entries: number): void {
  const { codes, step } = codesOf(data);
  const { length } = data;
  const validity = validityOfData(data);
  const check = (index: number, row: number): void => {
    if ((index >= 0 && index < entries) || !isValid(validity, row)) return;
    throw malformed(`the index ${index} is outside its dictionary of ${entries} entries`);
  };
  if (step === 2) {
    for (let row = 0; row < length; row++) check(numberAt(codes as Int32Array, row), row);
    return;
  }
  const block = new Int32Array(Math.min(length, BLOCK_ROWS));
  for (let start = 0; start < length; start += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, length - start);
    block.set(codes.subarray(start, start + count));
    if (!allBelow(block, count, entries)) for (let i = 0; i < count; i++) check(block[i], start + i);
  }
}

function allBelow(codes: Int32Array, count: number, limit: number): boolean {
  for (let i = 0; i < count; i++) if (codes[i] >>> 0 >= limit) return false;
  return true;
}
