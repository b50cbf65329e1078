import { type DataType, innerTypes, itemType, type Member, type TypeOf } from "../../types/data-type.js";
import { internalError } from "../../types/errors.js";
import { copyBits, emptyBitmap } from "../layout/bitmap.js";
import {
  type Bitmap,
  type BitsChunk,
  type BytesChunk,
  bytesOf,
  type Chunk,
  type Codes,
  type Column,
  type DictionaryChunk,
  type FixedChunk,
  type FixedValues,
  type ListChunk,
  type OpaqueChunk,
  type StructChunk,
  type Table,
} from "../layout/chunk.js";
import { checkReach } from "../layout/offsets.js";
import { chunkOfScalars } from "./scalars.js";
import { sliceChunk, spannedBytes, spannedItems } from "../layout/slice.js";
import { decodeDictionary } from "./take.js";

/** All the rows of a column as one chunk. */
export function wholeColumn({ type, chunks }: Column): Chunk {
  return concatChunks(
    type,
    chunks.map((chunk) => sliceChunk(chunk, 0, chunk.length)),
  );
}

/** The rows of several chunks as one. A dictionary that they all share is kept, and any other is decoded. */
export function concatChunks(type: DataType, chunks: readonly Chunk[]): Chunk {
  const filled = chunks.filter((chunk) => chunk.length > 0);
  if (filled.length <= 1) return filled[0] ?? chunks[0] ?? chunkOfScalars(type, []);
  const [first] = filled;
  const shared =
    first.layout === "dictionary" &&
    filled.every((chunk) => chunk.layout === "dictionary" && chunk.dictionary === first.dictionary);
  return concatAlike(type, shared ? filled : filled.map((chunk) => decodeDictionary(type, chunk)));
}

function concatAlike(type: DataType, chunks: readonly Chunk[]): Chunk {
  const { layout } = chunks[0];
  if (chunks.some((chunk) => chunk.layout !== layout)) {
    throw internalError(`The chunks of one ${type.kind} column have different layouts`);
  }
  const length = totalLength(chunks);
  const validity = chunks.some((chunk) => chunk.validity)
    ? concatBits(chunks, (chunk) => chunk.validity)
    : undefined;
  switch (layout) {
    case "bits":
      return { layout, length, validity, values: concatBits(chunks as BitsChunk[], (chunk) => chunk.values) };
    case "fixed":
      return {
        layout,
        length,
        validity,
        values: concatArrays((chunks as FixedChunk[]).map((chunk) => chunk.values)),
      };
    case "bytes": {
      const offsets = concatOffsets(chunks as BytesChunk[]);
      return {
        layout,
        length,
        validity,
        offsets,
        bytes: concatArrays((chunks as BytesChunk[]).map(spannedBytes)),
      };
    }
    case "list": {
      const offsets = concatOffsets(chunks as ListChunk[]);
      const items = concatChunks(
        itemType(type as TypeOf<"array" | "map">),
        (chunks as ListChunk[]).map(spannedItems),
      );
      return { layout, length, validity, offsets, items };
    }
    case "struct": {
      const members = innerTypes(type).map((inner, i) =>
        concatChunks(
          inner,
          (chunks as StructChunk[]).map((chunk) => chunk.members[i]),
        ),
      );
      return { layout, length, validity, members };
    }
    case "dictionary":
      return { layout, length, validity, ...concatCodes(type, chunks as DictionaryChunk[]) };
    case "opaque": {
      const [first, ...rest] = (chunks as OpaqueChunk[]).map((chunk) => chunk.vector!);
      return { layout, length, validity, vector: first.concat(...rest) };
    }
  }
}

function totalLength(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((total, part) => total + part.length, 0);
}

function concatBits<C extends Chunk>(chunks: readonly C[], bitsOf: (chunk: C) => Bitmap | undefined): Bitmap {
  const joined = emptyBitmap(totalLength(chunks));
  let at = 0;
  for (const chunk of chunks) {
    copyBits(bitsOf(chunk), chunk.length, joined, at);
    at += chunk.length;
  }
  return joined;
}

/** Typed arrays of one kind, end to end. */
function concatArrays<T extends FixedValues | Codes>(parts: readonly T[]): T {
  const joined = new (parts[0].constructor as new (length: number) => T)(totalLength(parts));
  const bytes = bytesOf(joined);
  let at = 0;
  for (const part of parts) {
    bytes.set(bytesOf(part), at);
    at += part.byteLength;
  }
  return joined;
}

function concatOffsets(chunks: readonly (BytesChunk | ListChunk)[]): Int32Array {
  checkReach(chunks.reduce((total, { offsets, length }) => total + offsets[length] - offsets[0], 0));
  const joined = new Int32Array(totalLength(chunks) + 1);
  let at = 0;
  for (const { offsets, length } of chunks) {
    const shift = joined[at] - offsets[0];
    for (let row = 1; row <= length; row++) joined[at + row] = offsets[row] + shift;
    at += length;
  }
  return joined;
}

/** Lays the distinct dictionaries end to end, and moves each chunk's codes along with its own. */
function concatCodes(
  type: DataType,
  chunks: readonly DictionaryChunk[],
): { codes: Codes; dictionary: Chunk } {
  const starts = new Map<Chunk, number>();
  let entries = 0;
  for (const { dictionary } of chunks) {
    if (starts.has(dictionary)) continue;
    starts.set(dictionary, entries);
    entries += dictionary.length;
  }
  const dictionary = concatChunks(type, [...starts.keys()]);
  const parts = chunks.map((chunk) => chunk.codes);
  if (starts.size === 1 && parts.every((part) => part.constructor === parts[0].constructor)) {
    return { codes: concatArrays(parts), dictionary };
  }
  const codes = new Int32Array(totalLength(chunks));
  let at = 0;
  for (const chunk of chunks) {
    const start = starts.get(chunk.dictionary) ?? 0;
    codes.set(chunk.codes, at);
    if (start > 0) for (let row = at; row < at + chunk.length; row++) codes[row] += start;
    at += chunk.length;
  }
  return { codes, dictionary };
}

/** The rows of one or more tables in turn. Nothing is copied. */
export function concatTables(tables: readonly Table[]): Table {
  return {
    length: totalLength(tables),
    columns: tables[0].columns.map(({ type }, i) => ({
      type,
      chunks: tables.flatMap(({ columns }) => columns[i].chunks),
    })),
  };
}

/** As `concatTables`, for tables that have yet to come. There may be none. */
export async function gatherTables(columns: readonly Member[], parts: AsyncIterable<Table>): Promise<Table> {
  const tables: Table[] = [{ length: 0, columns: columns.map(({ type }) => ({ type, chunks: [] })) }];
  for await (const table of parts) if (table.length > 0) tables.push(table);
  return concatTables(tables);
}
