import { fitsBits, floorDivide } from "../scalar.js";
import { trimAsJava, trimBlanks } from "../text/trim.js";
import { civilFromDays, daysFromCivil, daysInMonth, MICROS_PER_DAY, MICROS_PER_MILLI } from "./calendar.js";
import { formatClock, parseClock, twoDigits } from "./clock-text.js";
import { findTimeZone, type TimeZone } from "./zone.js";

/** A date may stop after any field. After a whole one, a space or `T` starts text that is ignored. */
const DATE = /^([+-]?\d{4,7})(?:$|-(\d\d?)(?:$|-(\d\d?)(?:$|[ T])))/;
const TIMESTAMP = /^([+-]?\d{4,6})(?:$|-(\d\d?)(?:$|-(\d\d?)(?:$|[ T](.+))))/s;
/** A time may stop after any field too. Whatever follows the seconds names a zone. */
const TIME = /^(\d\d?)(?:$|:(\d\d?)(?:$|:(\d\d?)(?!\d)(?:\.(\d*))?(.+)?))/s;

/** Spells days since 1970 as `2024-02-29`. A year outside 0 to 9999 has a sign. */
export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${String(Math.abs(year)).padStart(4, "0")}-${twoDigits(month)}-${twoDigits(day)}`;
}

/** Spells a wall-clock time as `2024-02-29 13:05:00.25`. */
export function formatTimestampNtz(local: bigint): string {
  const days = floorDivide(local, MICROS_PER_DAY);
  return `${formatDate(Number(days))} ${formatClock(local - days * MICROS_PER_DAY)}`;
}

/** Spells an instant as the clocks of a zone show it. */
export function formatTimestamp(instant: bigint, zone: TimeZone): string {
  return formatTimestampNtz(zone.toLocal(instant));
}

/** The days since 1970 in Spark's `CAST(text AS DATE)`, if the text is valid. */
export function parseDate(text: string): number | undefined {
  const parts = DATE.exec(trimBlanks(text));
  const days = parts ? readDays(parts[1], parts[2], parts[3]) : undefined;
  return days !== undefined && (days | 0) === days ? days : undefined;
}

/** The instant in Spark's `CAST(text AS TIMESTAMP)`. A zone in the text wins, and a bare time is today's. */
export function parseTimestamp(text: string, defaultZone: TimeZone): bigint | undefined {
  const fields = readTimestamp(text);
  if (!fields) return undefined;
  const zone = fields.zone ?? defaultZone;
  const days = fields.days ?? today(zone);
  return inRange(zone.toInstant(days * MICROS_PER_DAY + fields.clock));
}

/** The wall-clock time in Spark's `CAST(text AS TIMESTAMP_NTZ)`. A zone in the text is checked and dropped. */
export function parseTimestampNtz(text: string): bigint | undefined {
  const fields = readTimestamp(text);
  return fields?.days === undefined ? undefined : inRange(fields.days * MICROS_PER_DAY + fields.clock);
}

interface TimestampFields {
  readonly days?: bigint;
  readonly clock: bigint;
  readonly zone?: TimeZone;
}

function readTimestamp(text: string): TimestampFields | undefined {
  const trimmed = trimBlanks(text);
  const parts = TIMESTAMP.exec(trimmed);
  if (!parts) {
    // Spark takes a leading `T` only as the very first character, before any trimming.
    if (text.startsWith("T")) return readTime(trimmed.slice(1));
    return trimmed.includes(":") ? readTime(trimmed) : undefined;
  }
  const [, year, month, day, timeText = "0"] = parts;
  const days = readDays(year, month, day);
  const time = readTime(timeText);
  return days === undefined || !time ? undefined : { days: BigInt(days), clock: time.clock, zone: time.zone };
}

function readTime(text: string): TimestampFields | undefined {
  const parts = TIME.exec(text);
  if (!parts) return undefined;
  const [, hours, minutes, seconds, fraction, zoneName] = parts;
  const clock = parseClock(hours, minutes, seconds, fraction);
  if (clock === undefined) return undefined;
  if (zoneName === undefined) return { clock };
  const zone = findTimeZone(trimAsJava(zoneName));
  return zone && { clock, zone };
}

function readDays(yearText: string, monthText = "1", dayText = "1"): number | undefined {
  const [year, month, day] = [Number(yearText), Number(monthText), Number(dayText)];
  const exists = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? daysFromCivil(year, month, day) : undefined;
}

function today(zone: TimeZone): bigint {
  return floorDivide(zone.toLocal(BigInt(Date.now()) * MICROS_PER_MILLI), MICROS_PER_DAY);
}

function inRange(micros: bigint): bigint | undefined {
  return fitsBits(micros, 64) ? micros : undefined;
}
