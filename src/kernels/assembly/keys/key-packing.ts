// A key is a list of integer components, Int32 or (when `wide`) Int64. Each, minus its base, takes a few bits of a word.
import { get, getLanes, hasValue, maskLanes, set, setLanes } from "../access";
import { doubleToOrdinal, ordinalToDouble } from "../order";
import { integerAt, twoIntegersAt } from "./integers";

/** Writes the least and the greatest value that is not NULL, as Int64s. With no such value they cross. */
export function componentRange(wide: bool, values: usize, validity: usize, count: i32, out: usize): void {
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  let row = 0;
  if (!wide && count >= 4) {
    const top = i32x4.splat(i32.MAX_VALUE);
    const bottom = i32x4.splat(i32.MIN_VALUE);
    let lows = top;
    let highs = bottom;
    for (; row + 4 <= count; row += 4) {
      const lanes = getLanes<i32>(values, row);
      lows = i32x4.min_s(lows, validity ? v128.bitselect(lanes, top, maskLanes(validity, row)) : lanes);
      highs = i32x4.max_s(highs, validity ? v128.bitselect(lanes, bottom, maskLanes(validity, row)) : lanes);
    }
    v128.store(out, lows);
    v128.store(out, highs, 16);
    for (let lane = 0; lane < 4; lane++) {
      least = min(least, <i64>get<i32>(out, lane));
      greatest = max(greatest, <i64>get<i32>(out, lane + 4));
    }
  }
  if (wide && !validity && count >= 4) {
    let lows = i64x2.splat(least);
    let highs = i64x2.splat(greatest);
    for (; row + 4 <= count; row += 4) {
      const some = getLanes<i64>(values, row);
      const more = getLanes<i64>(values, row + 2);
      const isLess = i64x2.lt_s(some, more);
      const lesser = v128.bitselect(some, more, isLess);
      const greater = v128.bitselect(more, some, isLess);
      lows = v128.bitselect(lesser, lows, i64x2.lt_s(lesser, lows));
      highs = v128.bitselect(greater, highs, i64x2.gt_s(greater, highs));
    }
    least = min(i64x2.extract_lane(lows, 0), i64x2.extract_lane(lows, 1));
    greatest = max(i64x2.extract_lane(highs, 0), i64x2.extract_lane(highs, 1));
  }
  for (; row < count; row++) {
    if (!hasValue(validity, row)) continue;
    least = min(least, integerAt(wide, values, row));
    greatest = max(greatest, integerAt(wide, values, row));
  }
  set<i64>(out, 0, least);
  set<i64>(out, 1, greatest);
}

/** Numbers `size` Int32s from `least` up with the ids from `firstId` up, and NULL with 0. Returns whether all fit. */
export function countFrom(
  values: usize,
  validity: usize,
  least: i32,
  size: u32,
  firstId: i32,
  count: i32,
  out: usize,
): bool {
  let highs = i32x4.splat(0);
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const steps = i32x4.sub(getLanes<i32>(values, row), i32x4.splat(least));
    const present = validity ? maskLanes(validity, row) : i32x4.splat(-1);
    highs = i32x4.max_u(highs, v128.and(steps, present));
    setLanes<i32>(out, row, v128.and(i32x4.add(steps, i32x4.splat(firstId)), present));
  }
  let fits = i32x4.all_true(i32x4.lt_u(highs, i32x4.splat(size)));
  for (; row < count; row++) {
    const step = u32(get<i32>(values, row) - least);
    set<u32>(out, row, hasValue(validity, row) ? step + firstId : 0);
    fits = fits && (step < size || !hasValue(validity, row));
  }
  return fits;
}

