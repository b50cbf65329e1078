import { respellDate } from "../csv/spelt-dates.js";

const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?(?:Z|[-+]\d\d:\d\d)?)?$/;
/** `01/02/2024` reads two ways, and `2024.1.2` may be a version. */
const DOUBTFUL = /^(?:\D*\d\d?[-/.]\d\d?[-/.]|\d{4}\.)/;
const LONGEST_DATE = 60;

/** Text that can only be a date, perhaps with a time, respelt as a cast reads it. */
export function plainDate(text: string): { readonly text: string; readonly hasTime: boolean } | undefined {
  if (ISO.test(text)) return { text, hasTime: text.length > "2024-01-31".length };
  const date = text.length > LONGEST_DATE || DOUBTFUL.test(text) ? undefined : respellDate(text, "mdy");
  return date?.isLoose ? undefined : date;
}
