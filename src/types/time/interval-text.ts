import { fitsBits } from "../scalar.js";
import { trimBlanks } from "../text/trim.js";
import { MICROS_PER_DAY, MONTHS_PER_YEAR } from "./calendar.js";
import { formatClock, parseClock } from "./clock-text.js";

const YEAR_MONTH_LITERAL = /^INTERVAL[\t-\r ]+([+-]?)'([^']*)'[\t-\r ]+YEAR[\t-\r ]+TO[\t-\r ]+MONTH$/i;
const DAY_TIME_LITERAL = /^INTERVAL[\t-\r ]+([+-]?)'([^']*)'[\t-\r ]+DAY[\t-\r ]+TO[\t-\r ]+SECOND$/i;
const YEAR_MONTH_FIELDS = /^([+-]?)(\d+)-(\d+)$/;
const DAY_TIME_FIELDS = /^([+-]?)(\d{1,9}) (\d\d?):(\d\d?):(\d\d?)(?:\.(\d{1,9}))?$/;

/** Spells months as `INTERVAL '1-2' YEAR TO MONTH`. */
export function formatYearMonth(months: number): string {
  const length = Math.abs(months);
  const fields = `${Math.floor(length / MONTHS_PER_YEAR)}-${length % MONTHS_PER_YEAR}`;
  return `INTERVAL '${months < 0 ? "-" : ""}${fields}' YEAR TO MONTH`;
}

/** Spells microseconds as `INTERVAL '1 02:03:04.5' DAY TO SECOND`. */
export function formatDayTime(micros: bigint): string {
  const length = micros < 0n ? -micros : micros;
  const fields = `${length / MICROS_PER_DAY} ${formatClock(length % MICROS_PER_DAY)}`;
  return `INTERVAL '${micros < 0n ? "-" : ""}${fields}' DAY TO SECOND`;
}

/** The months in `1-2` or in the whole literal, if the text is valid and in range. */
export function parseYearMonth(text: string): number | undefined {
  const interval = readInterval(text, YEAR_MONTH_LITERAL, YEAR_MONTH_FIELDS);
  if (!interval) return undefined;
  const [years, months] = interval.fields.map(Number);
  const total = (interval.negative ? -1 : 1) * (years * MONTHS_PER_YEAR + months);
  return months < MONTHS_PER_YEAR && (total | 0) === total ? total | 0 : undefined;
}

/** The microseconds in `1 02:03:04.5` or in the whole literal, if the text is valid and in range. */
export function parseDayTime(text: string): bigint | undefined {
  const interval = readInterval(text, DAY_TIME_LITERAL, DAY_TIME_FIELDS);
  if (!interval) return undefined;
  const [days, hours, minutes, seconds, fraction] = interval.fields;
  const clock = parseClock(hours, minutes, seconds, fraction);
  if (clock === undefined) return undefined;
  const total = (interval.negative ? -1n : 1n) * (BigInt(days) * MICROS_PER_DAY + clock);
  return fitsBits(total, 64) ? total : undefined;
}

interface SignedFields {
  readonly negative: boolean;
  readonly fields: readonly string[];
}

/** A literal may have a sign on both sides of its opening quote. */
function readInterval(text: string, literal: RegExp, layout: RegExp): SignedFields | undefined {
  const trimmed = trimBlanks(text);
  const [, outerSign, body = trimmed] = literal.exec(trimmed) ?? [];
  const parts = layout.exec(body);
  return parts ? { negative: (outerSign === "-") !== (parts[1] === "-"), fields: parts.slice(2) } : undefined;
}
