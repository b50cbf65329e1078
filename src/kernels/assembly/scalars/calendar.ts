// Wall-clock times as Int64 microseconds since 1970, in the proleptic Gregorian calendar.
// Years are counted from March, so that the leap day is a year's last. 400 of them make an era of 146,097 days.
import { TimeUnit } from "../../codes";
import { get, getLanes, set } from "../access";
import { sequence } from "../gather";
import { floorDiv, floorMod } from "./floor";

const SECOND: i64 = 1_000_000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
const ERA_DAYS: i64 = 146_097;
/** From 0000-03-01 to 1970-01-01. */
const EPOCH_DAYS: i64 = 719_468;

/** The day on which a month starts. Months count from January of the year 0. */
function startOfMonth(month: i64): i64 {
  const year = floorDiv(month - 2, 12);
  const leapDays = floorDiv(year, 4) - floorDiv(year, 100) + floorDiv(year, 400);
  return 365 * year + leapDays + (153 * (month - 2 - 12 * year) + 2) / 5 - EPOCH_DAYS;
}

/** Counted from this many eras before the year 0, every day within a million years of ours is small and positive. */
const ERAS_BEFORE: i64 = 3000;
const FIRST_NEAR_DAY: i64 = -EPOCH_DAYS - ERAS_BEFORE * ERA_DAYS;

function isNear(day: i64): bool {
  return u64(day - FIRST_NEAR_DAY) < 1 << 30;
}

/** The month of a near day, from January `ERAS_BEFORE` eras back. V8 turns only 32-bit divisions into products. */
function nearMonthOf(day: i64): u32 {
  const quarters: u32 = 4 * u32(day - FIRST_NEAR_DAY) + 3;
  const century = quarters / u32(ERA_DAYS);
  const inCentury = (quarters - century * u32(ERA_DAYS)) | 3;
  const year = inCentury / 1461;
  const inYear = (inCentury - year * 1461) >> 2;
  return 1200 * century + 12 * year + (5 * inYear + 2) / 153 + 2;
}

/** The month that holds a day. The calendar repeats, so a far day is first moved by whole eras. */
function monthOf(day: i64): i64 {
  const eras = isNear(day) ? 0 : day / ERA_DAYS;
  return i64(nearMonthOf(day - eras * ERA_DAYS)) + 4800 * (eras - ERAS_BEFORE);
}

function weekdayOf(day: i64): i64 {
  return floorMod(day + 3, 7);
}

function dayOfYear(day: i64): i64 {
  return day - startOfMonth(12 * floorDiv(monthOf(day), 12));
}

function partOf(unit: TimeUnit, micros: i64): i64 {
  const day = floorDiv(micros, DAY);
  const time = micros - day * DAY;
  if (unit == TimeUnit.Hour) return time / HOUR;
  if (unit == TimeUnit.Minute) return (time % HOUR) / MINUTE;
  if (unit == TimeUnit.Second) return (time % MINUTE) / SECOND;
  return partOfDay(unit, day);
}

function partOfDay(unit: TimeUnit, day: i64): i64 {
  if (unit == TimeUnit.Weekday) return weekdayOf(day);
  if (unit == TimeUnit.DayOfWeek) return floorMod(day + 4, 7) + 1;
  if (unit == TimeUnit.DayOfYear) return dayOfYear(day) + 1;
  // A week belongs to the year of its Thursday.
  if (unit == TimeUnit.Week) return dayOfYear(day - weekdayOf(day) + 3) / 7 + 1;
  const month = monthOf(day);
  if (unit == TimeUnit.Day) return day - startOfMonth(month) + 1;
  if (unit == TimeUnit.Month) return floorMod(month, 12) + 1;
  return unit == TimeUnit.Quarter ? floorMod(month, 12) / 3 + 1 : floorDiv(month, 12);
}

/** One part of each time, as Int32s. */
export function timeParts(unit: TimeUnit, times: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<i32>(out, row, i32(partOf(unit, get<i64>(times, row))));
}

function computeDateParts(unit: TimeUnit, days: usize, count: i32, out: usize): void {
  const needsOnlyMonth = unit <= TimeUnit.Month;
  for (let row = 0; row < count; row++) {
    const day = i64(get<i32>(days, row));
    if (needsOnlyMonth && isNear(day)) {
      const month = inline.always(nearMonthOf(day));
      const year = month / 12;
      const inYear = month - 12 * year;
      if (unit == TimeUnit.Year) set<i32>(out, row, i32(year) - 400 * i32(ERAS_BEFORE));
      else set<i32>(out, row, (unit == TimeUnit.Month ? inYear : inYear / 3) + 1);
    } else set<i32>(out, row, i32(partOfDay(unit, day)));
  }
}

