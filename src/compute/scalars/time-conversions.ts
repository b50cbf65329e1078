import { constantValue } from "../../expr/bound.js";
import { Operator } from "../../kernels/codes.js";
import { isFloating } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { floorDivide } from "../../types/scalar.js";
import { MICROS_PER_DAY, MICROS_PER_MILLI, MICROS_PER_SECOND } from "../../types/time/calendar.js";
import { patternFormatter } from "../../types/time/pattern-format.js";
import { patternParser } from "../../types/time/pattern-parse.js";
import { timeZoneOf } from "../../types/time/zone.js";
import { fromMicros, toMicros } from "../casts/time.js";
import { lenient, onScalars, onVectors, type ScalarImplementation, type Site } from "./evaluator.js";
import { alwaysChecked, failRow, settle, spellSite, textAt } from "./failures.js";
import { computeNumbers, repeated } from "./number-arithmetic.js";

function patternOf({ args }: Site): string {
  return constantValue<string>(args[1]) ?? "";
}

const parseByPattern = onScalars((site) => {
  const { kind } = site.type;
  const zone = timeZoneOf(site.query.settings.timeZone);
  const parse = patternParser(patternOf(site), kind === "timestamp_ntz" ? undefined : zone);
  return (text: string) => {
    const micros = parse(text);
    if (micros !== undefined)
      return kind === "date" ? Number(floorDivide(zone.toLocal(micros), MICROS_PER_DAY)) : micros;
    return failRow(
      site,
      () =>
        new SheafError(
          "CANNOT_PARSE_TIMESTAMP",
          `The text ${quote(text)} is not a time of the pattern ${quote(patternOf(site))}. ` +
            "Correct one of them, or use tryToTimestamp to get NULL.",
        ),
    );
  };
});

/** Without a pattern, analysis has already made the argument a cast. */
const parseTime: ScalarImplementation = (site, args) =>
  args.length === 1 ? args[0] : parseByPattern(site, args);

function sinceEpoch(unit: bigint): ScalarImplementation {
  return onVectors(
    (site) =>
      ([times]) =>
        fromMicros(site, times, unit, site.type),
  );
}

function afterEpoch(unit: bigint): ScalarImplementation {
  return onVectors((site) => ([units], { length, active }) => {
    if (units.type.kind === "timestamp") return units;
    const { query } = site;
    if (isFloating(units.type))
      return toMicros({ ...site, onFailure: "null" }, units, unit, site.type, active);
    // A cast would stop at the last timestamp without a word.
    const { result, failed } = computeNumbers(
      query,
      Operator.Multiply,
      units,
      repeated(query, units.type, unit, length),
      site.type,
    );
    return settle(alwaysChecked(site), result, active, {
      rows: failed,
      error: (row) =>
        new SheafError(
          "DATETIME_OVERFLOW",
          `${spellSite(site)} of ${textAt(query, units, row)} is too far from 1970. Check its unit.`,
        ),
    });
  });
}

/** Times to and from text and counts since 1970. */
export const timeConversions: Readonly<Record<string, ScalarImplementation>> = {
  date_format: onScalars((site) => patternFormatter(patternOf(site), site.query.settings.timeZone)),
  to_date: parseTime,
  to_timestamp: parseTime,
  to_timestamp_ntz: parseTime,
  try_to_timestamp: lenient(parseTime),
  unix_millis: sinceEpoch(MICROS_PER_MILLI),
  unix_micros: sinceEpoch(1n),
  utc_clock: onVectors(({ type }) => ([times]) => ({ ...times, type })),
  timestamp_seconds: afterEpoch(MICROS_PER_SECOND),
  timestamp_micros: afterEpoch(1n),
  timestamp_millis: afterEpoch(MICROS_PER_MILLI),
};
