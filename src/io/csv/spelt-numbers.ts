import { parseExact, rescale } from "../../types/decimal.js";
import type { Respelt } from "./evidence.js";

/** The mark before a fraction. */
export type DecimalMark = "." | ",";

function numberPattern(mark: string, groupMark: string): RegExp {
  const whole = `\\d*|[1-9]\\d{0,2}(?<group>[${groupMark} \\u00a0\\u202f\\u2009'’])\\d{3}(?:\\k<group>\\d{3})*`;
  return new RegExp(
    `^(?<sign>[-+−]?)(?<whole>${whole})(?:[${mark}](?<fraction>\\d+))?(?<exponent>[eE][-+]?\\d+)?$`,
  );
}

const NUMBERS = { ".": numberPattern(".", ","), ",": numberPattern(",", ".") };
const ONE_MARK_BEFORE_THREE = /^\D?[1-9]\d{0,2}[.,]\d{3}$/;
const NETWORK_ADDRESS = /^\d+(?:\.[012]\d\d){3}$/;

/** Respells a number as `-1234.5`: without groups, and with a point. */
export function respellNumber(cell: string, mark: DecimalMark): Respelt | undefined {
  const parts = NUMBERS[mark].exec(cell)?.groups;
  if (!parts) return undefined;
  const { sign, whole, group, fraction, exponent = "" } = parts;
  if (whole === "" && fraction === undefined) return undefined;
  const digits = group ? whole.replaceAll(group, "") : whole;
  const text = `${sign === "" || sign === "+" ? "" : "-"}${digits}${fraction ? `.${fraction}` : ""}${exponent}`;

  // Digits with plain spaces among them may be a telephone number.
  if (ONE_MARK_BEFORE_THREE.test(cell) || NETWORK_ADDRESS.test(cell) || (group === " " && !fraction)) {
    return { text, clue: "doubt" };
  }
  return { text, clue: fraction || group === "." || group === "," ? "proof" : undefined };
}

/** Respells the `(7.25)` and `7.25-` of accounts. Only a column known to hold numbers can mean them so. */
export function withLeadingMinus(cell: string): string {
  return cell.replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
}

/** Whether digits are a label that a number would not keep: `007`, or a telephone number with its plus. */
export function isLabel(cell: string): boolean {
  return /^[-+−]?0\d|^\+\d{8,}$/.test(cell);
}

/** The value of `NaN`, `inf` or `Infinity`, as programs print them. */
export function nonFinite(cell: string): number | undefined {
  if (/^(?:NaN|-?nan)$/.test(cell)) return NaN;
  if (!/^[-+]?inf(?:inity)?$/i.test(cell)) return undefined;
  return cell.startsWith("-") ? -Infinity : Infinity;
}

/** Whether a double, printed again, gives the number that the text spells. */
export function isKeptByDouble(text: string, value: number): boolean {
  if (String(value) === text) return true;
  const significant = text.replace(/[eE].*|\D/g, "").replace(/^0+|0+$/g, "").length;
  if (significant === 0) return true;
  if (!Number.isFinite(value) || significant > 100) return false;
  const exact = parseExact(text);
  return [value.toPrecision(significant), String(value)].some((spelling) => {
    const printed = parseExact(spelling);
    if (!exact || !printed) return false;
    const scale = Math.max(exact.scale, printed.scale);
    return rescale(exact.unscaled, exact.scale, scale) === rescale(printed.unscaled, printed.scale, scale);
  });
}