/** One part of each date, as Int32s. Where the dates are many and close, each day is computed once, into `table`. */
export function dateParts(unit: TimeUnit, days: usize, count: i32, table: usize, out: usize): void {
  if (count < 4) return computeDateParts(unit, days, count, out);
  let lows = getLanes<i32>(days, count - 4);
  let highs = lows;
  for (let row = 0; row + 4 <= count; row += 4) {
    lows = i32x4.min_s(lows, getLanes<i32>(days, row));
    highs = i32x4.max_s(highs, getLanes<i32>(days, row));
  }
  lows = i32x4.min_s(lows, i32x4.shuffle(lows, lows, 2, 3, 0, 1));
  highs = i32x4.max_s(highs, i32x4.shuffle(highs, highs, 2, 3, 0, 1));
  const least = min(i32x4.extract_lane(lows, 0), i32x4.extract_lane(lows, 1));
  const greatest = max(i32x4.extract_lane(highs, 0), i32x4.extract_lane(highs, 1));
  if (u32(greatest - least) >= u32(count >> 1)) return computeDateParts(unit, days, count, out);
  sequence(least, greatest - least + 1, table);
  computeDateParts(unit, table, greatest - least + 1, table);
  for (let row = 0; row < count; row++) set<i32>(out, row, get<i32>(table, get<i32>(days, row) - least));
}

function truncated(unit: TimeUnit, micros: i64): i64 {
  if (unit == TimeUnit.Microsecond) return micros;
  if (unit == TimeUnit.Millisecond) return micros - floorMod(micros, 1000);
  if (unit == TimeUnit.Second) return micros - floorMod(micros, SECOND);
  if (unit == TimeUnit.Minute) return micros - floorMod(micros, MINUTE);
  if (unit == TimeUnit.Hour) return micros - floorMod(micros, HOUR);
  const day = floorDiv(micros, DAY);
  if (unit == TimeUnit.Day) return day * DAY;
  if (unit == TimeUnit.Week) return (day - weekdayOf(day)) * DAY;
  const month = monthOf(day);
  return (
    startOfMonth(month - floorMod(month, unit == TimeUnit.Year ? 12 : unit == TimeUnit.Quarter ? 3 : 1)) * DAY
  );
}

/** The start of the unit that holds each time. */
export function truncateTimes(unit: TimeUnit, times: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<i64>(out, row, truncated(unit, get<i64>(times, row)));
}

/** Adds Int32 months, keeping the day within the new month. Marks the rows that leave the range of a timestamp. */
export function addMonthsToTimes(times: usize, months: usize, count: i32, out: usize, failed: usize): void {
  for (let row = 0; row < count; row++) {
    const day = floorDiv(get<i64>(times, row), DAY);
    const month = monthOf(day);
    const target = month + i64(get<i32>(months, row));
    const moved = min(startOfMonth(target) + day - startOfMonth(month), startOfMonth(target + 1) - 1);
    set<i64>(out, row, get<i64>(times, row) + (moved - day) * DAY);
    set<bool>(failed, row, abs(moved) >= i64.MAX_VALUE / DAY);
  }
}

/** Int32 dates from Int32 years, months and days, marking those that do not exist. */
export function makeDates(
  years: usize,
  months: usize,
  days: usize,
  count: i32,
  out: usize,
  failed: usize,
): void {
  for (let row = 0; row < count; row++) {
    const month = 12 * i64(get<i32>(years, row)) + i64(get<i32>(months, row)) - 1;
    const day = startOfMonth(month) + i64(get<i32>(days, row)) - 1;
    set<i32>(out, row, i32(day));
    set<bool>(
      failed,
      row,
      u32(get<i32>(months, row) - 1) >= 12 || monthOf(day) != month || day != i64(i32(day)),
    );
  }
}

/** The last day of the month of each Int32 date. */
export function lastDays(dates: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++)
    set<i32>(out, row, i32(startOfMonth(monthOf(i64(get<i32>(dates, row))) + 1) - 1));
}

/** Spark's `months_between` of wall-clock times. `elapsed` is how much later in its day the end is, in seconds. */
export function monthsBetween(
  ends: usize,
  starts: usize,
  elapsed: usize,
  rounds: bool,
  count: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const end = floorDiv(get<i64>(ends, row), DAY);
    const start = floorDiv(get<i64>(starts, row), DAY);
    const endMonth = monthOf(end);
    const startMonth = monthOf(start);
    const days = end - startOfMonth(endMonth) - (start - startOfMonth(startMonth));
    const isWhole = days == 0 || (monthOf(end + 1) != endMonth && monthOf(start + 1) != startMonth);
    const seconds: i64 = isWhole ? 0 : days * 86_400 + get<i64>(elapsed, row);
    const months = f64(endMonth - startMonth) + f64(seconds) / (31 * 86_400.0);
    set<f64>(out, row, rounds ? floor(months * 1e8 + 0.5) / 1e8 : months);
  }
}

/** The least and the greatest of the times in a mask, or of all if it is 0. With none, the least is the greater. */
export function timeRange(times: usize, mask: usize, count: i32, out: usize): void {
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (let row = 0; row < count; row++) {
    if (mask != 0 && get<u8>(mask, row) == 0) continue;
    least = min(least, get<i64>(times, row));
    greatest = max(greatest, get<i64>(times, row));
  }
  set<i64>(out, 0, least);
  set<i64>(out, 1, greatest);
}

/** Moves each time by the shift of its period. `periods` holds pairs of a start and a shift, in order. */
export function shiftTimes(periods: usize, periodCount: i32, times: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const time = get<i64>(times, row);
    let period = 0;
    for (let left = periodCount; left > 1; left -= left >> 1) {
      const middle = period + (left >> 1);
      period = get<i64>(periods, 2 * middle) <= time ? middle : period;
    }
    set<i64>(out, row, time + get<i64>(periods, 2 * period + 1));
  }
}
