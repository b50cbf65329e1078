/** What the high half of a 64-bit integer counts in. */
export const HALF = 2 ** 32;

/** Integers of 32 bits or more as 32-bit pieces, the lowest first, so that a loop needs no BigInt. Not copied. */
export function halvesOf(values: ArrayBufferView): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
}

/** A 64-bit integer as a number. It is exact if the result is a safe integer. */
export function numberAt(halves: Int32Array, index: number): number {
  return halves[2 * index + 1] * HALF + (halves[2 * index] >>> 0);
}

/** Stores a safe integer times a factor of at most a million, exactly if the product fits in 64 bits. */
export function storeProduct(halves: Int32Array, index: number, value: number, factor: number): void {
  const low = (value >>> 0) * factor;
  halves[2 * index] = low;
  halves[2 * index + 1] = Math.floor(value / HALF) * factor + Math.floor(low / HALF);
}

/** Copies signed integers of `from` 32-bit pieces each to ones of `to` pieces, which must hold them. */
export function resizeIntegers(source: Int32Array, from: number, target: Int32Array, to: number): void {
  const kept = Math.min(from, to);
  for (let read = 0, written = 0; written < target.length; read += from, written += to) {
    let i = 0;
    for (; i < kept; i++) target[written + i] = source[read + i];
    for (; i < to; i++) target[written + i] = source[read + kept - 1] >> 31;
  }
}
