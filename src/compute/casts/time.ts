import { Storage } from "../../kernels/codes.js";
import { type Mask, newVector, storageOf, type Vector } from "../../kernels/vectors/vector.js";
import {
  BIGINT,
  type DataType,
  DOUBLE,
  isDatetime,
  isFloating,
  TIMESTAMP_NTZ,
} from "../../types/data-type.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND } from "../../types/time/calendar.js";
import type { Site } from "../scalars/evaluator.js";
import { settle, textAt } from "../scalars/failures.js";
import { castError } from "./cast-errors.js";
import { castNumber } from "./numbers.js";
import { shiftZone } from "./zone-shift.js";

/** Dates or timestamps as the wall clock of the frame's zone shows them. */
export function toWallClock(site: Site, input: Vector, active: Mask): Vector {
  if (input.type.kind === "date") return toMicros(site, input, MICROS_PER_DAY, TIMESTAMP_NTZ, active);
  return input.type.kind === "timestamp" ? shiftZone(site, input, TIMESTAMP_NTZ, active) : input;
}

/** The inverse of `toWallClock`. */
export function fromWallClock(site: Site, clock: Vector, type: DataType, active: Mask): Vector {
  if (type.kind === "date") return fromMicros(site, clock, MICROS_PER_DAY, type);
  return type.kind === "timestamp" ? shiftZone(site, clock, type, active) : { ...clock, type };
}

/** Whole units, or fractions of one, to microseconds. */
export function toMicros(site: Site, input: Vector, unit: bigint, type: DataType, active: Mask): Vector {
  const { query } = site;
  const result = newVector(query.workspace, type, input.length, input.validity);
  const failed = query.workspace.scratch.take(input.length, 1);
  query.kernels.unitsToMicros({
    storage: storageOf(input.type),
    values: input.values,
    unit,
    count: input.length,
    out: result.values,
    failed,
  });
  const fault = isFloating(input.type) ? "CAST_INVALID_INPUT" : "CAST_OVERFLOW";
  return settle(site, result, active, {
    rows: failed,
    error: (row) => castError(site, fault, textAt(query, input, row)),
  });
}

/** Microseconds to units: floored, unless the result is a double. */
export function fromMicros({ query }: Site, input: Vector, unit: bigint, type: DataType): Vector {
  const result = newVector(query.workspace, type, input.length, input.validity);
  query.kernels.microsToUnits({
    values: input.values,
    unit,
    count: input.length,
    storage: storageOf(type),
    out: result.values,
  });
  return result;
}

/** Casts among dates and timestamps, and between timestamps and seconds since 1970. */
export function castTime(site: Site, input: Vector, active: Mask): Vector {
  const { type } = site;
  if (isDatetime(input.type) && isDatetime(type))
    return fromWallClock(site, toWallClock(site, input, active), type, active);
  if (type.kind === "timestamp") return toMicros(site, input, MICROS_PER_SECOND, type, active);
  const seconds = fromMicros(
    site,
    input,
    MICROS_PER_SECOND,
    storageOf(type) === Storage.Float64 ? DOUBLE : BIGINT,
  );
  return castNumber(
    site.onFailure === "legacy" ? { ...site, onFailure: "null" } : site,
    seconds,
    type,
    active,
  );
}
