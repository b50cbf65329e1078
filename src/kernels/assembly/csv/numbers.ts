// Plainly spelt numbers. Whatever cannot be read exactly here is left for the host.
import { CellFormat, ParseReport } from "../../csv-codes";
import { get, set } from "../access";
import { byteAt, digitAt, LOWER_CASE, LOWER_E, MINUS, PLUS, ZERO } from "./ascii";

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
]);
const LARGEST_POWER = 22;
/** Any run of this many digits fits in an unsigned 64-bit integer. */
const MOST_DIGITS = 19;
/** Digits below this come back unchanged from a double. */
const SAFE_DIGITS: u64 = 1_000_000_000_000_000;

/** The leading 26 bits of a double, so that products of halves are exact (Veltkamp's split). */
function upperHalf(x: f64): f64 {
  const scaled = x * 134217729.0;
  return scaled - (scaled - x);
}

/**
 * The double nearest to `digits / power`, from a first quotient and its exact remainder (Dekker's
 * product). NaN when that is too close to call, or would not print as the same digits.
 */
function divideLong(digits: u64, power: f64): f64 {
  const first = <f64>digits / power;
  const a = upperHalf(first);
  const b = upperHalf(power);
  const product = first * power;
  const lost = a * b - product + a * (power - b) + (first - a) * b + (first - a) * (power - b);
  const low = digits & 0x7ff;
  const remainder = <f64>(digits - low) - product + <f64>low - lost;
  const correction = remainder / power;
  const nearest = first + correction * (1 + 1e-9);
  const isCertain = nearest == first + correction * (1 - 1e-9);
  return isCertain && abs(remainder - (nearest - first) * power) < 0.499 ? nearest : NaN;
}

/** `digits` times ten to the `exponent`, correctly rounded, or NaN. */
function toDouble(digits: u64, exponent: i32): f64 {
  if (abs(exponent) > LARGEST_POWER) return NaN;
  const power = get<f64>(POWERS_OF_TEN, abs(exponent));
  if (digits >= SAFE_DIGITS) return exponent <= 0 ? divideLong(digits, power) : NaN;
  // Both operands are exact, so the one operation rounds correctly (Clinger's fast path).
  return exponent < 0 ? <f64>(<i64>digits) / power : <f64>(<i64>digits) * power;
}

/** Whether a double is exactly halfway between two floats, so that rounding it again might go the wrong way. */
function isBetweenFloats(x: f64): bool {
  return (reinterpret<u64>(x) & 0x1fff_ffff) == 0x1000_0000;
}

/** What `readInteger` gives for a cell that it leaves. */
export const NO_INTEGER: i64 = i64.MIN_VALUE;

/** The value of digits after an optional minus, unless they start with a spare zero. */
export function readInteger(start: usize, end: usize): i64 {
  const isNegative = byteAt(start) == MINUS;
  const first = start + usize(isNegative);
  let at = first;
  let digits: i64 = 0;
  for (; digitAt(at) <= 9; at++) digits = digits * 10 + i64(digitAt(at));
  const mostDigits = byteAt(first) == ZERO ? 1 : MOST_DIGITS;
  if (at != end || at == first || i32(at - first) > mostDigits || digits < 0) return NO_INTEGER;
  return isNegative ? -digits : digits;
}

/** Reads `-12.5e3` into item `row` of `values`, as a double or a decimal. */
export function parseFraction(
  start: usize,
  end: usize,
  format: CellFormat,
  mark: i32,
  precision: i32,
  scale: i32,
  values: usize,
  row: i32,
  report: usize,
): bool {
  const isNegative = byteAt(start) == MINUS;
  const first = start + <usize>isNegative;
  let at = first;
  let digits: u64 = 0;
  for (; digitAt(at) <= 9; at++) digits = digits * 10 + digitAt(at);
  const whole = <i32>(at - first);
  const startsWithZero = byteAt(first) == ZERO;
  if (startsWithZero && whole > 1) return false;

  let places = 0;
  if (at < end && byteAt(at) == mark) {
    for (at++; digitAt(at) <= 9; at++, places++) digits = digits * 10 + digitAt(at);
    if (places == 0) return false;
  }
  if (whole + places == 0 || whole + places - <i32>startsWithZero > MOST_DIGITS) return false;
  const mightBeGrouped = places == 3 && whole >= 1 && whole <= 3 && !startsWithZero && at == end;

  let exponent = 0;
  if (at < end) {
    if (format != CellFormat.Double || (byteAt(at++) | LOWER_CASE) != LOWER_E) return false;
    const sign = byteAt(at);
    if (sign == MINUS || sign == PLUS) at++;
    if (at >= end || end - at > 3) return false;
    for (; digitAt(at) <= 9; at++) exponent = exponent * 10 + <i32>digitAt(at);
    if (at != end) return false;
    if (sign == MINUS) exponent = -exponent;
  }

  if (format == CellFormat.Double) {
    const magnitude = toDouble(digits, exponent - places);
    if (isNaN(magnitude) || (precision == 32 && isBetweenFloats(magnitude))) return false;
    set<f64>(values, row, isNegative ? -magnitude : magnitude);
  } else {
    const length = whole - <i32>startsWithZero + scale;
    if (places > scale || length > min(precision, MOST_DIGITS - 1)) return false;
    const magnitude = <i64>digits * <i64>get<f64>(POWERS_OF_TEN, scale - places);
    const unscaled = isNegative ? -magnitude : magnitude;
    if (precision <= 18) set<i64>(values, row, unscaled);
    else set<v128>(values, row, i64x2(unscaled, unscaled >> 63));
  }
  if (!mightBeGrouped) {
    if (places > 0) set<i32>(report, ParseReport.Proven, 1);
  } else if (get<i32>(report, ParseReport.DoubtfulRow) < 0) set<i32>(report, ParseReport.DoubtfulRow, row);
  return true;
}
