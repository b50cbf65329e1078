// Masks have a byte for each row, 0 or 1. Booleans, validity and filters all take this form.
import { getLanes, maskLanes, setLanes } from "./access";

/** Spreads `count` bits, from bit `offset` of an Arrow bitmap on, into a mask. */
export function bitsToMask(bits: usize, offset: i32, count: i32, mask: usize): void {
  const byteOfLane = i8x16(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const bitOfLane = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  const one = i8x16.splat(1);
  for (let row = 0; row < count; row += 16) {
    const word = i32x4.splat(load<u32>(bits + (row >> 3)) >> offset);
    setLanes<u8>(mask, row, i8x16.min_u(v128.and(i8x16.swizzle(word, byteOfLane), bitOfLane), one));
  }
}

function maskBits(mask: usize, row: i32): i32 {
  return i8x16.bitmask(i8x16.shl(getLanes<u8>(mask, row), 7));
}

/** Packs a mask into an Arrow bitmap. */
export function maskToBits(mask: usize, count: i32, bits: usize): void {
  for (let row = 0; row < count; row += 16) {
    const live = count - row < 16 ? (1 << (count - row)) - 1 : -1;
    store<u16>(bits + (row >> 3), maskBits(mask, row) & live);
  }
}

/** `out = a & b` */
export function maskAnd(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += 16) {
    setLanes<u8>(out, row, v128.and(getLanes<u8>(a, row), getLanes<u8>(b, row)));
  }
}

/** `out = a & !b` */
export function maskAndNot(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += 16) {
    setLanes<u8>(out, row, v128.andnot(getLanes<u8>(a, row), getLanes<u8>(b, row)));
  }
}

/** `out = a | b` */
export function maskOr(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += 16) {
    setLanes<u8>(out, row, v128.or(getLanes<u8>(a, row), getLanes<u8>(b, row)));
  }
}

/** `out = !mask` */
export function maskNot(mask: usize, count: i32, out: usize): void {
  const one = i8x16.splat(1);
  for (let row = 0; row < count; row += 16) setLanes<u8>(out, row, v128.xor(getLanes<u8>(mask, row), one));
}

/** `out = open` without the rows where a boolean has the `decisive` value. `open` and `validity` may be 0. */
export function keepUndecided(
  open: usize,
  values: usize,
  validity: usize,
  decisive: bool,
  count: i32,
  out: usize,
): void {
  const one = i8x16.splat(1);
  const flip = i8x16.splat(i8(!decisive));
  for (let row = 0; row < count; row += 16) {
    let decided = v128.xor(getLanes<u8>(values, row), flip);
    if (validity) decided = v128.and(decided, getLanes<u8>(validity, row));
    setLanes<u8>(out, row, v128.andnot(open ? getLanes<u8>(open, row) : one, decided));
  }
}

/** How many rows a mask selects. */
export function countInMask(mask: usize, count: i32): i32 {
  let total = 0;
  let row = 0;
  for (; row + 16 <= count; row += 16) total += popcnt(maskBits(mask, row));
  return total + popcnt(maskBits(mask, row) & ((1 << (count - row)) - 1));
}

/** The first row whose mask equals `wanted`, or -1. */
export function findInMask(mask: usize, count: i32, wanted: bool): i32 {
  const flip = wanted ? 0 : 0xffff;
  for (let row = 0; row < count; row += 16) {
    const found = maskBits(mask, row) ^ flip;
    if (found) return row + ctz(found) < count ? row + ctz(found) : -1;
  }
  return -1;
}

/** For each pattern of four bits, the positions of those that are set, a byte each. */
const SET_BITS = memory.data<u32>([
  0, 0, 0x01, 0x0100, 0x02, 0x0200, 0x0201, 0x020100, 0x03, 0x0300, 0x0301, 0x030100, 0x0302, 0x030200,
  0x030201, 0x03020100,
]);

/** Writes four rows, of which as many count as the pattern has bits. Returns where those end. */
function listRows(pattern: i32, first: i32, out: usize): usize {
  const positions = i32x4.extend_low_i16x8_u(v128.load8x8_u(SET_BITS + 4 * pattern));
  v128.store(out, i32x4.add(positions, i32x4.splat(first)));
  return out + 4 * popcnt(pattern);
}

/** Lists the rows that a mask selects, and returns how many there are. */
export function maskToRows(mask: usize, count: i32, rows: usize): i32 {
  let out = rows;
  for (let row = 0; row < count; row += 16) {
    const bits = maskBits(mask, row) & (count - row < 16 ? (1 << (count - row)) - 1 : -1);
    out = listRows(bits & 15, row, out);
    out = listRows((bits >> 4) & 15, row + 4, out);
    out = listRows((bits >> 8) & 15, row + 8, out);
    out = listRows(bits >> 12, row + 12, out);
  }
  return <i32>((out - rows) >> 2);
}

/** Copies 32-bit ids, with `otherwise` in the rows that the mask leaves out. */
export function maskIds(ids: usize, mask: usize, otherwise: i32, count: i32, out: usize): void {
  const fallback = i32x4.splat(otherwise);
  for (let row = 0; row < count; row += 4) {
    setLanes<i32>(out, row, v128.bitselect(getLanes<i32>(ids, row), fallback, maskLanes(mask, row)));
  }
}

/** The mask of the ids that are not -1. */
export function idsToMask(ids: usize, count: i32, mask: usize): void {
  const one = i8x16.splat(1);
  for (let row = 0; row < count; row += 16) {
    const low = i16x8.narrow_i32x4_s(getLanes<i32>(ids, row), getLanes<i32>(ids, row + 4));
    const high = i16x8.narrow_i32x4_s(getLanes<i32>(ids, row + 8), getLanes<i32>(ids, row + 12));
    setLanes<u8>(mask, row, v128.xor(i8x16.shr_u(i8x16.narrow_i16x8_s(low, high), 7), one));
  }
}
