import { both } from "../../kernels/vectors/masks.js";
import { type Mask, newVector, type Vector } from "../../kernels/vectors/vector.js";
import { BIGINT, type DataType } from "../../types/data-type.js";
import { MICROS_PER_DAY } from "../../types/time/calendar.js";
import { timeZoneOf } from "../../types/time/zone.js";
import type { Query } from "../query.js";
import { rowByRow, type Site } from "../scalars/evaluator.js";

/** Beyond this much time for each row, asking the zone about the rows is less work than listing its changes. */
const SPARSE = 30n * MICROS_PER_DAY;

/** Between instants and the wall clock of the frame's zone. `type` says which of them is wanted. */
export function shiftZone(site: Site, input: Vector, type: DataType, active: Mask): Vector {
  const { query } = site;
  const { workspace, kernels } = query;
  const { length, validity } = input;
  const zone = timeZoneOf(query.settings.timeZone);
  if (zone.fixedOffset === 0n) return { ...input, type };
  const shift = (micros: bigint): bigint =>
    type.kind === "timestamp" ? zone.toInstant(micros) : zone.toLocal(micros);
  const [first, last] = zone.fixedOffset === undefined ? rangeOf(query, input, active) : [0n, 0n];
  if (last - first > SPARSE * BigInt(length)) {
    const byRow = rowByRow({ ...site, type }, (micros: bigint) => BigInt.asIntN(64, shift(micros)));
    return query.flat(byRow([input], { length, validity, active }));
  }
  // On the wall clock, the old offset lasts through a gap and through the hour that comes twice.
  const onWallClock = (change: bigint): bigint => {
    const [before, after] = [zone.toLocal(change - 1n) + 1n, zone.toLocal(change)];
    return before > after ? before : after;
  };
  const changes = zone
    .changes(first - 2n * MICROS_PER_DAY, last + MICROS_PER_DAY)
    .map((change) => (type.kind === "timestamp" ? onWallClock(change) : change));
  const starts = [first, ...changes.filter((change) => change > first && change <= last)];
  const table = query.flat(
    query.fromScalars(
      BIGINT,
      starts.flatMap((start) => [start, shift(start) - start]),
    ),
  );
  const result = newVector(workspace, type, length, validity);
  kernels.shiftTimes({
    periods: table.values,
    periodCount: starts.length,
    times: input.values,
    count: length,
    out: result.values,
  });
  return result;
}

/** The earliest and latest of the times that matter. */
function rangeOf(query: Query, { values, validity, length }: Vector, active: Mask): bigint[] {
  const range = newVector(query.workspace, BIGINT, 2);
  query.kernels.timeRange({
    times: values,
    mask: both(query.workspace, validity, active, length),
    count: length,
    out: range.values,
  });
  const [first, last] = query.scalars(range) as bigint[];
  return first <= last ? [first, last] : [0n, 0n];
}
