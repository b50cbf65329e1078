// Looking for bytes in text. In UTF-8 no character's bytes lie inside another's, so this finds whole characters.
import { Anchor } from "../../codes";
import { get, set, View, viewLength, viewStart } from "../access";
import { sameBytes } from "../order";

function liesAt(part: View, at: usize): bool {
  return sameBytes(at, viewStart(part), viewLength(part));
}

/**
 * How far past `start` the first occurrence of a part ends, within `length` bytes, or -1. Sixteen places are tried at
 * once for the part's first and last bytes, and only those that have both are compared in full.
 */
function endOfFirst(part: View, start: usize, length: i32): i32 {
  const size = viewLength(part);
  if (size == 0) return 0;
  const first = v128.load8_splat(viewStart(part));
  const last = v128.load8_splat(viewStart(part) + size - 1);
  const places = length - size + 1;
  for (let at = 0; at < places; at += 16) {
    const from = start + at;
    let candidates = i8x16.bitmask(
      v128.and(i8x16.eq(v128.load(from), first), i8x16.eq(v128.load(from + size - 1), last)),
    );
    for (; candidates; candidates &= candidates - 1) {
      const place = at + ctz(candidates);
      if (place >= places) return -1;
      if (liesAt(part, start + place)) return place + size;
    }
  }
  return -1;
}

/** Whether each text has its part at the anchor. A step is 0 for a constant and else 1. */
export function searchText(
  anchor: Anchor,
  texts: usize,
  textStep: i32,
  parts: usize,
  partStep: i32,
  count: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const text = get<View>(texts, row * textStep);
    const part = get<View>(parts, row * partStep);
    const spare = viewLength(text) - viewLength(part);
    const skipped = anchor == Anchor.End ? spare : 0;
    const found =
      anchor == Anchor.Anywhere
        ? inline.always(endOfFirst(part, viewStart(text), viewLength(text))) >= 0
        : spare >= 0 && liesAt(part, viewStart(text) + skipped);
    set<bool>(out, row, found);
  }
}

/** Matches `first%second%...%last`, given views of two or more parts. Taking each at its first place loses no match. */
export function matchParts(texts: usize, count: i32, parts: usize, partCount: i32, out: usize): void {
  const prefix = get<View>(parts, 0);
  const suffix = get<View>(parts, partCount - 1);
  for (let row = 0; row < count; row++) {
    const text = get<View>(texts, row);
    let at = viewStart(text) + viewLength(prefix);
    let left = viewLength(text) - viewLength(prefix) - viewLength(suffix);
    let matches = left >= 0 && liesAt(prefix, viewStart(text)) && liesAt(suffix, at + left);
    for (let i = 1; matches && i < partCount - 1; i++) {
      const passed = inline.always(endOfFirst(get<View>(parts, i), at, left));
      matches = passed >= 0;
      at += passed;
      left -= passed;
    }
    set<bool>(out, row, matches);
  }
}
