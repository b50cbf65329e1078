// Every decimal operation is `round((a * 10^upA  operator  b * 10^upB) / 10^down)`, checked against a precision.
// Small operands take a 64-bit path, and the rest go through wide integers.
import { Operator, Rounding } from "../../codes";
import { addressOf, get, set } from "../access";
import {
  addSigned,
  compareWide,
  divideWide,
  limbCount,
  loadMagnitude,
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
    } else set<bool>(failed, row, !computeWide(operator, a, b, upA, upB, down, rounding, out));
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

/** Divides Int128s by a power of ten up to 10^22. Where that would round twice, the row is marked `unsure`. */
export function decimalsToDoubles(values: usize, unit: f64, count: i32, out: usize, unsure: usize): void {
  for (let row = 0; row < count; row++) {
    const unscaled = f64(get<i64>(values, 2 * row));
    set<f64>(out, row, unscaled / unit);
    set<bool>(
      unsure,
      row,
      !fitsInt64(addressOf<v128>(values, row)) || abs(unscaled) >= 9007199254740992.0 || unit > 1e22,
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
