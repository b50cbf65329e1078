import { Storage } from "../../kernels/codes.js";
import { type Mask, newVector, storageOf, type Vector } from "../../kernels/vector.js";
import { BIGINT, type DataType, DOUBLE, isFloating, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { timeZoneOf } from "../../types/time/zone.js";
import { rowByRow, type Site } from "../scalars/evaluator.js";
import { settle, textAt } from "../scalars/failures.js";
import { castError } from "./cast-errors.js";
import { castNumber } from "./numbers.js";

const SECOND = 1_000_000n;
const DAY = 86_400n * SECOND;

/** Between instants and the wall clock of the frame's zone. */
export function shiftZone(site: Site, input: Vector, type: DataType, active: Mask): Vector {
  const { query } = site;
  const zone = timeZoneOf(query.settings.timeZone);
  if (zone.fixedOffset === 0n) return { ...input, type };
  const shift = (micros: bigint): bigint =>
    BigInt.asIntN(64, type.kind === "timestamp" ? zone.toInstant(micros) : zone.toLocal(micros));
  return query.flat(
    rowByRow({ ...site, type }, shift)([input], { length: input.length, validity: input.validity, active }),
  );
}

/** Whole units, or fractions of one, to microseconds. */
function toMicros(site: Site, input: Vector, unit: bigint, type: DataType, active: Mask): Vector {
  const { query } = site;
  const result = newVector(query.workspace, type, input.length, input.validity);
  const failed = query.workspace.scratch.take(input.length, 1);
  query.kernels.unitsToMicros(storageOf(input.type), input.values, unit, input.length, result.values, failed);
  const fault = isFloating(input.type) ? "CAST_INVALID_INPUT" : "CAST_OVERFLOW";
  return settle(site, result, active, {
    rows: failed,
    error: (row) => castError(site, fault, textAt(query, input, row)),
  });
}

/** Microseconds to units: floored, unless the result is a double. */
function fromMicros({ query }: Site, input: Vector, unit: bigint, type: DataType): Vector {
  const result = newVector(query.workspace, type, input.length, input.validity);
  query.kernels.microsToUnits(input.values, unit, input.length, storageOf(type), result.values);
  return result;
}

/** Casts among dates and timestamps, and between timestamps and seconds since 1970. */
export function castTime(site: Site, input: Vector, active: Mask): Vector {
  const { type } = site;
  const [from, to] = [input.type.kind, type.kind];
  if (from === "date") {
    const midnight = toMicros(site, input, DAY, TIMESTAMP_NTZ, active);
    return to === "timestamp" ? shiftZone(site, midnight, type, active) : midnight;
  }
  if (to === "date")
    return fromMicros(
      site,
      from === "timestamp" ? shiftZone(site, input, TIMESTAMP_NTZ, active) : input,
      DAY,
      type,
    );
  if (from === "timestamp_ntz" || to === "timestamp_ntz") return shiftZone(site, input, type, active);
  if (to === "timestamp") return toMicros(site, input, SECOND, type, active);
  const seconds = fromMicros(site, input, SECOND, storageOf(type) === Storage.Float64 ? DOUBLE : BIGINT);
  return castNumber(
    site.onFailure === "legacy" ? { ...site, onFailure: "null" } : site,
    seconds,
    type,
    active,
  );
}
