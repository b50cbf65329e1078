import type { DataType } from "../data-type.js";

const DATE_UNITS = {
  year: "Year",
  yyyy: "Year",
  yy: "Year",
  quarter: "Quarter",
  month: "Month",
  mon: "Month",
  mm: "Month",
  week: "Week",
} as const;

const TIME_UNITS = {
  ...DATE_UNITS,
  day: "Day",
  dd: "Day",
  hour: "Hour",
  minute: "Minute",
  second: "Second",
  millisecond: "Millisecond",
  microsecond: "Microsecond",
} as const;

/** What a date can be truncated to. */
export type DateUnitName = keyof typeof DATE_UNITS | Uppercase<keyof typeof DATE_UNITS>;

/** What a timestamp can be truncated to. */
export type TimeUnitName = keyof typeof TIME_UNITS | Uppercase<keyof typeof TIME_UNITS>;

type TruncationUnit = (typeof TIME_UNITS)[keyof typeof TIME_UNITS];

/** The unit that a name stands for, if values of this type can be truncated to it. */
export function truncationUnit(name: unknown, type: DataType): TruncationUnit | undefined {
  const units = Object.entries<TruncationUnit>(type.kind === "date" ? DATE_UNITS : TIME_UNITS);
  return units.find(([spelling]) => spelling === String(name).toLowerCase())?.[1];
}