/** Clears the mask of the rows whose value is not NULL and lies outside a range. */
export function keepInRange(
  wide: bool,
  values: usize,
  validity: usize,
  least: i64,
  greatest: i64,
  count: i32,
  mask: usize,
): void {
  let row = 0;
  for (; !wide && !validity && row + 4 <= count; row += 4) {
    const lanes = getLanes<i32>(values, row);
    const isStray = v128.or(
      i32x4.lt_s(lanes, i32x4.splat(i32(least))),
      i32x4.gt_s(lanes, i32x4.splat(i32(greatest))),
    );
    const strays = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(isStray, isStray), isStray);
    store<u32>(mask + row, load<u32>(mask + row) & ~i32x4.extract_lane(strays, 0));
  }
  for (; row < count; row++) {
    const value = integerAt(wide, values, row);
    const inside = (<u8>(value >= least)) & (<u8>(value <= greatest));
    if (hasValue(validity, row)) set<u8>(mask, row, get<u8>(mask, row) & inside);
  }
}

/** Adds a component to 32-bit slots. A NULL adds nothing. */
export function packIntoSlots(
  wide: bool,
  values: usize,
  validity: usize,
  base: i64,
  shift: i32,
  count: i32,
  slots: usize,
): void {
  const bases = i32x4.splat(<i32>base);
  for (let row = 0; row < count; row += 4) {
    const lows = wide
      ? i32x4.shuffle(getLanes<i64>(values, row), getLanes<i64>(values, row + 2), 0, 2, 4, 6)
      : getLanes<i32>(values, row);
    let codes = i32x4.shl(i32x4.sub(lows, bases), shift);
    if (validity) codes = v128.and(codes, maskLanes(validity, row));
    setLanes<i32>(slots, row, v128.or(getLanes<i32>(slots, row), codes));
  }
}

/** Adds a component to one 64-bit word of each key. A NULL adds nothing. */
export function packIntoWords(
  wide: bool,
  values: usize,
  validity: usize,
  base: i64,
  shift: i32,
  count: i32,
  words: usize,
  keyBytes: usize,
): void {
  if (keyBytes == 8 && !validity) {
    for (let row = 0; row < count; row += 2) {
      const lanes = twoIntegersAt(wide, values, row);
      const codes = i64x2.sub(lanes, i64x2.splat(base));
      setLanes<i64>(words, row, v128.or(getLanes<i64>(words, row), i64x2.shl(codes, shift)));
    }
    return;
  }
  for (let row = 0; row < count; row++, words += keyBytes) {
    const code = (integerAt(wide, values, row) - base) << (<i64>shift);
    store<i64>(words, load<i64>(words) | select<i64>(code, 0, hasValue(validity, row)));
  }
}

function unpackTwo(words: v128, base: i64, shift: i32, mask: u64): v128 {
  return i64x2.add(i64x2.splat(base), v128.and(i64x2.shr_u(words, shift), i64x2.splat(mask)));
}

/** Reads a component back out of one word of each key. */
export function unpackComponent(
  wide: bool,
  words: usize,
  keyBytes: usize,
  base: i64,
  shift: i32,
  bits: i32,
  count: i32,
  out: usize,
): void {
  const mask: u64 = bits == 64 ? u64.MAX_VALUE : ((<u64>1) << (<u64>bits)) - 1;
  if (keyBytes == 8) {
    for (let row = 0; row < count; row += 4) {
      const some = unpackTwo(getLanes<i64>(words, row), base, shift, mask);
      const more = unpackTwo(getLanes<i64>(words, row + 2), base, shift, mask);
      if (wide) {
        setLanes<i64>(out, row, some);
        setLanes<i64>(out, row + 2, more);
      } else setLanes<i32>(out, row, i32x4.shuffle(some, more, 0, 2, 4, 6));
    }
    return;
  }
  for (let row = 0; row < count; row++, words += keyBytes) {
    const value = base + <i64>((load<u64>(words) >> (<u64>shift)) & mask);
    if (wide) set<i64>(out, row, value);
    else set<i32>(out, row, <i32>value);
  }
}

/** Doubles as an Int64 component, with the two zeros as one and all NaNs as one. */
export function doublesToComponent(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const value = get<f64>(values, row);
    set<i64>(out, row, select<i64>(0, doubleToOrdinal(value), value == 0));
  }
}

/** The inverse of `doublesToComponent`. */
export function componentToDoubles(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<f64>(out, row, ordinalToDouble(get<i64>(values, row)));
}
