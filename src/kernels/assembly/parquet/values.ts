// Between the values that Parquet stores and those that vectors hold.
import { Storage } from "../../codes";
import { Conversion } from "../../parquet-codes";
import { addressOf, get, set, View, viewLength, viewStart } from "../access";
import { floorDiv } from "../scalars/floor";
import { precedes } from "../order";

const MICROS_PER_DAY: i64 = 86_400_000_000;
const JULIAN_DAY_OF_1970: i64 = 2_440_588;
const MOST_DAYS: i64 = i64.MAX_VALUE / MICROS_PER_DAY;

function halfToDouble(half: u32): f64 {
  // Moved into a float's fields, the exponent is 112 too small, in subnormal numbers too.
  const scaled = <f64>reinterpret<f32>((half & 0x7fff) << 13) * reinterpret<f64>((<u64>(1023 + 112)) << 52);
  const size = (half & 0x7c00) != 0x7c00 ? scaled : half & 0x3ff ? NaN : Infinity;
  return half & 0x8000 ? -size : size;
}

/** The most digits that always fit in an Int64. */
const INT64_DIGITS = 18;

function setDecimal(out: usize, row: i32, digits: i32, low: i64, high: i64): void {
  if (digits <= INT64_DIGITS) set<i64>(out, row, low);
  else set<v128>(out, row, i64x2(low, high));
}

/** Whether integers all have at most that many digits, and at most 18. If so, they are now decimals. */
function integersToDecimals<T>(values: usize, count: i32, digits: i32, out: usize): bool {
  let most: u64 = 0;
  for (let i = 0; i < min(digits, INT64_DIGITS); i++) most = 10 * most + 9;
  for (let i = 0; i < count; i++) {
    const value = <i64>get<T>(values, i);
    if (<u64>value + most > 2 * most) return false;
    setDecimal(out, i, digits, value, value >> 63);
  }
  return true;
}

/** As `integersToDecimals`, for views of big-endian integers. It gives up at one of over eight bytes. */
function shortBytesToDecimals(views: usize, count: i32, digits: i32, out: usize): bool {
  let most: u64 = 0;
  for (let i = 0; i < min(digits, INT64_DIGITS); i++) most = 10 * most + 9;
  for (let i = 0; i < count; i++) {
    const view = get<View>(views, i);
    const value = bswap(load<i64>(viewStart(view))) >> (64 - 8 * viewLength(view));
    if (<u32>(viewLength(view) - 1) >= 8 || <u64>value + most > 2 * most) return false;
    setDecimal(out, i, digits, value, value >> 63);
  }
  return true;
}

function toDecimals(conversion: Conversion, values: usize, count: i32, digits: i32, out: usize): i32 {
  if (conversion == Conversion.Int32ToDecimal && integersToDecimals<i32>(values, count, digits, out))
    return -1;
  if (conversion == Conversion.Int64ToDecimal && integersToDecimals<i64>(values, count, digits, out))
    return -1;
  if (conversion == Conversion.BytesToDecimal && shortBytesToDecimals(values, count, digits, out)) return -1;
  let limitLow: u64 = 1;
  let limitHigh: u64 = 0;
  for (let i = 0; i < digits; i++) {
    limitHigh = limitHigh * 10 + (((limitLow >> 32) * 10 + (((limitLow & 0xffffffff) * 10) >> 32)) >> 32);
    limitLow *= 10;
  }
  for (let i = 0; i < count; i++) {
    let low: u64;
    let high: i64;
    if (conversion == Conversion.BytesToDecimal) {
      const view = get<View>(values, i);
      if (viewLength(view) == 0) return i;
      low = high = (<i64>load<i8>(viewStart(view))) >> 63;
      for (let at = 0; at < viewLength(view); at++) {
        if ((high << 8) >> 8 != high) return i;
        high = (high << 8) | (low >> 56);
        low = (low << 8) | load<u8>(viewStart(view) + at);
      }
    } else {
      low = conversion == Conversion.Int32ToDecimal ? <i64>get<i32>(values, i) : get<i64>(values, i);
      high = conversion == Conversion.Uint64ToDecimal ? 0 : (<i64>low) >> 63;
    }
    const sizeLow = high < 0 ? 0 - low : low;
    const sizeHigh = <u64>(high < 0 ? ~high + <i64>(low == 0) : high);
    if (sizeHigh > limitHigh || (sizeHigh == limitHigh && sizeLow >= limitLow)) return i;
    setDecimal(out, i, digits, low, high);
  }
  return -1;
}

