import { Storage } from "../../codes";
import { get, set } from "../access";
import { floorDiv, floorMod } from "./floor";

/** Int32, Int64 or Float64 counts of a unit to Int64 microseconds. Seconds saturate, as in Spark; days and NaN fail. */
export function unitsToMicros(
  storage: Storage,
  values: usize,
  unit: i64,
  count: i32,
  out: usize,
  failed: usize,
): void {
  const most = i64.MAX_VALUE / unit;
  for (let row = 0; row < count; row++) {
    if (storage == Storage.Float64) {
      const units = get<f64>(values, row);
      set<i64>(out, row, <i64>(units * <f64>unit));
      set<bool>(failed, row, !isFinite(units));
    } else {
      const units = storage == Storage.Int32 ? <i64>get<i32>(values, row) : get<i64>(values, row);
      set<i64>(out, row, units > most ? i64.MAX_VALUE : units < -most ? i64.MIN_VALUE : units * unit);
      set<bool>(failed, row, storage == Storage.Int32 && (units > most || units < -most));
    }
  }
}

/** Int64 microseconds to a unit: floored to an Int32 or Int64, or divided to a Float64. */
export function microsToUnits(values: usize, unit: i64, count: i32, storage: Storage, out: usize): void {
  for (let row = 0; row < count; row++) {
    const micros = get<i64>(values, row);
    const floored = floorDiv(micros, unit);
    if (storage == Storage.Int32) set<i32>(out, row, <i32>floored);
    else if (storage == Storage.Int64) set<i64>(out, row, floored);
    else set<f64>(out, row, <f64>micros / <f64>unit);
  }
}

/** For each Int64 time, the last multiple of `step` past `origin` that is not after it, plus `shift`. */
export function floorTimes(times: usize, step: i64, origin: i64, shift: i64, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const time = get<i64>(times, row);
    set<i64>(out, row, time - floorMod(time - origin, step) + shift);
  }
}
