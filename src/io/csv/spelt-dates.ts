import type { Clue, Respelt } from "./evidence.js";

/** Whether the day or the month comes first. */
export type DateOrder = "dmy" | "mdy";

/** A date and perhaps a time, respelt as ISO 8601 has them. */
export interface RespeltDate extends Respelt {
  readonly hasTime: boolean;
  /** Whether it takes the caller's word to read: a two-digit year, bare digits, or a part of a microsecond. */
  readonly isLoose: boolean;
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? /i;
const DATES = [
  /^(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)(?!\d)/,
  /^(?<first>\d\d?)(?<mark>[-/.])(?<second>\d\d?)\k<mark>(?<year>\d{4}|\d\d)(?!\d)/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<name>[a-z]{3,9})[.,]?[-/ ]?(?<year>\d{4}|\d\d)(?!\d)/i,
  /^(?<name>[a-z]{3,9})\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?,?[-/ ](?<year>\d{4}|\d\d)(?!\d)/i,
  /^(?<bare>(?<year>\d{4})(?<month>\d\d)(?<day>\d\d))$/,
];
const TIME =
  /^(?:T|,? +)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?(?:\s?(?<half>[ap])m)?(?: ?(?<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?))?$/i;

/** As POSIX reads two-digit years: this one and later are in the 1900s. */
const FIRST_YEAR_OF_LAST_CENTURY = 69;

/** Respells `31/01/2024`, `Jan 31, 2024 1:30 PM` and the like. Whether that day exists is not checked. */
export function respellDate(cell: string, order: DateOrder): RespeltDate | undefined {
  const text = cell.replace(WEEKDAY, "");
  const match = DATES.reduce<RegExpExecArray | null>((found, pattern) => found ?? pattern.exec(text), null);
  if (!match?.groups) return undefined;
  const { year, first, second, name, bare } = match.groups;
  let [day, month] = [Number(match.groups.day), Number(match.groups.month)];
  let clue: Clue | undefined;
  if (name) month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1;
  if (first) {
    [day, month] = (order === "dmy" ? [first, second] : [second, first]).map(Number);
    if (day !== month) clue = day > MONTHS.length ? "proof" : "doubt";
  }
  const century = year.length === 4 ? "" : Number(year) >= FIRST_YEAR_OF_LAST_CENTURY ? "19" : "20";
  const rest = text.slice(match[0].length);
  const time = rest === "" ? "" : respellTime(rest);
  if (time === undefined) return undefined;
  return {
    text: `${century}${year}-${month}-${day}${time}`,
    clue,
    hasTime: time !== "",
    isLoose: century !== "" || bare !== undefined || /\.\d{6}0*[1-9]/.test(time),
  };
}

function respellTime(text: string): string | undefined {
  const parts = TIME.exec(text)?.groups;
  if (!parts) return undefined;
  const { minute, second = "00", fraction = "0", half, zone = "" } = parts;
  let hour = Number(parts.hour);
  if (half && (hour < 1 || hour > 12)) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  if (hour > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  return ` ${hour}:${minute}:${second}.${fraction}${/^[a-z]/i.test(zone) ? "Z" : zone}`;
}
