import { Expr } from "../../expr/expr.js";
import { intervalLiteral } from "../../expr/interval-literal.js";
import type { Invalid } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { describeValue, invalidArgument } from "../../types/errors.js";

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
  checkFunctionArguments("interval", 1, arguments);
  if (typeof text !== "string")
    throw invalidArgument(`interval takes text such as "10 seconds", not ${describeValue(text)}.`);
  return new Expr(intervalLiteral(text));
}
