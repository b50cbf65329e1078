// Functions of UTF-8 text, and of binary, whose characters are its bytes.
import { get, hasValue, makeView, set, View, viewLength, viewStart } from "../access";
import { copyPadded } from "../views";

/** As Spark does, this goes by the first byte alone, and counts one that starts no character as a character. */
function sizeOfCharacter(first: u32): i32 {
  return first < 0xc2 || first > 0xf4 ? 1 : 2 + i32(first >= 0xe0) + i32(first >= 0xf0);
}

/** A bit for each byte that starts a character and is at least `least`. */
function startingFrom(least: u8, lanes: v128): i32 {
  return i8x16.bitmask(i8x16.le_u(i8x16.sub(lanes, i8x16.splat(i8(least))), i8x16.splat(i8(0xf4 - least))));
}

/** Passes at most `most` characters. Returns how many that was in the low half, and their bytes in the high half. */
function walk(start: usize, length: i32, most: i32): u64 {
  let at = 0;
  let characters = 0;
  while (at < length && characters < most) {
    const lanes = v128.load(start + at);
    const size = min(length - at, 16);
    const own = (1 << size) - 1;
    if ((i8x16.bitmask(lanes) & own) == 0) {
      const run = min(size, most - characters);
      at += run;
      characters += run;
      continue;
    }
    const firsts = startingFrom(0xc2, lanes) & own;
    const following =
      (firsts << 1) | ((startingFrom(0xe0, lanes) & own) << 2) | ((startingFrom(0xf0, lanes) & own) << 3);
    const found = popcnt(own & ~following);
    // The block is taken whole unless it has too many characters, or one starts inside another.
    const isWhole = found <= most - characters && (firsts & following) == 0;
    at += isWhole ? size + popcnt(following >> size) : sizeOfCharacter(load<u8>(start + at));
    characters += isWhole ? found : 1;
  }
  return (u64(min(at, length)) << 32) | u64(characters);
}

function charactersIn(text: View, isBinary: bool): i32 {
  return isBinary
    ? viewLength(text)
    : i32(inline.always(walk(viewStart(text), viewLength(text), i32.MAX_VALUE)));
}

/** How many bytes the first `characters` take, of `length` bytes. */
function bytesOfFirst(start: usize, length: i32, characters: i64, isBinary: bool): i32 {
  const most = i32(min(characters, i64(length)));
  return isBinary ? most : i32(inline.always(walk(start, length, most)) >> 32);
}

/** How many characters each value has, as Int32s. */
export function textLengths(isBinary: bool, texts: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<i32>(out, row, charactersIn(get<View>(texts, row), isBinary));
}

/** Views of SQL's substrings, from Int32 positions and lengths. A step is 0 for a constant and else 1. */
export function substrings(
  isBinary: bool,
  texts: usize,
  positions: usize,
  positionStep: i32,
  lengths: usize,
  lengthStep: i32,
  count: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const text = get<View>(texts, row);
    const position = i64(get<i32>(positions, row * positionStep));
    const first = position < 0 ? position + charactersIn(text, isBinary) : max(position - 1, 0);
    const wanted = max(min(first, 0) + get<i32>(lengths, row * lengthStep), 0);
    const skipped = first > 0 ? bytesOfFirst(viewStart(text), viewLength(text), first, isBinary) : 0;
    const start = viewStart(text) + skipped;
    set<View>(out, row, makeView(start, bytesOfFirst(start, viewLength(text) - skipped, wanted, isBinary)));
  }
}

/**
 * Copies the rows of a mask to `bytes`, with the 26 letters from `firstLetter` on in their other case. The other rows
 * become empty. A row that is not all ASCII is marked `unsure`.
 */
export function changeCase(
  firstLetter: u8,
  texts: usize,
  mask: usize,
  count: i32,
  bytes: usize,
  out: usize,
  unsure: usize,
): void {
  for (let row = 0; row < count; row++) {
    const text = get<View>(texts, row);
    const length = hasValue(mask, row) ? viewLength(text) : 0;
    let others = 0;
    for (let at = 0; at < length; at += 16) {
      const lanes = v128.load(viewStart(text) + at);
      const letters = i8x16.lt_u(i8x16.sub(lanes, i8x16.splat(firstLetter)), i8x16.splat(26));
      v128.store(bytes + at, v128.xor(lanes, v128.and(letters, i8x16.splat(0x20))));
      others |= i8x16.bitmask(lanes) & ((1 << min(length - at, 16)) - 1);
    }
    set<View>(out, row, makeView(bytes, length));
    set<bool>(unsure, row, others != 0);
    bytes += length;
  }
}

/** Lays the values of each row of a mask end to end in `bytes`. `columns` has the address of each column's views. */
export function concatenate(
  columns: usize,
  columnCount: i32,
  mask: usize,
  count: i32,
  bytes: usize,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const start = bytes;
    for (let i = hasValue(mask, row) ? 0 : columnCount; i < columnCount; i++) {
      const text = get<View>(get<u32>(columns, i), row);
      copyPadded(bytes, viewStart(text), viewLength(text));
      bytes += viewLength(text);
    }
    set<View>(out, row, makeView(start, i32(bytes - start)));
  }
}
