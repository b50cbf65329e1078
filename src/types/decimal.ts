import { Decimal } from "decimal.js";
import { MAX_PRECISION } from "./data-type.js";

/** A private copy, so that a caller's `Decimal.set` never changes a result. Wide enough for any product. */
const ExactDecimal = Decimal.clone({
  defaults: true,
  precision: 2 * MAX_PRECISION,
  toExpNeg: -MAX_PRECISION - 1,
  toExpPos: MAX_PRECISION + 1,
});

const POWERS_OF_TEN: bigint[] = [];

/** Ten to a power that is not negative. */
export function powerOfTen(exponent: number): bigint {
  return (POWERS_OF_TEN[exponent] ??= 10n ** BigInt(exponent));
}

/** Whether an unscaled value has at most that many digits. */
export function fitsPrecision(unscaled: bigint, precision: number): boolean {
  return (unscaled < 0n ? -unscaled : unscaled) < powerOfTen(precision);
}

/** Spells an unscaled value with exactly `scale` decimal places. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

/** An exact number: `unscaled` times ten to the power of minus `scale`. */
export interface ExactNumber {
  readonly unscaled: bigint;
  /** Never negative. */
  readonly scale: number;
  /** At least 1 and at least the scale. May be above what a decimal holds. */
  readonly precision: number;
}

/** Past this many digits or this exponent, no decimal is near. It also bounds the work on hostile text. */
const LONGEST_NUMBER = 1000;

/** Reads text such as `-12.50` or `1e-3` without passing through a double. */
export function parseExact(text: string): ExactNumber | undefined {
  const parts =
    text.length <= LONGEST_NUMBER ? /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text) : null;
  if (!parts) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = parts;
  if (whole + fraction === "" || Math.abs(Number(exponent)) > LONGEST_NUMBER) return undefined;
  const places = fraction.length - Number(exponent);
  const magnitude = BigInt(whole + fraction) * powerOfTen(Math.max(0, -places));
  const scale = Math.max(0, places);
  return {
    unscaled: sign === "-" ? -magnitude : magnitude,
    scale,
    precision: Math.max(String(magnitude).length, scale),
  };
}

/** Divides and rounds halves away from zero, as Spark's decimals do. */
export function divideHalfUp(dividend: bigint, divisor: bigint): bigint {
  const sign = dividend < 0n !== divisor < 0n ? -1n : 1n;
  const [a, b] = [dividend < 0n ? -dividend : dividend, divisor < 0n ? -divisor : divisor];
  return sign * ((2n * a + b) / (2n * b));
}

/** Moves an unscaled value to another scale, rounding halves away from zero. */
export function rescale(unscaled: bigint, from: number, to: number): bigint {
  return to >= from ? unscaled * powerOfTen(to - from) : divideHalfUp(unscaled, powerOfTen(from - to));
}

/** The value that a caller receives. */
export function toDecimal(unscaled: bigint, scale: number): Decimal {
  return new ExactDecimal(formatDecimal(unscaled, scale));
}

/** Recognises a `Decimal` from any copy of decimal.js. */
export function isDecimal(value: unknown): value is Decimal {
  return Decimal.isDecimal(value);
}
