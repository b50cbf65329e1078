import { type Bitmap, type BytesChunk, MAX_OFFSET } from "./chunk.js";
import { checkReach } from "./offsets.js";
import { forWebApis } from "./shared.js";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();

/** One call to the decoder costs as much as many short strings, so it is given this many bytes of them. */
const BLOCK_BYTES = 16_384;

/** Up to this length, a loop copies ASCII faster than a call to the encoder. */
const SHORT_TEXT = 48;

/** The text of every row. That of a NULL row may be anything. */
export function decodeStrings({ length, offsets, bytes }: BytesChunk): string[] {
  const strings = new Array<string>(length);
  for (let row = 0; row < length;) {
    const base = offsets[row];
    let end = row + 1;
    while (end < length && offsets[end + 1] - base <= BLOCK_BYTES) end++;
    const text = decoder.decode(forWebApis(bytes.subarray(base, offsets[end])));
    if (text.length === offsets[end] - base) {
      for (; row < end; row++) strings[row] = text.slice(offsets[row] - base, offsets[row + 1] - base);
    } else if (text.includes("\ufffd")) {
      // Malformed bytes do not tell how many code units they became.
      for (; row < end; row++)
        strings[row] = decoder.decode(forWebApis(bytes.subarray(offsets[row], offsets[row + 1])));
    } else {
      for (let at = 0; row < end; row++) {
        strings[row] = text.slice(at, (at += countCodeUnits(bytes, offsets[row], offsets[row + 1])));
      }
    }
  }
  return strings;
}

function countCodeUnits(bytes: Uint8Array, start: number, end: number): number {
  let units = 0;
  for (let at = start; at < end; at++) if ((bytes[at] & 0xc0) !== 0x80) units += bytes[at] >= 0xf0 ? 2 : 1;
  return units;
}

/** Strings as UTF-8. A NULL takes no bytes. */
export function encodeStrings(strings: readonly (string | null)[], validity: Bitmap | undefined): BytesChunk {
  const { length } = strings;
  let unitsLeft = 0;
  for (let row = 0; row < length; row++) unitsLeft += strings[row]?.length ?? 0;
  checkReach(unitsLeft);
  const offsets = new Int32Array(length + 1);
  // There is always room for the remaining strings if they are ASCII.
  let bytes = new Uint8Array(unitsLeft);
  let used = 0;
  for (let row = 0; row < length; row++) {
    const text = strings[row] ?? "";
    unitsLeft -= text.length;
    if (text.length <= SHORT_TEXT && copyAscii(text, bytes, used)) {
      used += text.length;
    } else {
      const needed = used + 3 * text.length + unitsLeft;
      if (needed > bytes.length) {
        const larger = new Uint8Array(Math.max(needed, Math.min(2 * bytes.length, MAX_OFFSET)));
        larger.set(bytes.subarray(0, used));
        bytes = larger;
      }
      used += encoder.encodeInto(text, bytes.subarray(used)).written;
      checkReach(used + unitsLeft);
    }
    offsets[row + 1] = used;
  }
  return {
    layout: "bytes",
    length,
    validity,
    offsets,
    bytes: used < bytes.length ? bytes.slice(0, used) : bytes,
  };
}

function copyAscii(text: string, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return false;
    bytes[at + i] = unit;
  }
  return true;
}
