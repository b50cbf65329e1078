import type { Chunk } from "./chunk.js";
import { spannedItems } from "./slice.js";

/** About how much memory a chunk's rows take. A dictionary, which other chunks may share, does not count. */
export function byteLengthOf(chunk: Chunk): number {
  const { length } = chunk;
  switch (chunk.layout) {
    case "fixed":
      return chunk.values.byteLength;
    case "bytes":
      return 4 * length + chunk.offsets[length] - chunk.offsets[0];
    case "list":
      return 4 * length + byteLengthOf(spannedItems(chunk));
    case "struct":
      return chunk.members.reduce((total, member) => total + byteLengthOf(member), 0);
    case "dictionary":
      return chunk.codes.byteLength;
    case "bits":
    case "opaque":
      return Math.ceil(length / 8);
  }
}
