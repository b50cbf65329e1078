import { emptyBitmap } from "../layout/bitmap.js";
import type { Bitmap, Codes, FixedValues } from "../layout/chunk.js";
import { checkReach } from "../layout/offsets.js";

// Each loop sees one kind of typed array, whatever the column's type: V8 halves the speed of one that sees more.

/** The chosen rows of an array with `stride` elements to a row. Row -1 gives zeros. */
export function gatherValues<T extends FixedValues | Codes>(values: T, stride: number, rows: Int32Array): T {
  const { buffer, byteOffset, byteLength } = values;
  const width = stride * values.BYTES_PER_ELEMENT;
  const taken = new ArrayBuffer(rows.length * width);
  if (width === 1) {
    gather8(new Int8Array(buffer, byteOffset, byteLength), rows, new Int8Array(taken));
  } else if (width === 2) {
    gather16(new Int16Array(buffer, byteOffset, byteLength / 2), rows, new Int16Array(taken));
  } else {
    const gather = width === 4 ? gather32 : width === 8 ? gather64 : gather128;
    gather(new Int32Array(buffer, byteOffset, byteLength / 4), rows, new Int32Array(taken));
  }
  return new (values.constructor as new (buffer: ArrayBuffer) => T)(taken);
}

function gather8(source: Int8Array, rows: Int32Array, target: Int8Array): void {
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) target[i] = source[rows[i]];
}

function gather16(source: Int16Array, rows: Int32Array, target: Int16Array): void {
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) target[i] = source[rows[i]];
}

function gather32(source: Int32Array, rows: Int32Array, target: Int32Array): void {
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) target[i] = source[rows[i]];
}

function gather64(source: Int32Array, rows: Int32Array, target: Int32Array): void {
  for (let i = 0; i < rows.length; i++) {
    const from = 2 * rows[i];
    if (from < 0) continue;
    target[2 * i] = source[from];
    target[2 * i + 1] = source[from + 1];
  }
}

function gather128(source: Int32Array, rows: Int32Array, target: Int32Array): void {
  for (let i = 0; i < rows.length; i++) {
    const from = 4 * rows[i];
    if (from < 0) continue;
    target[4 * i] = source[from];
    target[4 * i + 1] = source[from + 1];
    target[4 * i + 2] = source[from + 2];
    target[4 * i + 3] = source[from + 3];
  }
}

/** The chosen bits. Row -1 gives a clear bit. */
export function gatherBits({ bytes, offset }: Bitmap, rows: Int32Array): Bitmap {
  const taken = emptyBitmap(rows.length);
  const target = taken.bytes;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) continue;
    const bit = offset + rows[i];
    target[i >>> 3] |= ((bytes[bit >>> 3] >>> (bit & 7)) & 1) << (i & 7);
  }
  return taken;
}

/** The validity of the chosen rows: undefined when all of them have a value. Row -1 is NULL. */
export function gatherValidity(validity: Bitmap | undefined, rows: Int32Array): Bitmap | undefined {
  if (validity) {
    const taken = gatherBits(validity, rows);
    return hasNull(taken.bytes, rows.length) ? taken : undefined;
  }
  if (!rows.includes(-1)) return undefined;
  const taken = emptyBitmap(rows.length);
  const target = taken.bytes;
  for (let i = 0; i < rows.length; i++) target[i >>> 3] |= (~rows[i] >>> 31) << (i & 7);
  return taken;
}

function hasNull(bytes: Uint8Array, length: number): boolean {
  const whole = length >>> 3;
  for (let i = 0; i < whole; i++) if (bytes[i] !== 0xff) return true;
  return length % 8 !== 0 && bytes[whole] !== (1 << (length % 8)) - 1;
}

/** Runs of bytes or items: where each starts in its source, and their offsets once laid end to end. */
export interface Spans {
  readonly starts: Int32Array;
  readonly offsets: Int32Array;
}

/** The spans of the chosen rows. That of row -1 is empty. */
export function gatherSpans(source: Int32Array, rows: Int32Array): Spans {
  const starts = new Int32Array(rows.length);
  const offsets = new Int32Array(rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row >= 0) total += source[row + 1] - (starts[i] = source[row]);
    offsets[i + 1] = total;
  }
  checkReach(total);
  return { starts, offsets };
}

/** Up to this many bytes, a loop is quicker than making a view to copy from. */
const SHORT_SPAN = 96;

/** The bytes that spans cover, end to end. */
export function gatherBytes(bytes: Uint8Array, { starts, offsets }: Spans): Uint8Array {
  const taken = new Uint8Array(offsets[starts.length]);
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = new DataView(taken.buffer);
  for (let i = 0; i < starts.length; i++) {
    const end = offsets[i + 1];
    let from = starts[i];
    let to = offsets[i];
    if (end - to > SHORT_SPAN) {
      taken.set(bytes.subarray(from, from + end - to), to);
      continue;
    }
    for (; to + 4 <= end; to += 4, from += 4) target.setInt32(to, source.getInt32(from, true), true);
    for (; to < end; to++, from++) target.setUint8(to, source.getUint8(from));
  }
  return taken;
}

/** The positions that spans cover, end to end. */
export function spannedRows({ starts, offsets }: Spans): Int32Array {
  const rows = new Int32Array(offsets[starts.length]);
  for (let i = 0; i < starts.length; i++) {
    for (let to = offsets[i], from = starts[i]; to < offsets[i + 1]; to++) rows[to] = from++;
  }
  return rows;
}
