import { Decimal } from "decimal.js";
import { MAX_PRECISION } from "../data-type.js";
import { powerOfTen } from "../decimal.js";
import { fitsBits } from "../scalar.js";
import { trimAsJava, trimBlanks } from "./trim.js";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const FLOATING = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[df]?$/i;
const HEX_FLOATING = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;
const NOT_A_NUMBER = /^(?:[Nn][Aa][Nn]|[+-]NaN)$/;

/** A signed integer of at most 32 bits. A fraction, an exponent or too large a value is invalid. */
export function parseInteger(text: string, bits: number): number | undefined {
  const numeral = trimBlanks(text);
  if (!INTEGER.test(numeral)) return undefined;
  const value = Number(numeral);
  const limit = 2 ** (bits - 1);
  return value >= -limit && value < limit ? value | 0 : undefined;
}

/** A signed 64-bit integer. */
export function parseBigint(text: string): bigint | undefined {
  const numeral = trimBlanks(text);
  // The rough test spares BigInt a very long numeral, which it reads slowly.
  if (!INTEGER.test(numeral) || Math.abs(Number(numeral)) > 2 ** 63) return undefined;
  const value = BigInt(numeral);
  return fitsBits(value, 64) ? value : undefined;
}

/**
 * The unscaled value at a scale, with halves rounded away from zero. It may have more digits than a decimal
 * holds; one with more than twice as many comes back as ten to that power, which fits no decimal either.
 */
export function parseDecimal(text: string, scale: number): bigint | undefined {
  const parts = DECIMAL.exec(trimAsJava(text));
  if (!parts) return undefined;
  const [, sign, whole, fraction = "", exponentText = "0"] = parts;
  const exponent = Number(exponentText);
  if ((exponent | 0) !== exponent) return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  const kept = digits.length - fraction.length + exponent + scale;
  if (digits === "" || kept < 0) return 0n;
  const magnitude =
    kept > 2 * MAX_PRECISION
      ? powerOfTen(2 * MAX_PRECISION)
      : BigInt(digits.slice(0, kept).padEnd(kept, "0")) + (digits.charAt(kept) >= "5" ? 1n : 0n);
  return sign === "-" ? -magnitude : magnitude;
}

/** A double in any of Java's spellings, or Spark's `inf` and `nan`. */
export function parseDouble(text: string): number | undefined {
  const numeral = floatingNumeral(text);
  return numeral === undefined ? undefined : Number(numeral);
}

/** The float nearest to the text, which is not always the float nearest to the nearest double. */
export function parseSingle(text: string): number | undefined {
  const numeral = floatingNumeral(text);
  if (numeral === undefined) return undefined;
  const double = Number(numeral);
  const lower = Math.fround(double * (1 - Number.EPSILON));
  const upper = Math.fround(double * (1 + Number.EPSILON));
  if (lower === upper || Number.isNaN(double)) return lower;
  // The double is at or next to the point halfway between two floats, so only the text can tell the side.
  const halfway = (lower + (Number.isFinite(upper) ? upper : Math.sign(upper) * 2 ** 128)) / 2;
  const side = new Decimal(numeral).abs().comparedTo(exactDigits(Math.abs(halfway)));
  return side === 0 ? Math.fround(halfway) : side < 0 ? lower : upper;
}

/** Respells the text so that `Number` reads it. */
function floatingNumeral(text: string): string | undefined {
  const trimmed = trimAsJava(text);
  const plain = FLOATING.exec(trimmed);
  if (plain) return plain[1];
  if (INFINITY.test(trimmed)) return trimmed.startsWith("-") ? "-Infinity" : "Infinity";
  if (NOT_A_NUMBER.test(trimmed)) return "NaN";
  const hex = HEX_FLOATING.exec(trimmed);
  if (!hex) return undefined;
  const [, sign, whole, fraction = "", exponent] = hex;
  return sign + hexNumeral(whole + fraction, Number(exponent) - 4 * fraction.length);
}

/** More hexadecimal digits than a double holds. Of the rest it only matters whether any is set. */
const HEX_DIGITS = 16;
/** Past this power of two, those digits give zero or infinity. */
const FARTHEST_POWER = 1200;

function hexNumeral(digits: string, power: number): string {
  const significant = digits.replace(/^0+/, "");
  const rest = significant.slice(HEX_DIGITS);
  const mantissa = BigInt(`0x${significant.slice(0, HEX_DIGITS)}${/[^0]/.test(rest) ? 1 : 0}`);
  const shift = power + 4 * (rest.length - 1);
  return binaryNumeral(mantissa, Math.max(-FARTHEST_POWER, Math.min(FARTHEST_POWER, shift)));
}

/** Every float, and every point halfway between two, is a whole multiple of two to this power. */
const FINEST_FLOAT_POWER = -150;

function exactDigits(halfway: number): string {
  return binaryNumeral(BigInt(halfway * 2 ** -FINEST_FLOAT_POWER), FINEST_FLOAT_POWER);
}

/** Spells `mantissa` times two to a power exactly, in base ten. */
function binaryNumeral(mantissa: bigint, power: number): string {
  return power >= 0 ? String(mantissa << BigInt(power)) : `${mantissa * 5n ** BigInt(-power)}e${power}`;
}
