import { DAY_TIME, YEAR_MONTH } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { parseInterval } from "../types/time/interval-units.js";
import { literal } from "./bound.js";
import type { LiteralNode } from "./nodes.js";

/** The interval that text such as "1 day 2 hours" spells. */
export function intervalLiteral(text: string): LiteralNode {
  const { months, micros } = parseInterval(text);
  const isMonthly = /year|month/i.test(text);
  if (isMonthly && /week|day|hour|minute|second/i.test(text)) {
    throw new SheafError(
      "INVALID_INTERVAL_FORMAT",
      `The interval ${quote(text)} mixes months and days. Add two intervals, one after the other.`,
    );
  }
  return isMonthly ? literal(months, YEAR_MONTH) : literal(micros, DAY_TIME);
}
