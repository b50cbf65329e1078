// Every decimal operation is `round((a * 10^upA  operator  b * 10^upB) / 10^down)`, checked against a precision.
// Each row takes the first path that holds it: 64 bits throughout, a 128-bit product or quotient of 64-bit operands,
// or wide integers.
import { Operator, Rounding } from "../../codes";
import { addressOf, get, set } from "../access";
import {
  addSigned,
  compareWide,
  divideWide,
  limbCount,
  loadMagnitude,
  multiplyHigh,
  multiplySmall,
  multiplyWide,
  scaleUp,
  setSmall,
  storeSigned,
} from "./wide";

const LEFT = memory.data(64);
const RIGHT = memory.data(64);
const SPARE = memory.data(64);
const UNIT = memory.data(64);
const LIMIT = memory.data(64);
const POWERS_OF_TEN = memory.data(8 * 19, 8);

/** Numbers below this can be added, doubled and divided in 64 bits. */
const SMALL: f64 = 2e18;

/** Whether an inexact quotient grows in magnitude. `half` compares twice the remainder with the divisor. */
function roundsAway(rounding: Rounding, negative: bool, odd: bool, half: i32): bool {
  if (rounding == Rounding.HalfUp) return half >= 0;
  if (rounding == Rounding.HalfEven) return half > 0 || (half == 0 && odd);
  return rounding == (negative ? Rounding.Floor : Rounding.Ceiling);
}

function divideSmall(dividend: i64, divisor: i64, rounding: Rounding): i64 {
  if (divisor == 1) return dividend;
  const quotient = dividend / divisor;
  const twice = 2 * abs(dividend - quotient * divisor);
  const negative = (dividend ^ divisor) < 0;
  const away =
    twice != 0 &&
    roundsAway(
      rounding,
      negative,
      (quotient & 1) != 0,
      i32(twice > abs(divisor)) - i32(twice < abs(divisor)),
    );
  return away ? quotient + (negative ? -1 : 1) : quotient;
}

function divideLeft(divisor: usize, negative: bool, rounding: Rounding): void {
  divideWide(LEFT, divisor, SPARE);
  if (limbCount(SPARE) == 0) return;
  multiplySmall(SPARE, 2, 0);
  if (roundsAway(rounding, negative, (load<u32>(LEFT) & 1) != 0, compareWide(SPARE, divisor)))
    multiplySmall(LEFT, 1, 1);
}

/** Writes a magnitude of two words with its sign, and returns whether it fits. */
function storeTwoWords(low: u64, high: u64, negative: bool, out: usize): bool {
  store<u64>(LEFT, low);
  store<u64>(LEFT, high, 8);
  storeSigned(LEFT, negative, out);
  return high < load<u64>(LIMIT, 8) || (high == load<u64>(LIMIT, 8) && low < load<u64>(LIMIT));
}

/** Long division of `a * 10^up`, with as many digits at a step as 64 bits hold. The quotient must be below 2^127. */
function divideTwoWords(a: u64, b: u64, up: i32, negative: bool, rounding: Rounding, out: usize): bool {
  const most = (3 * i32(clz(b))) / 10;
  let low = a / b;
  let high: u64 = 0;
  let remainder = a - low * b;
  for (; up > 0; up -= most) {
    const factor = get<u64>(POWERS_OF_TEN, min(up, most));
    const digits = (remainder * factor) / b;
    remainder = remainder * factor - digits * b;
    high = high * factor + multiplyHigh(low, factor);
    low = low * factor + digits;
    high += u64(low < digits);
  }
  const half = i32(2 * remainder > b) - i32(2 * remainder < b);
  if (remainder != 0 && roundsAway(rounding, negative, (low & 1) != 0, half)) high += u64(++low == 0);
  return storeTwoWords(low, high, negative, out);
}

/** Returns whether the result fits. */
function computeWide(
  operator: Operator,
  a: usize,
  b: usize,
  upA: i32,
  upB: i32,
  down: i32,
  rounding: Rounding,
  out: usize,
): bool {
  let negative = loadMagnitude(LEFT, a);
  const opposite = (loadMagnitude(RIGHT, b) != negative) != (operator == Operator.Subtract);
  scaleUp(LEFT, upA);
  scaleUp(RIGHT, upB);
  if (operator == Operator.Multiply) {
    multiplyWide(LEFT, RIGHT, SPARE);
    memory.copy(LEFT, SPARE, 64);
    negative = opposite;
  } else if (operator == Operator.Divide) {
    negative = opposite;
    divideLeft(RIGHT, negative, rounding);
  } else if (operator == Operator.Remainder) {
    divideWide(LEFT, RIGHT, SPARE);
    memory.copy(LEFT, SPARE, 64);
  } else if (opposite && compareWide(LEFT, RIGHT) < 0) {
    addSigned(RIGHT, LEFT, -1, LEFT);
    negative = !negative;
  } else addSigned(LEFT, RIGHT, opposite ? -1 : 1, LEFT);
  if (down > 0) divideLeft(UNIT, negative, rounding);
  storeSigned(LEFT, negative, out);
  return compareWide(LEFT, LIMIT) < 0;
}

