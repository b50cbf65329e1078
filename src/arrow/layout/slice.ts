import { skipBits } from "./bitmap.js";
import {
  type BytesChunk,
  type Chunk,
  type Column,
  type ForeignChunk,
  type ListChunk,
  stride,
  type Table,
} from "./chunk.js";

/** Consecutive rows of a chunk. Only a foreign chunk is copied, and a dictionary stays the same object. */
export function sliceChunk(chunk: Chunk | ForeignChunk, start: number, length: number): Chunk {
  if (chunk.layout === "foreign") return chunk.read(start, length);
  if (start === 0 && length === chunk.length) return chunk;
  const end = start + length;
  const validity = chunk.validity && skipBits(chunk.validity, start);
  switch (chunk.layout) {
    case "bits":
      return { layout: "bits", length, validity, values: skipBits(chunk.values, start) };
    case "fixed": {
      const values = chunk.values.subarray(start * stride(chunk), end * stride(chunk));
      return { layout: "fixed", length, validity, values };
    }
    case "bytes":
    case "list":
      return { ...chunk, length, validity, offsets: chunk.offsets.subarray(start, end + 1) };
    case "struct": {
      const members = chunk.members.map((member) => sliceChunk(member, start, length));
      return { layout: "struct", length, validity, members };
    }
    case "dictionary":
      return { ...chunk, length, validity, codes: chunk.codes.subarray(start, end) };
    case "opaque":
      return { layout: "opaque", length, validity, vector: chunk.vector?.slice(start, end) };
  }
}

/** The bytes from a chunk's first offset to its last, not copied. */
export function spannedBytes({ bytes, offsets, length }: BytesChunk): Uint8Array {
  return bytes.subarray(offsets[0], offsets[length]);
}

/** The items from a chunk's first offset to its last, not copied. */
export function spannedItems({ items, offsets, length }: ListChunk): Chunk {
  return sliceChunk(items, offsets[0], offsets[length] - offsets[0]);
}

/** Consecutive rows of a table. */
export function sliceTable({ columns }: Table, start: number, end: number): Table {
  const slice = ({ type, chunks }: Column): Column => {
    const parts: Chunk[] = [];
    let first = 0;
    for (const chunk of chunks) {
      const [from, to] = [Math.max(start, first), Math.min(end, first + chunk.length)];
      if (from < to) parts.push(sliceChunk(chunk, from - first, to - from));
      first += chunk.length;
    }
    return { type, chunks: parts };
  };
  return { length: end - start, columns: columns.map(slice) };
}
