// Moving values between rows. Only the width matters: 1, 4, 8 or 16 bytes.
import { get, getLanes, laneCount, maskLanes, set, setLanes } from "./access";

function gatherRows<T>(values: usize, rows: usize, count: i32, out: usize): void {
  const width = sizeof<T>();
  for (; count >= 4; count -= 4, rows += 16, out += 4 * width) {
    store<T>(out, get<T>(values, load<i32>(rows)));
    store<T>(out, get<T>(values, load<i32>(rows, 4)), sizeof<T>());
    store<T>(out, get<T>(values, load<i32>(rows, 8)), 2 * sizeof<T>());
    store<T>(out, get<T>(values, load<i32>(rows, 12)), 3 * sizeof<T>());
  }
  for (let i = 0; i < count; i++) set<T>(out, i, get<T>(values, get<i32>(rows, i)));
}

/** `out[i] = values[rows[i]]` */
export function gather(width: i32, values: usize, rows: usize, count: i32, out: usize): void {
  if (width == 1) gatherRows<u8>(values, rows, count, out);
  else if (width == 4) gatherRows<u32>(values, rows, count, out);
  else if (width == 8) gatherRows<u64>(values, rows, count, out);
  else gatherRows<v128>(values, rows, count, out);
}

function scatterRows<T>(values: usize, rows: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) set<T>(out, get<i32>(rows, i), get<T>(values, i));
}

/** `out[rows[i]] = values[i]`, in order. */
export function scatter(width: i32, values: usize, rows: usize, count: i32, out: usize): void {
  if (width == 1) scatterRows<u8>(values, rows, count, out);
  else if (width == 4) scatterRows<u32>(values, rows, count, out);
  else if (width == 8) scatterRows<u64>(values, rows, count, out);
  else scatterRows<v128>(values, rows, count, out);
}

/** Gathers bytes from a table of at most 16, which one register holds. */
export function gatherFromRegister(table: usize, rows: usize, count: i32, out: usize): void {
  const bytes = v128.load(table);
  for (let i = 0; i < count; i += 16) {
    const low = i16x8.narrow_i32x4_s(getLanes<i32>(rows, i), getLanes<i32>(rows, i + 4));
    const high = i16x8.narrow_i32x4_s(getLanes<i32>(rows, i + 8), getLanes<i32>(rows, i + 12));
    setLanes<u8>(out, i, i8x16.swizzle(bytes, i8x16.narrow_i16x8_s(low, high)));
  }
}

/** All ones in the lanes of the rows that a mask selects, from `row` on. */
function chosenLanes<T>(mask: usize, row: i32): v128 {
  if (sizeof<T>() == 1) return i8x16.neg(getLanes<u8>(mask, row));
  if (sizeof<T>() == 16) return i8x16.neg(v128.load8_splat(mask + row));
  const words = maskLanes(mask, row);
  return sizeof<T>() == 4 ? words : i32x4.shuffle(words, words, 0, 0, 1, 1);
}

function blendRows<T>(values: usize, step: i32, mask: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += laneCount<T>(), values += step << 4)
    setLanes<T>(
      out,
      row,
      v128.bitselect(v128.load(values), getLanes<T>(out, row), chosenLanes<T>(mask, row)),
    );
}

/** Overwrites the rows of `out` that a mask selects, and may touch its padding. `step` is 0 for a constant, else 1. */
export function blend(width: i32, values: usize, step: i32, mask: usize, count: i32, out: usize): void {
  if (width == 1) blendRows<u8>(values, step, mask, count, out);
  else if (width == 4) blendRows<u32>(values, step, mask, count, out);
  else if (width == 8) blendRows<u64>(values, step, mask, count, out);
  else blendRows<v128>(values, step, mask, count, out);
}

/** Repeats the value at an address. */
export function broadcast(width: i32, value: usize, count: i32, out: usize): void {
  let lanes = v128.load(value);
  if (width == 1) lanes = v128.load8_splat(value);
  else if (width == 4) lanes = v128.load32_splat(value);
  else if (width == 8) lanes = v128.load64_splat(value);
  for (let at: usize = 0; at < <usize>count * width; at += 16) v128.store(out + at, lanes);
}

/** Counts up from `first`. */
export function sequence(first: i32, count: i32, out: usize): void {
  let lanes = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let row = 0; row < count; row += 4) {
    setLanes<i32>(out, row, lanes);
    lanes = i32x4.add(lanes, i32x4.splat(4));
  }
}

/** Copies 8 bytes from each of `count` records to each of another `count`. */
export function copyWords(
  source: usize,
  sourceStride: usize,
  count: i32,
  out: usize,
  outStride: usize,
): void {
  for (let i: usize = 0; i < <usize>count; i++)
    store<u64>(out + i * outStride, load<u64>(source + i * sourceStride));
}
