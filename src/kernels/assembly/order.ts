// SQL's order for each storage: NaN is above every number, the two zeros tie, and bytes compare unsigned.
// A type parameter picks the storage: u8, i32, i64, f64, v128 for Int128, and View for Bytes.
import { View, viewLength, viewStart } from "./access";

/** The first `count` of the 8 bytes at an address, with zeros for the rest. */
export function loadPrefix(address: usize, count: i32): u64 {
  const word = load<u64>(address);
  return count >= 8 ? word : word & (((<u64>1) << ((<u64>count) << 3)) - 1);
}

/** Whether `length` bytes are the same in two places. */
export function sameBytes(a: usize, b: usize, length: i32): bool {
  for (let at = 0; at < length; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differing) return at + ctz(differing) >= length;
  }
  return true;
}

function bytesPrecede(a: View, b: View): bool {
  const shorter = min(viewLength(a), viewLength(b));
  for (let at = 0; at < shorter; at += 8) {
    const left = loadPrefix(viewStart(a) + at, shorter - at);
    const right = loadPrefix(viewStart(b) + at, shorter - at);
    if (left != right) return bswap(left) < bswap(right);
  }
  return viewLength(a) < viewLength(b);
}

function isView<T>(): bool {
  return isInteger<T>() && !isSigned<T>() && sizeof<T>() == 8;
}

/** Whether `a` sorts before `b`. */
export function precedes<T>(a: T, b: T): bool {
  if (isVector<T>()) {
    const highA = i64x2.extract_lane(<v128>a, 1);
    const highB = i64x2.extract_lane(<v128>b, 1);
    return highA != highB
      ? highA < highB
      : <u64>i64x2.extract_lane(<v128>a, 0) < <u64>i64x2.extract_lane(<v128>b, 0);
  } else if (isFloat<T>()) {
    return <bool>((<i32>!(a >= b)) & (<i32>(a == a)));
  } else {
    return isView<T>() ? bytesPrecede(<View>a, <View>b) : a < b;
  }
}

/** Whether two views hold the same bytes. */
export function sameView(a: View, b: View): bool {
  return viewLength(a) == viewLength(b) && sameBytes(viewStart(a), viewStart(b), viewLength(a));
}

/** A signed integer that sorts as the double does, with all NaNs as one. -0.0 comes just before 0.0. */
export function doubleToOrdinal(value: f64): i64 {
  const bits = reinterpret<i64>(select<f64>(value, NaN, value == value));
  return bits ^ (<i64>((<u64>(bits >> 63)) >> 1));
}

/** The inverse of `doubleToOrdinal`. */
export function ordinalToDouble(ordinal: i64): f64 {
  return reinterpret<f64>(ordinal ^ (<i64>((<u64>(ordinal >> 63)) >> 1)));
}

/** A signed integer that sorts as a boolean or a number does. */
export function toOrdinal<T>(value: T): i64 {
  return isFloat<T>() ? doubleToOrdinal(<f64>value) : <i64>value;
}
