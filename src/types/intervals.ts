import { checkArgumentCount } from "./argument-count.js";
import { describeValue, invalidArgument } from "./errors.js";
import { fitsBits } from "./scalar.js";
import { formatDayTime, formatYearMonth } from "./time/interval-text.js";

/**
 * A value of `interval year to month`: a signed count of months.
 *
 * @example
 * ```ts
 * String(new YearMonthInterval(14)); // INTERVAL '1-2' YEAR TO MONTH
 * ```
 */
export class YearMonthInterval {
  /** The length, a 32-bit integer. */
  readonly months: number;

  constructor(months: number) {
    checkArgumentCount("YearMonthInterval", 1, arguments);
    if (typeof months !== "number" || (months | 0) !== months) {
      throw invalidArgument(
        `A YearMonthInterval takes a 32-bit count of months, not ${describeValue(months)}.`,
      );
    }
    this.months = months | 0;
  }

  /** The interval as a SQL literal. */
  toString(): string {
    checkArgumentCount("toString", 0, arguments);
    return formatYearMonth(this.months);
  }
}

/**
 * A value of `interval day to second`: a signed count of microseconds.
 *
 * @example
 * ```ts
 * String(new DayTimeInterval(90_000_000n)); // INTERVAL '0 00:01:30' DAY TO SECOND
 * ```
 */
export class DayTimeInterval {
  /** The length, a 64-bit integer. */
  readonly microseconds: bigint;

  constructor(microseconds: bigint | number) {
    checkArgumentCount("DayTimeInterval", 1, arguments);
    const exact = Number.isSafeInteger(microseconds) ? BigInt(microseconds) : microseconds;
    if (typeof exact !== "bigint" || !fitsBits(exact, 64)) {
      throw invalidArgument(
        `A DayTimeInterval takes a 64-bit count of microseconds, not ${describeValue(exact)}.`,
      );
    }
    this.microseconds = exact;
  }

  /** The interval as a SQL literal. */
  toString(): string {
    checkArgumentCount("toString", 0, arguments);
    return formatDayTime(this.microseconds);
  }

  /** The SQL literal, since JSON has no 64-bit integers. */
  toJSON(): string {
    return this.toString();
  }
}
