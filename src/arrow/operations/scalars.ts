import { type DataType, innerTypes, itemType, type TypeOf } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Scalar } from "../../types/scalar.js";
import { typeName } from "../../types/type-string.js";
import { bitAt, bitmapOf, emptyBitmap, isValid, validityOf } from "../layout/bitmap.js";
import {
  type Chunk,
  type DictionaryChunk,
  type FixedArray,
  fixedArrayOf,
  type FixedValues,
  isWideDecimal,
} from "../layout/chunk.js";
import { offsetsOf } from "../layout/offsets.js";
import { opaqueText } from "./opaque-text.js";
import { forWebApis } from "../layout/shared.js";
import { spannedItems } from "../layout/slice.js";
import { compactDictionary, entryRows } from "./take.js";
import { decodeStrings, encodeStrings } from "../layout/utf8.js";

/** The value of every row. Bytes are views of the chunk's own, and an opaque value reads as its text. */
export function readScalars(type: DataType, chunk: Chunk): Scalar[] {
  const values = readIgnoringNulls(type, chunk);
  const { validity, length } = chunk;
  if (validity) for (let row = 0; row < length; row++) if (!bitAt(validity, row)) values[row] = null;
  return values;
}

function readIgnoringNulls(type: DataType, chunk: Chunk): Scalar[] {
  const { length } = chunk;
  switch (chunk.layout) {
    case "bits":
      return arrayOf(length, (row) => bitAt(chunk.values, row));
    case "fixed": {
      if (!isWideDecimal(type)) return readFixed(chunk.values);
      const words = chunk.values as BigInt64Array;
      return arrayOf(length, (row) => joinWords(words[2 * row], words[2 * row + 1]));
    }
    case "bytes": {
      if (type.kind === "string") return decodeStrings(chunk);
      return arrayOf(length, (row) =>
        forWebApis(chunk.bytes.subarray(chunk.offsets[row], chunk.offsets[row + 1])),
      );
    }
    case "list": {
      const { offsets } = chunk;
      const items = readScalars(itemType(type as TypeOf<"array" | "map">), spannedItems(chunk));
      return arrayOf(length, (row) => items.slice(offsets[row] - offsets[0], offsets[row + 1] - offsets[0]));
    }
    case "struct": {
      const members = innerTypes(type).map((inner, i) => readScalars(inner, chunk.members[i]));
      return arrayOf(length, (row) => members.map((values) => values[row]));
    }
    case "dictionary":
      return readDictionary(type, chunk);
    case "opaque":
      return arrayOf(length, (row) => opaqueText(chunk, row));
  }
}

function arrayOf(length: number, valueAt: (row: number) => Scalar): Scalar[] {
  const values = new Array<Scalar>(length);
  for (let row = 0; row < length; row++) values[row] = valueAt(row);
  return values;
}

function readFixed(source: FixedValues): Scalar[] {
  const values = new Array<Scalar>(source.length);
  for (let row = 0; row < source.length; row++) values[row] = source[row];
  return values;
}

function joinWords(low: bigint, high: bigint): bigint {
  return high === (low < 0n ? -1n : 0n) ? low : (high << 64n) | BigInt.asUintN(64, low);
}

function readDictionary(type: DataType, chunk: DictionaryChunk): Scalar[] {
  const { dictionary, length, validity } = chunk;
  if (dictionary.layout === "opaque") {
    const rows = entryRows(chunk);
    return arrayOf(length, (row) => (rows[row] < 0 ? null : opaqueText(dictionary, rows[row])));
  }
  const compact = compactDictionary(type, chunk);
  const entries = readScalars(type, compact.dictionary);
  return arrayOf(length, (row) => (isValid(validity, row) ? entries[compact.codes[row]] : null));
}

/** A chunk of values, in their type's plain layout. */
export function chunkOfScalars(type: DataType, values: readonly Scalar[]): Chunk {
  const { length } = values;
  if (type.kind === "void") {
    return { layout: "bits", length, validity: emptyBitmap(length), values: emptyBitmap(length) };
  }
  const validity = values.includes(null) ? validityOf(length, (row) => values[row] !== null) : undefined;
  switch (type.kind) {
    case "boolean":
      return { layout: "bits", length, validity, values: bitmapOf(length, (row) => values[row] === true) };
    case "string":
      return encodeStrings(values as (string | null)[], validity);
    case "binary": {
      const parts = values as (Uint8Array | null)[];
      const offsets = offsetsOf(length, (row) => parts[row]?.length ?? 0);
      const bytes = new Uint8Array(offsets[length]);
      parts.forEach((part, row) => part && bytes.set(part, offsets[row]));
      return { layout: "bytes", length, validity, offsets, bytes };
    }
    case "array":
    case "map": {
      const lists = values as (Scalar[] | null)[];
      const offsets = offsetsOf(length, (row) => lists[row]?.length ?? 0);
      const items: Scalar[] = [];
      for (const list of lists) if (list) for (const item of list) items.push(item);
      return { layout: "list", length, validity, offsets, items: chunkOfScalars(itemType(type), items) };
    }
    case "struct": {
      const structs = values as (Scalar[] | null)[];
      const members = type.members.map((member, i) =>
        chunkOfScalars(
          member.type,
          structs.map((struct) => struct && struct[i]),
        ),
      );
      return { layout: "struct", length, validity, members };
    }
    case "opaque":
      return opaqueNulls(type, values);
    default:
      return {
        layout: "fixed",
        length,
        validity,
        values: isWideDecimal(type)
          ? splitWords(values as (bigint | null)[])
          : packFixed(fixedArrayOf(type) as FixedArray, values),
      };
  }
}

function packFixed(Values: FixedArray, values: readonly Scalar[]): FixedValues {
  const packed = new Values(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== null) packed[row] = value as number | bigint;
  }
  return packed;
}

function splitWords(values: readonly (bigint | null)[]): BigInt64Array {
  const words = new BigInt64Array(2 * values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === null) continue;
    words[2 * row] = value;
    words[2 * row + 1] = value >> 64n;
  }
  return words;
}

/** An opaque value cannot be rebuilt from its text, so only NULLs will do. */
function opaqueNulls(type: DataType, values: readonly Scalar[]): Chunk {
  if (values.some((value) => value !== null)) {
    throw new SheafError(
      "UNSUPPORTED_DATATYPE",
      `Values of ${typeName(type)} can be selected and reordered, but not computed on. Convert them in Arrow first.`,
    );
  }
  const { length } = values;
  const dictionary: Chunk = { layout: "opaque", length: 0, validity: undefined };
  return {
    layout: "dictionary",
    length,
    validity: emptyBitmap(length),
    codes: new Int32Array(length),
    dictionary,
  };
}
