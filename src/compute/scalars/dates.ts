import { constantValue } from "../../expr/bound.js";
import { Operator, TimeUnit } from "../../kernels/codes.js";
import { type Mask, newVector, nullVector, type Vector } from "../../kernels/vectors/vector.js";
import { BIGINT, DATE, TIMESTAMP, TIMESTAMP_NTZ, YEAR_MONTH } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { MICROS_PER_SECOND } from "../../types/time/calendar.js";
import { truncationUnit } from "../../types/time/truncation-units.js";
import { timeZoneOf } from "../../types/time/zone.js";
import { fromMicros, fromWallClock, toWallClock } from "../casts/time.js";
import { compare } from "./comparison.js";
import { onOperands, onVectors, type ScalarImplementation, type Site } from "./evaluator.js";
import { alwaysChecked, settle, spellSite, textAt } from "./failures.js";
import { computeNumbers } from "./number-arithmetic.js";
import { computeTemporal } from "./time-arithmetic.js";

function timePart(unit: TimeUnit): ScalarImplementation {
  return onVectors((site) => ([input], { length, validity, active }) => {
    const { workspace, kernels } = site.query;
    const result = newVector(workspace, site.type, length, validity);
    if (input.type.kind === "date")
      kernels.dateParts({
        unit,
        days: input.values,
        count: length,
        table: workspace.scratch.take(length >> 1, 4),
        out: result.values,
      });
    else
      kernels.timeParts({
        unit,
        times: toWallClock(alwaysChecked(site), input, active).values,
        count: length,
        out: result.values,
      });
    return result;
  });
}

function minus({ query }: Site, a: Vector, b: Vector): Vector {
  return computeNumbers(query, Operator.Subtract, a, b).result;
}

function truncate(site: Site, unit: TimeUnit, input: Vector, active: Mask): Vector {
  const { query } = site;
  const { length, type } = input;
  const clock = toWallClock(alwaysChecked(site), input, active);
  const start = newVector(query.workspace, TIMESTAMP_NTZ, length, input.validity);
  query.kernels.truncateTimes({ unit, times: clock.values, count: length, out: start.values });
  const result = fromWallClock(site, start, type, active);
  if (unit < TimeUnit.Day || timeZoneOf(query.settings.timeZone).fixedOffset !== undefined) return result;
  // A start that the clocks show twice is the one with the input's own offset.
  const sameOffset = minus(site, input, minus(site, clock, start));
  const showsStart = compare(query, "equal", toWallClock(site, sameOffset, active), start);
  query.kernels.blend({
    width: 8,
    values: sameOffset.values,
    step: 1,
    mask: showsStart,
    count: length,
    out: result.values,
  });
  return result;
}

function truncation(unitAt: number, inputAt: number): ScalarImplementation {
  return onVectors((site) => {
    const unit = truncationUnit(constantValue(site.args[unitAt]), site.type);
    return (args, { length, active }) =>
      unit
        ? truncate(site, TimeUnit[unit], args[inputAt], active)
        : nullVector(site.query.workspace, site.type, length);
  });
}

/** These wrap around even under ANSI, as Spark's do. */
function dayArithmetic(operator: Operator): ScalarImplementation {
  return onOperands(
    ({ query, type }) =>
      ([a, b]) =>
        computeNumbers(query, operator, a, b, type).result,
  );
}

const addMonths = onVectors((site) => ([dates, months], { active }) => {
  const checked = alwaysChecked(site);
  const { result, failed } = computeTemporal(
    checked,
    Operator.Add,
    dates,
    { ...months, type: YEAR_MONTH },
    active,
  );
  return settle(checked, result, active, {
    rows: failed,
    error: () =>
      new SheafError("ARITHMETIC_OVERFLOW", `${spellSite(site)} is too far from 1970. Add fewer months.`),
  });
});

const lastDay = onVectors(({ query, type }) => ([dates], { length, validity }) => {
  const result = newVector(query.workspace, type, length, validity);
  query.kernels.lastDays({ dates: dates.values, count: length, out: result.values });
  return result;
});

const makeDate = onVectors((site) => (fields, { length, validity, active }) => {
  const { query } = site;
  const [years, months, days] = fields;
  const result = newVector(query.workspace, site.type, length, validity);
  const failed = query.workspace.scratch.take(length, 1);
  query.kernels.makeDates({
    years: years.values,
    months: months.values,
    days: days.values,
    count: length,
    out: result.values,
    failed,
  });
  return settle(site, result, active, {
    rows: failed,
    error: (row) =>
      new SheafError(
        "DATETIME_FIELD_OUT_OF_BOUNDS",
        `There is no date ${fields.map((field) => textAt(query, field, row)).join("-")} for ${spellSite(site)}. ` +
          "Correct it, or set ansi: false to get NULL.",
      ),
  });
});

const monthsBetween = onVectors((site) => ([end, start], { length, validity, active }) => {
  const { workspace, kernels } = site.query;
  const [ends, starts] = [end, start].map((times) => {
    const clock = toWallClock(site, times, active);
    const midnight = fromWallClock(
      site,
      toWallClock(site, fromWallClock(site, clock, DATE, active), active),
      TIMESTAMP,
      active,
    );
    return { clock, seconds: fromMicros(site, minus(site, times, midnight), MICROS_PER_SECOND, BIGINT) };
  });
  const elapsed = minus(site, ends.seconds, starts.seconds);
  const rounds = site.args.length < 3 || Boolean(constantValue(site.args[2]));
  const result = newVector(workspace, site.type, length, validity);
  kernels.monthsBetween({
    ends: ends.clock.values,
    starts: starts.clock.values,
    elapsed: elapsed.values,
    rounds,
    count: length,
    out: result.values,
  });
  return result;
});

/** The parts of dates and times, and arithmetic on the calendar. */
export const dateFunctions: Readonly<Record<string, ScalarImplementation>> = {
  year: timePart(TimeUnit.Year),
  quarter: timePart(TimeUnit.Quarter),
  month: timePart(TimeUnit.Month),
  dayofmonth: timePart(TimeUnit.Day),
  dayofweek: timePart(TimeUnit.DayOfWeek),
  weekday: timePart(TimeUnit.Weekday),
  dayofyear: timePart(TimeUnit.DayOfYear),
  weekofyear: timePart(TimeUnit.Week),
  hour: timePart(TimeUnit.Hour),
  minute: timePart(TimeUnit.Minute),
  second: timePart(TimeUnit.Second),
  date_trunc: truncation(0, 1),
  trunc: truncation(1, 0),
  date_add: dayArithmetic(Operator.Add),
  date_sub: dayArithmetic(Operator.Subtract),
  datediff: dayArithmetic(Operator.Subtract),
  add_months: addMonths,
  last_day: lastDay,
  make_date: makeDate,
  months_between: monthsBetween,
};
