import { MathFunction, Operator, Storage } from "../../kernels/codes.js";
import { both, either } from "../../kernels/vectors/masks.js";
import {
  type Mask,
  newVector,
  storageOf,
  type Vector,
  widthOf,
  zeroVector,
} from "../../kernels/vectors/vector.js";
import { DOUBLE, isDatetime, isFloating, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { MICROS_PER_DAY } from "../../types/time/calendar.js";
import { timeZoneOf } from "../../types/time/zone.js";
import { fromWallClock, toWallClock } from "../casts/time.js";
import { asUnscaled, type Attempt, computeDecimals, narrowDecimals, WHOLE_DECIMAL } from "../decimals.js";
import type { Query } from "../query.js";
import { compare } from "./comparison.js";
import type { Site } from "./evaluator.js";
import { computeNumbers, repeated } from "./number-arithmetic.js";

/** `a operator b` where `a` is a date, a timestamp or an interval, as `resolveOperator` has arranged them. */
export function computeTemporal(site: Site, operator: Operator, a: Vector, b: Vector, active: Mask): Attempt {
  const { query, type } = site;
  if (operator === Operator.Multiply || operator === Operator.Divide)
    return scaleInterval(query, operator, a, b);
  if (isDatetime(b.type))
    return computeNumbers(query, operator, toWallClock(site, a, active), toWallClock(site, b, active), type);
  const isPlain =
    a.type.kind === "timestamp_ntz" || timeZoneOf(query.settings.timeZone).fixedOffset !== undefined;
  const addsMonths = isDatetime(a.type) && b.type.kind === "interval year to month";
  if (!addsMonths && (a.type.kind !== "timestamp" || isPlain)) return computeNumbers(query, operator, a, b);
  const step = computeNumbers(query, operator, zeroVector(query.workspace, b.type, b.length), b).result;
  return addsMonths ? addMonths(site, a, step, active) : addDaysAndTime(site, a, step, active);
}

function addMonths(site: Site, times: Vector, months: Vector, active: Mask): Attempt {
  const { workspace, kernels } = site.query;
  const { length } = times;
  const moved = newVector(
    workspace,
    TIMESTAMP_NTZ,
    length,
    both(workspace, times.validity, months.validity, length),
  );
  const failed = workspace.scratch.take(length, 1);
  kernels.addMonthsToTimes({
    times: toWallClock(site, times, active).values,
    months: months.values,
    count: length,
    out: moved.values,
    failed,
  });
  return { result: fromWallClock(site, moved, times.type, active), failed };
}

/** Whole days move the wall clock, across any change of offset. What is left over moves the instant. */
function addDaysAndTime(site: Site, times: Vector, step: Vector, active: Mask): Attempt {
  const { query } = site;
  const { workspace } = query;
  const { length } = times;
  const time = computeNumbers(
    query,
    Operator.Remainder,
    step,
    repeated(query, step.type, MICROS_PER_DAY, length),
  ).result;
  const days = computeNumbers(query, Operator.Subtract, step, time).result;
  const clock = computeNumbers(query, Operator.Add, toWallClock(site, times, active), days);
  const moved = fromWallClock(site, clock.result, times.type, active);
  // In the hour that comes twice, the wall clock alone does not say which instant was meant.
  query.kernels.blend({
    width: 8,
    values: times.values,
    step: 1,
    mask: compare(query, "equal", days, zeroVector(workspace, days.type, length)),
    count: length,
    out: moved.values,
  });
  const { result, failed } = computeNumbers(query, Operator.Add, moved, time);
  return { result, failed: either(workspace, failed, clock.failed, length) };
}

function scaleInterval(query: Query, operator: Operator, interval: Vector, factor: Vector): Attempt {
  const { workspace, kernels } = query;
  const { type, length } = interval;
  if (!isFloating(factor.type)) {
    return narrowDecimals(
      query,
      computeDecimals(query, operator, asUnscaled(query, interval), asUnscaled(query, factor), WHOLE_DECIMAL),
      type,
    );
  }
  const doubles = newVector(workspace, DOUBLE, length, interval.validity);
  kernels.toDouble({ from: storageOf(type), values: interval.values, count: length, out: doubles.values });
  const { values, validity } = computeNumbers(query, operator, doubles, factor).result;
  const [result, failed] = [newVector(workspace, type, length, validity), workspace.scratch.take(length, 1)];
  kernels.applyMath({ which: MathFunction.HalfUp, a: values, b: values, count: length, out: values });
  kernels.toInteger({
    from: Storage.Float64,
    values,
    bits: 8 * widthOf(type),
    count: length,
    out: result.values,
    failed,
  });
  return { result, failed };
}
