import { SheafError } from "../../types/errors.js";
import { MAX_OFFSET } from "./chunk.js";

/** Refuses a count of bytes or items that 32-bit offsets cannot reach. */
export function checkReach(total: number): void {
  if (total <= MAX_OFFSET) return;
  throw new SheafError(
    "EXCEED_LIMIT_LENGTH",
    `This step needs ${total} bytes or items of one column in one piece, and the limit is ${MAX_OFFSET}. ` +
      "Filter the rows or drop the column first.",
  );
}

/** The offsets of rows of the given sizes. */
export function offsetsOf(length: number, sizeOf: (row: number) => number): Int32Array {
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = total += sizeOf(row);
  checkReach(total);
  return offsets;
}
