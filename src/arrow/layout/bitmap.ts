import type { Bitmap } from "./chunk.js";

/** Whether a bit is set. */
export function bitAt({ bytes, offset }: Bitmap, index: number): boolean {
  const bit = offset + index;
  return (bytes[bit >>> 3] & (1 << (bit & 7))) !== 0;
}

/** Whether a row has a value. */
export function isValid(validity: Bitmap | undefined, row: number): boolean {
  return validity === undefined || bitAt(validity, row);
}

/** A bitmap of clear bits. */
export function emptyBitmap(length: number): Bitmap {
  return { bytes: new Uint8Array(Math.ceil(length / 8)), offset: 0 };
}

/** Sets a bit of a bitmap that is still being built. */
export function setBit({ bytes }: Bitmap, index: number): void {
  bytes[index >>> 3] |= 1 << (index & 7);
}

/** A bitmap of the rows that pass a test. */
export function bitmapOf(length: number, test: (row: number) => boolean): Bitmap {
  const bitmap = emptyBitmap(length);
  for (let row = 0; row < length; row++) if (test(row)) setBit(bitmap, row);
  return bitmap;
}

/** The validity of rows: undefined when all of them have a value. */
export function validityOf(length: number, hasValue: (row: number) => boolean): Bitmap | undefined {
  for (let row = 0; row < length; row++) if (!hasValue(row)) return bitmapOf(length, hasValue);
  return undefined;
}

/** The same bits from `start` on, not copied. */
export function skipBits({ bytes, offset }: Bitmap, start: number): Bitmap {
  return { bytes, offset: offset + start };
}

/** The first row without a value, or -1. */
export function firstNull(validity: Bitmap | undefined, length: number): number {
  if (validity) for (let row = 0; row < length; row++) if (!bitAt(validity, row)) return row;
  return -1;
}

/** Copies bits to position `at` of a bitmap that is still being built. An absent source is all set. */
export function copyBits(source: Bitmap | undefined, length: number, target: Bitmap, at: number): void {
  let copied = 0;
  if (at % 8 === 0 && (source?.offset ?? 0) % 8 === 0) {
    const [first, count] = [at / 8, length >>> 3];
    if (source) target.bytes.set(source.bytes.subarray(source.offset / 8, source.offset / 8 + count), first);
    else target.bytes.fill(0xff, first, first + count);
    copied = count * 8;
  }
  for (; copied < length; copied++) if (isValid(source, copied)) setBit(target, at + copied);
}
