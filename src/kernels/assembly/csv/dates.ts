// Dates and timestamps as ISO 8601 spells them. Other spellings are left for the host.
import { CellFormat } from "../../csv-codes";
import { set } from "../access";
import { byteAt, COLON, digitAt, MINUS, PLUS, POINT, SLASH, SPACE, UPPER_T, UPPER_Z } from "./ascii";

const DATE_LENGTH = 10;
const NO_DATE = i32.MIN_VALUE;
/** Above any valid field, even once it is the low half of a year. */
const NOT_DIGITS = 10_000;
const DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468;
const LARGEST_OFFSET_MINUTES = 18 * 60;

function twoDigits(at: usize): i32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  return max(tens, ones) <= 9 ? <i32>(tens * 10 + ones) : NOT_DIGITS;
}

function daysInMonth(year: i32, month: i32): i32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

/** The days from 1970 to the `2024-01-31` or `2024/01/31` at an address. */
function daysAt(at: usize): i32 {
  const year = twoDigits(at) * 100 + twoDigits(at + 2);
  const month = twoDigits(at + 5);
  const day = twoDigits(at + 8);
  const separator = byteAt(at + 4);
  if ((separator != MINUS && separator != SLASH) || byteAt(at + 7) != separator) return NO_DATE;
  if (year < 1 || year > 9999 || month < 1 || month > 12) return NO_DATE;
  if (day < 1 || day > daysInMonth(year, month)) return NO_DATE;
  // Years that start in March end with their leap day.
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  const leapDays = years / 4 - years / 100 + years / 400;
  return years * 365 + leapDays + (153 * months + 2) / 5 + day - 1 - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970;
}

/** Reads `2024-01-31` into item `row` of `values`. */
export function parseDate(start: usize, end: usize, values: usize, row: i32): bool {
  const days = end == start + DATE_LENGTH ? daysAt(start) : NO_DATE;
  set<i32>(values, row, days);
  return days != NO_DATE;
}

/** Reads `2024-01-31T13:30:00.5+01:00`, or a shorter form of it, into item `row` of `values`. */
export function parseTimestamp(start: usize, end: usize, format: CellFormat, values: usize, row: i32): bool {
  let at = start + DATE_LENGTH;
  const days = at <= end ? daysAt(start) : NO_DATE;
  if (days == NO_DATE) return false;

  let seconds = 0;
  let microseconds = 0;
  if (at < end) {
    if ((byteAt(at) != UPPER_T && byteAt(at) != SPACE) || byteAt(at + 3) != COLON) return false;
    const hour = twoDigits(at + 1);
    const minute = twoDigits(at + 4);
    let second = 0;
    at += 6;
    if (at < end && byteAt(at) == COLON) {
      second = twoDigits(at + 1);
      at += 3;
      if (at + 1 < end && byteAt(at) == POINT && digitAt(at + 1) <= 9) {
        at++;
        for (let unit = 100_000; unit > 0 && digitAt(at) <= 9; unit /= 10)
          microseconds += unit * <i32>digitAt(at++);
      }
    }
    if (at > end || hour > 23 || minute > 59 || second > 59) return false;
    seconds = hour * 3600 + minute * 60 + second;
  }

  if (format == (at == end ? CellFormat.OffsetTimestamp : CellFormat.LocalTimestamp)) return false;
  const sign = byteAt(at);
  if (at + 6 == end && (sign == PLUS || sign == MINUS) && byteAt(at + 3) == COLON) {
    const minutes = twoDigits(at + 4);
    const offset = twoDigits(at + 1) * 60 + minutes;
    if (minutes > 59 || offset > LARGEST_OFFSET_MINUTES) return false;
    seconds -= (sign == PLUS ? offset : -offset) * 60;
  } else if (at != end && (at + 1 != end || sign != UPPER_Z)) return false;

  set<i64>(values, row, (<i64>days * 86_400 + seconds) * 1_000_000 + microseconds);
  return true;
}
