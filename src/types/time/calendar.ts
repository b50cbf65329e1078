/** The microseconds in a millisecond. */
export const MICROS_PER_MILLI = 1000n;
/** The microseconds in a second. */
export const MICROS_PER_SECOND = 1_000_000n;
/** The microseconds in a minute. */
export const MICROS_PER_MINUTE = 60n * MICROS_PER_SECOND;
/** The microseconds in an hour. */
export const MICROS_PER_HOUR = 60n * MICROS_PER_MINUTE;
/** The microseconds in a day without a change of clocks. */
export const MICROS_PER_DAY = 24n * MICROS_PER_HOUR;
/** The months in a year. */
export const MONTHS_PER_YEAR = 12;
/** The days in an era: the 400 years after which the calendar repeats, weekdays included. */
export const DAYS_PER_ERA = 146_097;

const YEARS_PER_ERA = 400;
/** The days from 0000-03-01 to 1970-01-01. */
const EPOCH_DAY = 719_468;

/** A day of the proleptic Gregorian calendar. Months and days count from 1, and year 0 is 1 BC. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Whether the year has a 29 February. */
export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** The length of a month, where January is 1. */
export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

// The conversions use Howard Hinnant's method: years start in March, so that the leap day comes last.

/** The days from 1970-01-01 to a date, which must exist. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month > 2 ? year : year - 1;
  return daysBeforeYear(marchYear) + daysBeforeMonth((month + 9) % MONTHS_PER_YEAR) + day - 1 - EPOCH_DAY;
}

/** The date that many days from 1970-01-01. */
export function civilFromDays(days: number): CivilDate {
  const sinceYearZero = days + EPOCH_DAY;
  let marchYear = Math.floor((sinceYearZero * YEARS_PER_ERA) / DAYS_PER_ERA);
  // Dividing by the mean length of a year can fall one short.
  if (daysBeforeYear(marchYear + 1) <= sinceYearZero) marchYear++;
  const dayOfYear = sinceYearZero - daysBeforeYear(marchYear);
  const sinceMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const month = ((sinceMarch + 2) % MONTHS_PER_YEAR) + 1;
  return {
    year: month > 2 ? marchYear : marchYear + 1,
    month,
    day: dayOfYear - daysBeforeMonth(sinceMarch) + 1,
  };
}

/** Moves a date by whole months. A day that the new month lacks becomes its last day. */
export function addMonths(days: number, months: number): number {
  const date = civilFromDays(days);
  const monthCount = date.year * MONTHS_PER_YEAR + date.month - 1 + months;
  const year = Math.floor(monthCount / MONTHS_PER_YEAR);
  const month = monthCount - year * MONTHS_PER_YEAR + 1;
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

function daysBeforeYear(year: number): number {
  return 365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

function daysBeforeMonth(sinceMarch: number): number {
  return Math.floor((153 * sinceMarch + 2) / 5);
}
