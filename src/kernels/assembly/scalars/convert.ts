// Numbers from one width to another.
import { Narrow, Storage } from "../../codes";
import { addressOf, get, getLanes, set, setLanes } from "../access";

function convertRows<From, To>(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<To>(out, row, <To>get<From>(values, row));
}

function widenIntegers<T>(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += 8) {
    const shorts = sizeof<T>() == 1 ? v128.load_ext<T>(values + row) : getLanes<T>(values, row);
    setLanes<i32>(
      out,
      row,
      isSigned<T>() ? i32x4.extend_low_i16x8_s(shorts) : i32x4.extend_low_i16x8_u(shorts),
    );
    setLanes<i32>(
      out,
      row + 4,
      isSigned<T>() ? i32x4.extend_high_i16x8_s(shorts) : i32x4.extend_high_i16x8_u(shorts),
    );
  }
}

/** From an Arrow buffer's width to Int32 or Float64. */
export function widen(from: Narrow, values: usize, count: i32, out: usize): void {
  if (from == Narrow.Int8) widenIntegers<i8>(values, count, out);
  else if (from == Narrow.Uint8) widenIntegers<u8>(values, count, out);
  else if (from == Narrow.Int16) widenIntegers<i16>(values, count, out);
  else if (from == Narrow.Uint16) widenIntegers<u16>(values, count, out);
  else convertRows<f32, f64>(values, count, out);
}

/** From Int32 or Float64 to an Arrow buffer's width. */
export function narrow(to: Narrow, values: usize, count: i32, out: usize): void {
  if (to == Narrow.Float32) convertRows<f64, f32>(values, count, out);
  else if (to == Narrow.Int8 || to == Narrow.Uint8) convertRows<i32, i8>(values, count, out);
  else convertRows<i32, i16>(values, count, out);
}

function roundRows<From>(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<f64>(out, row, <f64>(<f32>get<From>(values, row)));
}

/** Int32, Int64 or Float64 to the nearest `float`, held as a Float64. */
export function toFloat(from: Storage, values: usize, count: i32, out: usize): void {
  if (from == Storage.Int32) roundRows<i32>(values, count, out);
  else if (from == Storage.Int64) roundRows<i64>(values, count, out);
  else roundRows<f64>(values, count, out);
}

/** Int32 or Int64 to the nearest double. */
export function toDouble(from: Storage, values: usize, count: i32, out: usize): void {
  if (from == Storage.Int64) return convertRows<i64, f64>(values, count, out);
  for (let row = 0; row < count; row += 2)
    setLanes<f64>(out, row, f64x2.convert_low_i32x4_s(getLanes<i32>(values, row)));
}

function wrapRows<From>(values: usize, bits: i32, count: i32, out: usize, failed: usize): void {
  const spare = <i64>(64 - bits);
  for (let row = 0; row < count; row++) {
    const value = <i64>get<From>(values, row);
    const wrapped = (value << spare) >> spare;
    if (bits == 64) set<i64>(out, row, value);
    else set<i32>(out, row, <i32>wrapped);
    set<bool>(failed, row, wrapped != value);
  }
}

/** As Java does it: saturate to 64 or 32 bits, then wrap to anything narrower. */
function truncateRows(values: usize, bits: i32, count: i32, out: usize, failed: usize): void {
  const limit = f64(u64(1) << u64(bits - 1));
  // Spark compares with the largest value as a double, which for 64 bits is 2^63 itself.
  const largest = limit - 1;
  for (let row = 0; row < count; row++) {
    const whole = trunc(get<f64>(values, row));
    if (bits == 64) set<i64>(out, row, <i64>whole);
    else set<i32>(out, row, ((<i32>whole) << (32 - bits)) >> (32 - bits));
    set<bool>(failed, row, !(whole >= -limit && whole <= largest));
  }
}

/** Int32, Int64 or Float64 to an integer of that many bits, marking the rows that do not fit. */
export function toInteger(
  from: Storage,
  values: usize,
  bits: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  if (from == Storage.Int32 && bits == 64) {
    for (let row = 0; row < count; row += 2)
      setLanes<i64>(out, row, v128.load32x2_s(addressOf<i32>(values, row)));
    memory.fill(failed, 0, count);
  } else if (from == Storage.Int32) wrapRows<i32>(values, bits, count, out, failed);
  else if (from == Storage.Int64) wrapRows<i64>(values, bits, count, out, failed);
  else truncateRows(values, bits, count, out, failed);
}
