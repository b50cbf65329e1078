import type { Data } from "apache-arrow";
import { SheafError } from "../../types/errors.js";
import { isValid, skipBits } from "../layout/bitmap.js";
import type { Bitmap, Chunk, ForeignChunk } from "../layout/chunk.js";

/** Arrow data as the engine reads it. Its NULLs are known without converting it. */
export type Imported = Chunk | (ForeignChunk & { readonly validity: Bitmap | undefined });

/** Rows that are converted a slice at a time. `convert` is handed the validity of the slice. */
export function foreignChunk(
  length: number,
  validity: Bitmap | undefined,
  convert: (start: number, length: number, validity: Bitmap | undefined) => Chunk,
): Imported {
  const read = (start: number, count: number): Chunk =>
    convert(start, count, validity && skipBits(validity, start));
  return { layout: "foreign", length, validity, read };
}

/** Arrow data that breaks the format's rules. */
export function malformed(what: string): SheafError {
  return new SheafError("INVALID_ARROW_DATA", `The Arrow data is malformed: ${what}. Check what wrote it.`);
}

/** The validity of Arrow data. apache-arrow slices the other buffers, and leaves bitmaps to `offset`. */
export function validityOfData({ nullCount, nullBitmap, offset, length }: Data): Bitmap | undefined {
  if (nullCount === 0 || !nullBitmap?.length) return undefined;
  if (nullBitmap.length * 8 < offset + length) throw malformed("its validity bitmap is too short");
  return { bytes: new Uint8Array(nullBitmap.buffer, nullBitmap.byteOffset, nullBitmap.length), offset };
}

/** The first row with a value that passes a test, or -1. What lies under a NULL may be anything. */
export function findValidRow(data: Data, test: (row: number) => boolean): number {
  const validity = validityOfData(data);
  for (let row = 0; row < data.length; row++) if (test(row) && isValid(validity, row)) return row;
  return -1;
}
