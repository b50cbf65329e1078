import { quote, SheafError } from "../errors.js";
import { floorDivide } from "../scalar.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_SECOND } from "./calendar.js";
import { parseClock } from "./clock-text.js";
import { RegionOffsets } from "./region-offsets.js";

/** Converts between instants and wall-clock times, both in microseconds since 1970. */
export interface TimeZone {
  /** The microseconds ahead of UTC, where the zone is a plain offset. */
  readonly fixedOffset: bigint | undefined;
  toLocal(instant: bigint): bigint;
  /** A time that occurs twice is the earlier one; a skipped time moves later by the length of the gap. */
  toInstant(local: bigint): bigint;
  /** The instants at which the offset changes, in order: all those between these two, and perhaps a later one. */
  changes(first: bigint, last: bigint): bigint[];
}

const LARGEST_OFFSET = 18n * MICROS_PER_HOUR;
const UTC_NAMES = /^(?:Z|UTC?|GMT)$/;
const COMPACT_OFFSET = /^(?:UTC?|GMT)?([+-])(\d$|\d\d)(\d\d)?(\d\d)?$/;
const COLON_OFFSET = /^(?:UTC?|GMT)?([+-])(\d\d?):(\d$|\d\d)(?::(\d\d))?$/;
const REGION = /^[A-Z][\w+-]+(?:\/[A-Z][\w+-]*)*$/;

/** Java reads these abbreviations as plain offsets. */
const ABBREVIATIONS = new Map([
  ["EST", "-05:00"],
  ["MST", "-07:00"],
  ["HST", "-10:00"],
]);

/** Names can come from the data, so the cache has bounds. It has room for every region. */
const MOST_CACHED = 2000;
const LONGEST_NAME = 64;
const zones = new Map<string, TimeZone | undefined>();

/** Whether the value names an IANA region or a UTC offset, as Spark spells them. */
export function isTimeZone(value: unknown): boolean {
  return typeof value === "string" && findTimeZone(value) !== undefined;
}

/** The zone of that name, which must exist. */
export function timeZoneOf(name: string): TimeZone {
  const zone = findTimeZone(name);
  if (zone) return zone;
  throw new SheafError(
    "INVALID_TIMEZONE",
    `No time zone is named ${quote(name)}. Use an IANA zone such as "Europe/Paris" or an offset such as "+05:30".`,
  );
}

/** The zone of that name, if there is one. Only a region loads `Intl`, which is slow to start. */
export function findTimeZone(name: string): TimeZone | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  if (!zones.has(name)) {
    if (zones.size >= MOST_CACHED) zones.clear();
    zones.set(name, createZone(ABBREVIATIONS.get(name) ?? name));
  }
  return zones.get(name);
}

function createZone(name: string): TimeZone | undefined {
  if (UTC_NAMES.test(name)) return fixedZone(0n);
  const offset = COLON_OFFSET.exec(name) ?? COMPACT_OFFSET.exec(name);
  if (offset) {
    const [, sign, hours, minutes, seconds] = offset;
    const micros = parseClock(hours, minutes, seconds);
    if (micros === undefined || micros > LARGEST_OFFSET) return undefined;
    return fixedZone(sign === "-" ? -micros : micros);
  }
  const offsets = REGION.test(name) ? RegionOffsets.find(name) : undefined;
  return offsets && regionZone(offsets);
}

function fixedZone(offset: bigint): TimeZone {
  return {
    fixedOffset: offset,
    toLocal: (instant) => instant + offset,
    toInstant: (local) => local - offset,
    changes: () => [],
  };
}

function regionZone(offsets: RegionOffsets): TimeZone {
  const offsetAt = (instant: bigint): bigint =>
    BigInt(offsets.at(Number(floorDivide(instant, MICROS_PER_SECOND)))) * MICROS_PER_SECOND;
  return {
    fixedOffset: undefined,
    toLocal: (instant) => instant + offsetAt(instant),
    changes: (first, last) =>
      offsets
        .changes(Number(floorDivide(first, MICROS_PER_SECOND)), Number(last / MICROS_PER_SECOND) + 1)
        .map((second) => BigInt(second) * MICROS_PER_SECOND),
    toInstant(local) {
      // An offset is less than a day, so these two lie on either side of any transition that matters.
      const before = offsetAt(local - MICROS_PER_DAY);
      const after = offsetAt(local + MICROS_PER_DAY);
      if (before === after || offsetAt(local - before) === before) return local - before;
      return local - (offsetAt(local - after) === after ? after : before);
    },
  };
}
