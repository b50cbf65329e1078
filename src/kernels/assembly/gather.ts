// Moving values between rows. Only the width matters: 1, 4, 8 or 16 bytes.
import { get, set, setLanes } from "./access";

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

function blendRows<T>(values: usize, mask: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++)
    set<T>(out, row, get<T>(select(values, out, get<bool>(mask, row)), row));
}

/** Overwrites the rows of `out` that a mask selects. */
export function blend(width: i32, values: usize, mask: usize, count: i32, out: usize): void {
  if (width == 1) blendRows<u8>(values, mask, count, out);
  else if (width == 4) blendRows<u32>(values, mask, count, out);
  else if (width == 8) blendRows<u64>(values, mask, count, out);
  else blendRows<v128>(values, mask, count, out);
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
