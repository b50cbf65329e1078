import { isValid } from "./bitmap.js";
import type { ListChunk } from "./chunk.js";

/** For each item of a list chunk, its row and its place among `items`. With `keepsEmpty`, a row with none has one at -1. */
export function itemRows(
  { length, offsets, validity }: ListChunk,
  keepsEmpty: boolean,
): { owners: Int32Array; items: Int32Array } {
  const most = offsets[length] - offsets[0] + length;
  const [owners, items] = [new Int32Array(most), new Int32Array(most)];
  let count = 0;
  for (let row = 0; row < length; row++) {
    const first = count;
    for (let item = offsets[row]; isValid(validity, row) && item < offsets[row + 1]; item++)
      items[count++] = item;
    if (count === first && keepsEmpty) items[count++] = -1;
    owners.fill(row, first, count);
  }
  return { owners: owners.subarray(0, count), items: items.subarray(0, count) };
}