function fitsInt64(value: usize): bool {
  return load<i64>(value) >> 63 == load<i64>(value, 8);
}

/** Computes Int128s, marking the rows that divide by zero or have more than `precision` digits. */
export function decimalArithmetic(
  operator: Operator,
  a: usize,
  b: usize,
  upA: i32,
  upB: i32,
  down: i32,
  rounding: Rounding,
  precision: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  setSmall(UNIT, 1);
  scaleUp(UNIT, down);
  setSmall(LIMIT, 1);
  scaleUp(LIMIT, precision);
  for (let i = 0, power: u64 = 1; i <= 18; i++, power *= 10) set<u64>(POWERS_OF_TEN, i, power);
  const mayBeTwoWords =
    down == 0 && upB == 0 && (operator == Operator.Multiply ? upA == 0 : operator == Operator.Divide);
  let scaleA: f64 = 1;
  for (let i = 0; i < upA; i++) scaleA *= 10;
  const mayBeSmall = max(down, max(upA, upB)) <= 18;
  const factorA = i64(10) ** i64(upA);
  const factorB = i64(10) ** i64(upB);
  const limit = precision <= 18 ? load<i64>(LIMIT) : i64.MAX_VALUE;
  const divides = operator == Operator.Divide || operator == Operator.Remainder;
  for (let row = 0; row < count; row++, a += 16, b += 16, out += 16) {
    const sizeA = abs(f64(load<i64>(a)) * f64(factorA));
    const sizeB = abs(f64(load<i64>(b)) * f64(factorB));
    const size = operator == Operator.Multiply ? sizeA * sizeB : max(sizeA, sizeB);
    if (divides && !v128.any_true(v128.load(b))) {
      v128.store(out, i64x2.splat(0));
      set<bool>(failed, row, true);
    } else if (mayBeSmall && size < SMALL && fitsInt64(a) && fitsInt64(b)) {
      const left = load<i64>(a) * factorA;
      const right = load<i64>(b) * factorB;
      let result: i64;
      if (operator == Operator.Multiply) result = left * right;
      else if (operator == Operator.Divide) result = divideSmall(left, right, rounding);
      else if (operator == Operator.Remainder) result = left % right;
      else result = operator == Operator.Add ? left + right : left - right;
      result = divideSmall(result, load<i64>(UNIT), rounding);
      store<i64>(out, result);
      store<i64>(out, result >> 63, 8);
      set<bool>(failed, row, abs(result) >= limit);
    } else {
      const left = u64(abs(load<i64>(a)));
      const right = u64(abs(load<i64>(b)));
      const negative = (load<i64>(a) ^ load<i64>(b)) < 0;
      const isTwoWords = mayBeTwoWords && fitsInt64(a) && fitsInt64(b);
      let fits: bool;
      if (isTwoWords && !divides)
        fits = storeTwoWords(left * right, multiplyHigh(left, right), negative, out);
      else if (isTwoWords && clz(right) >= 4 && f64(left) * scaleA < 1.5e38 * f64(right))
        fits = divideTwoWords(left, right, upA, negative, rounding, out);
      else fits = computeWide(operator, a, b, upA, upB, down, rounding, out);
      set<bool>(failed, row, !fits);
    }
  }
}

/** Int64s to Int128s. */
export function toInt128(values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    set<i64>(out, 2 * row, get<i64>(values, row));
    set<i64>(out, 2 * row + 1, get<i64>(values, row) >> 63);
  }
}

/** Wraps Int128s to Int64s, marking those that do not fit. */
export function fromInt128(values: usize, count: i32, out: usize, failed: usize): void {
  for (let row = 0; row < count; row++) {
    set<i64>(out, row, get<i64>(values, 2 * row));
    set<bool>(failed, row, !fitsInt64(addressOf<v128>(values, row)));
  }
}

/** Divides Int64s or Int128s by a power of ten up to 10^22. Where that would round twice, the row is marked `unsure`. */
export function decimalsToDoubles(
  width: usize,
  values: usize,
  unit: f64,
  count: i32,
  out: usize,
  unsure: usize,
): void {
  for (let row = 0; row < count; row++, values += width) {
    const unscaled = f64(load<i64>(values));
    set<f64>(out, row, unscaled / unit);
    set<bool>(
      unsure,
      row,
      (width == 16 && !fitsInt64(values)) || abs(unscaled) >= 9007199254740992.0 || unit > 1e22,
    );
  }
}

/**
 * The whole number nearest to each double times a power of ten. Spark rounds a double's shortest spelling, which
 * differs from this only near a tie or among the last digits, so those rows are marked `unsure`.
 */
export function roundScaledDoubles(values: usize, unit: f64, count: i32, out: usize, unsure: usize): void {
  for (let row = 0; row < count; row++) {
    const scaled = get<f64>(values, row) * unit;
    const whole = nearest(scaled) + 0.0;
    set<f64>(out, row, whole);
    set<bool>(unsure, row, !(0.5 - abs(scaled - whole) > abs(scaled) * 1e-15) || unit > 1e22 || unit < 1);
  }
}
