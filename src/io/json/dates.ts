import { parseDate, parseTimestampNtz } from "../../types/time/datetime-text.js";
import { type DateOrder, respellDate, type RespeltDate } from "../csv/spelt-dates.js";

const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?(?:Z|[-+]\d\d:\d\d)?)?$/;
const VERSION = /^\d{4}\./;
const LONGEST_DATE = 60;

/** Respells text that is surely a date, perhaps with a time, as a cast reads it. It has a clue if `order` mattered. */
export function plainDate(text: string, order: DateOrder): RespeltDate | undefined {
  if (ISO.test(text)) return { text, hasTime: text.length > "2024-01-31".length, isLoose: false };
  const date = text.length > LONGEST_DATE || VERSION.test(text) ? undefined : respellDate(text, order);
  return date?.isLoose ? undefined : date;
}

/** Whether the day and the time exist. */
export function isRealDate(date: RespeltDate | undefined): boolean {
  return date !== undefined && (date.hasTime ? parseTimestampNtz : parseDate)(date.text) !== undefined;
}
