import { SheafError } from "./errors.js";

/** How many columns a frame may have. */
export const MAX_FRAME_COLUMNS = 100_000;

/** Refuses more columns than a verb can work through in a moment. */
export function checkWidth(columns: number): void {
  if (columns <= MAX_FRAME_COLUMNS) return;
  throw new SheafError(
    "EXCEED_LIMIT_LENGTH",
    `A frame may have ${MAX_FRAME_COLUMNS} columns, and this one would have more. Keep the values in rows, or in an array.`,
  );
}
