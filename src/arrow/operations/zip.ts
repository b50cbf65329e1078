import type { DataType } from "../../types/data-type.js";
import { isValid } from "../layout/bitmap.js";
import type { Bitmap, Chunk, ListChunk } from "../layout/chunk.js";
import { concatChunks } from "./concat.js";
import { takeRows } from "./take.js";

/** One list for each row, of that row's value in each of some chunks. A row outside `validity` is NULL. */
export function zipIntoLists(element: DataType, chunks: readonly Chunk[], validity?: Bitmap): ListChunk {
  const [{ length }] = chunks;
  const offsets = new Int32Array(length + 1);
  const rows = new Int32Array(length * chunks.length);
  let items = 0;
  for (let row = 0; row < length; row++) {
    if (isValid(validity, row)) for (let i = 0; i < chunks.length; i++) rows[items++] = i * length + row;
    offsets[row + 1] = items;
  }
  return {
    layout: "list",
    length,
    validity,
    offsets,
    items: takeRows(element, concatChunks(element, chunks), rows.subarray(0, items)),
  };
}
