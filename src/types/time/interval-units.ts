import { quote, SheafError } from "../errors.js";
import { fitsBits } from "../scalar.js";
import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MILLI,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
} from "./calendar.js";

/** An interval as its two independent parts. */
export interface IntervalParts {
  readonly months: number;
  readonly micros: bigint;
}

const MONTHS = new Map([
  ["year", 12n],
  ["month", 1n],
]);
const MICROS = new Map([
  ["week", 7n * MICROS_PER_DAY],
  ["day", MICROS_PER_DAY],
  ["hour", MICROS_PER_HOUR],
  ["minute", MICROS_PER_MINUTE],
  ["second", MICROS_PER_SECOND],
  ["millisecond", MICROS_PER_MILLI],
  ["microsecond", 1n],
]);

/** Reads text such as "10 seconds", "1 day 2 hours" or "-3 months". Each sign belongs to its own number. */
export function parseInterval(text: string): IntervalParts {
  const refusal = (reason: string): SheafError =>
    new SheafError("INVALID_INTERVAL_FORMAT", `The interval ${quote(text)} ${reason}.`);
  const terms = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, "");
  const term = /([+-]?)\s*(\d{1,30})(?:\.(\d{0,9}))?\s+([a-z]+?)s?(?:\s+|$)/y;
  let [months, micros] = [0n, 0n];
  do {
    const match = term.exec(terms);
    if (!match) throw refusal('is not numbers with units, such as "1 day 2 hours"');
    const [, sign, whole, fraction, unit] = match;
    if (!MONTHS.has(unit) && !MICROS.has(unit))
      throw refusal(`has an unknown unit. Use ${[...MONTHS.keys(), ...MICROS.keys()].join(", ")}`);
    if (fraction !== undefined && unit !== "second")
      throw refusal("has a fraction, which only seconds may have. Use a smaller unit");
    months += BigInt(sign + whole) * (MONTHS.get(unit) ?? 0n);
    micros +=
      BigInt(sign + whole) * (MICROS.get(unit) ?? 0n) +
      BigInt(sign + (fraction ?? "").padEnd(6, "0").slice(0, 6));
  } while (term.lastIndex < terms.length);
  if (!fitsBits(months, 32) || !fitsBits(micros, 64)) throw refusal("is too long to hold");
  return { months: Number(months), micros };
}
