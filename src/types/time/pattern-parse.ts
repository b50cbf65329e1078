import { fitsBits } from "../scalar.js";
import { civilFromDays, daysFromCivil, daysInMonth, MICROS_PER_DAY } from "./calendar.js";
import { MONTH_NAMES, type PatternField, splitPattern } from "./pattern.js";
import { findTimeZone, type TimeZone } from "./zone.js";

type Quantity =
  "year" | "month" | "day" | "dayOfYear" | "hour" | "hourOfHalf" | "half" | "minute" | "second" | "micros";

/** The letters that are plain numbers: what each says, and its least and greatest values. */
const NUMBERS: Readonly<Record<string, readonly [Quantity, number, number]>> = {
  M: ["month", 1, 12],
  L: ["month", 1, 12],
  d: ["day", 1, 31],
  D: ["dayOfYear", 1, 366],
  H: ["hour", 0, 23],
  k: ["hour", 1, 24],
  K: ["hourOfHalf", 0, 11],
  h: ["hourOfHalf", 1, 12],
  m: ["minute", 0, 59],
  s: ["second", 0, 59],
};

const OFFSETS = ["(?:\\d\\d)?", "\\d\\d", ":\\d\\d", "\\d\\d(?:\\d\\d)?", ":\\d\\d(?::\\d\\d)?"];

/** What a text has said so far. */
class Reading {
  readonly values: Partial<Record<Quantity, number>> = {};
  zone: TimeZone | undefined;

  /** Notes a value, unless the text has already given another. */
  agrees(quantity: Quantity, value: number): boolean {
    return (this.values[quantity] ??= value) === value;
  }

  /** The wall-clock time, if it exists. What was not said comes from 1970-01-01 00:00. */
  local(): bigint | undefined {
    const { year = 1970, dayOfYear, hourOfHalf, half, minute = 0, second = 0, micros = 0 } = this.values;
    if (dayOfYear !== undefined) {
      const date = civilFromDays(daysFromCivil(year, 1, 1) + dayOfYear - 1);
      if (date.year !== year || !this.agrees("month", date.month) || !this.agrees("day", date.day))
        return undefined;
    }
    const { month = 1, day = 1, hour = (hourOfHalf ?? 0) + 12 * (half ?? 0) } = this.values;
    if (
      day > daysInMonth(year, month) ||
      !this.agrees("half", Number(hour >= 12)) ||
      !this.agrees("hourOfHalf", hour % 12)
    )
      return undefined;
    return (
      BigInt(daysFromCivil(year, month, day)) * MICROS_PER_DAY +
      BigInt((hour * 3600 + minute * 60 + second) * 1e6 + micros)
    );
  }
}

/** A field's regular expression, and what notes the text that matched it and says whether it is valid. */
type FieldReader = readonly [source: string, read: (text: string, into: Reading) => boolean];

function readerOf({ letter, count }: PatternField): FieldReader {
  if (letter === "y") {
    const source =
      count === 2 ? "\\d\\d" : count < 4 ? `-?\\d{${count},7}` : `-?\\d{${count}}|[+-]\\d{${count + 1},7}`;
    return [source, (text, into) => into.agrees("year", Number(text) + (count === 2 ? 2000 : 0))];
  }
  if (letter === "S")
    return [
      `\\d{1,${count}}`,
      (text, into) => into.agrees("micros", Number(text.padEnd(6, "0").slice(0, 6))),
    ];
  if (letter === "a") return ["[ap]m", (text, into) => into.agrees("half", Number(/p/i.test(text)))];
  if ("ML".includes(letter) && count > 2) {
    const names = MONTH_NAMES.map((name) => (count === 4 ? name : name.slice(0, 3)).toLowerCase());
    return [names.join("|"), (text, into) => into.agrees("month", names.indexOf(text.toLowerCase()) + 1)];
  }
  if (letter in NUMBERS) {
    const [quantity, least, most] = NUMBERS[letter];
    return [
      `\\d{${count},${String(most).length}}`,
      (text, into) => {
        const value = Number(text);
        return (
          value >= least &&
          value <= most &&
          into.agrees(quantity, "hk".includes(letter) ? value % most : value)
        );
      },
    ];
  }
  const style = letter === "Z" && count < 5 ? 2 : count;
  const offset = `${letter === "X" || (letter === "Z" && count === 5) ? "Z|" : ""}[+-]\\d\\d${OFFSETS[style - 1]}`;
  return [
    letter === "V" ? "[\\w/:+-]{1,64}" : offset,
    (text, into) => (into.zone = findTimeZone(text === "z" ? "Z" : text)) !== undefined,
  ];
}

/** Reads text by a pattern: as an instant if there is a default zone, and else as a wall-clock time. */
export function patternParser(
  pattern: string,
  defaultZone: TimeZone | undefined,
): (text: string) => bigint | undefined {
  const parts = splitPattern(pattern, "parse").map((part) =>
    typeof part === "string" ? part : readerOf(part),
  );
  const sources = parts.map((part) =>
    typeof part === "string" ? part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&") : `(${part[0]})`,
  );
  const whole = new RegExp(`^${sources.join("")}$`, "i");
  const readers = parts.filter((part) => typeof part !== "string");
  return (text) => {
    const match = whole.exec(text);
    const reading = new Reading();
    const local =
      match && readers.every(([, read], i) => read(match[i + 1], reading)) ? reading.local() : undefined;
    if (local === undefined) return undefined;
    const micros = defaultZone ? (reading.zone ?? defaultZone).toInstant(local) : local;
    return fitsBits(micros, 64) ? micros : undefined;
  };
}
