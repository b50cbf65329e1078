import { floorDivide } from "../scalar.js";
import {
  type CivilDate,
  civilFromDays,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
} from "./calendar.js";
import { twoDigits } from "./clock-text.js";
import { MONTH_NAMES, type PatternField, splitPattern } from "./pattern.js";
import { timeZoneOf } from "./zone.js";

const DAY_NAMES = ["Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"];
const ORDINALS = ["1st", "2nd", "3rd", "4th"];

interface Moment extends CivilDate {
  readonly days: number;
  /** Microseconds since midnight. */
  readonly clock: number;
  /** Seconds ahead of UTC. */
  readonly offset: number;
  readonly zoneName: string;
}

/** Spells instants by a pattern, as the clocks of a zone show them. */
export function patternFormatter(pattern: string, zoneName: string): (instant: bigint) => string {
  const parts = splitPattern(pattern, "format");
  const zone = timeZoneOf(zoneName);
  return (instant) => {
    const local = zone.toLocal(instant);
    const days = floorDivide(local, MICROS_PER_DAY);
    const moment = {
      ...civilFromDays(Number(days)),
      days: Number(days),
      clock: Number(local - days * MICROS_PER_DAY),
      offset: Number((local - instant) / MICROS_PER_SECOND),
      zoneName,
    };
    return parts.map((part) => (typeof part === "string" ? part : formatField(part, moment))).join("");
  };
}

function formatField(field: PatternField, moment: Moment): string {
  const { letter, count } = field;
  const { year, month, day, days, clock } = moment;
  const padded = (value: number): string => String(value).padStart(count, "0");
  const named = (name: string): string => (count === 4 ? name : name.slice(0, 3));
  const hour = Math.floor(clock / 3600e6);
  switch (letter) {
    case "y":
      if (count === 2) return padded(Math.abs(year) % 100);
      return (year < 0 ? "-" : count >= 4 && year >= 10 ** count ? "+" : "") + padded(Math.abs(year));
    case "M":
    case "L":
      return count > 2 ? named(MONTH_NAMES[month - 1]) : padded(month);
    case "Q":
    case "q": {
      const quarter = Math.ceil(month / 3);
      return count === 4 ? `${ORDINALS[quarter - 1]} quarter` : count === 3 ? `Q${quarter}` : padded(quarter);
    }
    case "d":
      return padded(day);
    case "D":
      return padded(days - daysFromCivil(year, 1, 1) + 1);
    case "E":
      return named(DAY_NAMES.at(days % 7)!);
    case "a":
      return hour < 12 ? "AM" : "PM";
    case "H":
      return padded(hour);
    case "k":
      return padded(hour || 24);
    case "K":
      return padded(hour % 12);
    case "h":
      return padded(hour % 12 || 12);
    case "m":
      return padded(Math.floor(clock / 60e6) % 60);
    case "s":
      return padded(Math.floor(clock / 1e6) % 60);
    case "S":
      return String(clock % 1e6)
        .padStart(6, "0")
        .padEnd(count, "0")
        .slice(0, count);
    case "V":
      return moment.zoneName;
    default:
      return formatOffset(field, moment.offset);
  }
}

function formatOffset({ letter, count }: PatternField, offset: number): string {
  if (offset === 0 && (letter === "X" || (letter === "Z" && count === 5))) return "Z";
  const style = letter === "Z" && count < 5 ? 2 : count;
  const size = Math.abs(offset);
  const fields = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  const shown = style === 1 && fields[1] === 0 ? 1 : style > 3 && fields[2] !== 0 ? 3 : 2;
  return (
    (offset < 0 ? "-" : "+") +
    fields
      .slice(0, shown)
      .map(twoDigits)
      .join(style === 3 || style === 5 ? ":" : "")
  );
}
