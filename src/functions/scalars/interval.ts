import { toLiteral } from "../../expr/arguments.js";
import { Expr } from "../../expr/expr.js";
import type { Invalid } from "../../expr/terms.js";
import { describeValue, invalidArgument, quote, SheafError } from "../../types/errors.js";
import { DayTimeInterval, YearMonthInterval } from "../../types/intervals.js";
import { parseInterval } from "../../types/time/interval-units.js";

/** The type of the interval that a text spells. Text that is known only at run time has an unknown type. */
type IntervalTerm<Text extends string> = string extends Text
  ? string
  : Lowercase<Text> extends `${string}${"year" | "month"}${string}`
    ? Lowercase<Text> extends `${string}${"week" | "day" | "hour" | "minute" | "second"}${string}`
      ? Invalid<"an interval cannot mix months and days: add two intervals, one after the other">
      : "interval year to month"
    : "interval day to second";

/**
 * An interval of years and months, or of weeks, days, hours, minutes, seconds, milliseconds and microseconds.
 *
 * @example
 * ```ts
 * col("start").add(interval("1 day 2 hours"));
 * ```
 */
export function interval<Text extends string>(text: Text): Expr<IntervalTerm<Text>, string> {
  if (typeof text !== "string")
    throw invalidArgument(`interval takes text such as "10 seconds", not ${describeValue(text)}.`);
  const { months, micros } = parseInterval(text);
  const isMonthly = /year|month/i.test(text);
  if (isMonthly && /week|day|hour|minute|second/i.test(text)) {
    throw new SheafError(
      "INVALID_INTERVAL_FORMAT",
      `The interval ${quote(text)} mixes months and days. Add two intervals, one after the other.`,
    );
  }
  return new Expr(toLiteral(isMonthly ? new YearMonthInterval(months) : new DayTimeInterval(micros)));
}