/** Converts stored values. Returns the position of the first that cannot be converted exactly, or -1. */
export function parquetConvert(
  conversion: Conversion,
  values: usize,
  count: i32,
  limit: i32,
  out: usize,
): i32 {
  if (conversion >= Conversion.Int32ToDecimal && conversion <= Conversion.BytesToDecimal) {
    return toDecimals(conversion, values, count, limit, out);
  }
  for (let i = 0; i < count; i++) {
    switch (conversion) {
      case Conversion.NarrowInt32: {
        const value = get<i32>(values, i);
        if (value < -limit || value >= limit) return i;
        set<i32>(out, i, value);
        break;
      }
      case Conversion.Uint32ToInt64:
        set<u64>(out, i, get<u32>(values, i));
        break;
      case Conversion.Millis32:
        set<i64>(out, i, <i64>get<i32>(values, i) * 1000);
        break;
      case Conversion.Millis64: {
        const millis = get<i64>(values, i);
        if (millis > i64.MAX_VALUE / 1000 || millis < i64.MIN_VALUE / 1000) return i;
        set<i64>(out, i, millis * 1000);
        break;
      }
      case Conversion.Nanos:
        if (!limit && get<i64>(values, i) % 1000 != 0) return i;
        set<i64>(out, i, floorDiv(get<i64>(values, i), 1000));
        break;
      case Conversion.Int96: {
        const nanos = load<i64>(values + <usize>i * 12);
        const day = <i64>load<i32>(values + <usize>i * 12, 8);
        if (!limit && nanos % 1000 != 0) return i;
        if (day < -MOST_DAYS || day >= MOST_DAYS + JULIAN_DAY_OF_1970) return i;
        if (nanos > 1000 * MICROS_PER_DAY || nanos < -1000 * MICROS_PER_DAY) return i;
        // Spark's day wraps round in the last few thousand years that a timestamp holds, and this wraps it back.
        set<i64>(out, i, (day - JULIAN_DAY_OF_1970) * MICROS_PER_DAY + floorDiv(nanos, 1000));
        break;
      }
      case Conversion.Interval: {
        const parts = viewStart(get<View>(values, i));
        const days = <i64>get<u32>(parts, 1);
        if (viewLength(get<View>(values, i)) != 12 || get<u32>(parts, 0) != 0 || days > MOST_DAYS - 50)
          return i;
        set<i64>(out, i, days * MICROS_PER_DAY + <i64>get<u32>(parts, 2) * 1000);
        break;
      }
      case Conversion.HalfToDouble:
        if (viewLength(get<View>(values, i)) != 2) return i;
        set<f64>(out, i, halfToDouble(load<u16>(viewStart(get<View>(values, i)))));
        break;
      default:
        set<f64>(out, i, <f64>get<f32>(values, i));
    }
  }
  return -1;
}

function spreadRows<T>(values: usize, mask: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const present = get<bool>(mask, row);
    set<T>(out, row, load<T>(select(values, ZEROS, present)));
    values += <usize>present * sizeof<T>();
  }
}

const ZEROS = memory.data(16, 16);

/** Gives each row of a mask the next value, and the other rows zeros. */
export function parquetSpread(width: i32, values: usize, mask: usize, count: i32, out: usize): void {
  if (width == 1) spreadRows<u8>(values, mask, count, out);
  else if (width == 4) spreadRows<u32>(values, mask, count, out);
  else if (width == 8) spreadRows<u64>(values, mask, count, out);
  else spreadRows<v128>(values, mask, count, out);
}

/** Writes Int64s as integers of 4 or 8 bytes, or Int128s as 16 bytes with the highest first. */
export function parquetWriteDecimals(values: usize, count: i32, size: i32, out: usize): void {
  for (let i = 0; i < count; i++) {
    if (size == 4) set<u32>(out, i, <u32>get<u64>(values, i));
    else if (size == 8) set<u64>(out, i, get<u64>(values, i));
    else {
      set<u64>(out, 2 * i, bswap(get<u64>(values, 2 * i + 1)));
      set<u64>(out, 2 * i + 1, bswap(get<u64>(values, 2 * i)));
    }
  }
}

function findBounds<T>(values: usize, count: i32, out: usize): void {
  let least = load<T>(values);
  let greatest = least;
  for (let i = 1; i < count; i++) {
    const value = load<T>(addressOf<T>(values, i));
    if (precedes<T>(value, least)) least = value;
    if (precedes<T>(greatest, value)) greatest = value;
  }
  set<T>(out, 0, least);
  set<T>(out, 1, greatest);
}

/** The least and then the greatest of one or more values. */
export function parquetBounds(storage: Storage, values: usize, count: i32, out: usize): void {
  if (storage == Storage.Bool) findBounds<u8>(values, count, out);
  else if (storage == Storage.Int32) findBounds<i32>(values, count, out);
  else if (storage == Storage.Int64) findBounds<i64>(values, count, out);
  else if (storage == Storage.Float64) findBounds<f64>(values, count, out);
  else if (storage == Storage.Int128) findBounds<v128>(values, count, out);
  else findBounds<View>(values, count, out);
}
