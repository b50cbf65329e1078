// Exact percentiles. Values are logged as ordinals with their groups, bucketed by group once, then selected from.
// `offsets` has an entry for each group and one more: group g lies from offsets[g] up to offsets[g + 1].
// `brackets` counts the values that were not logged, or is 0 if all were.
import { Storage } from "../../codes";
import { get, set } from "../access";
import { ordinalToDouble, toOrdinal } from "../order";
import { leastIn, selectPosition } from "../sorting/selection";
import { valuesBelow, valuesInAll } from "./brackets";

function logRows<T>(values: usize, groups: usize, count: i32, ordinals: usize, owners: usize): i32 {
  let logged = 0;
  for (let row = 0; row < count; row++) {
    const group = get<i32>(groups, row);
    set<i64>(ordinals, logged, toOrdinal<T>(get<T>(values, row)));
    set<i32>(owners, logged, group);
    logged += <i32>(group >= 0);
  }
  return logged;
}

/** Logs the rows that have a group, and returns how many do. */
export function logOrdinals(
  storage: Storage,
  values: usize,
  groups: usize,
  count: i32,
  ordinals: usize,
  owners: usize,
): i32 {
  if (storage == Storage.Int32) return logRows<i32>(values, groups, count, ordinals, owners);
  if (storage == Storage.Int64) return logRows<i64>(values, groups, count, ordinals, owners);
  return logRows<f64>(values, groups, count, ordinals, owners);
}

/** Where each group would start if the rows were ordered by `owners`. */
export function groupOffsets(owners: usize, count: i32, groupCount: i32, offsets: usize): void {
  memory.fill(offsets, 0, (<usize>(groupCount + 1)) << 2);
  for (let row = 0; row < count; row++) {
    const next = get<i32>(owners, row) + 1;
    set<i32>(offsets, next, get<i32>(offsets, next) + 1);
  }
  for (let group = 1; group <= groupCount; group++)
    set<i32>(offsets, group, get<i32>(offsets, group) + get<i32>(offsets, group - 1));
}

/** Moves each ordinal to its group's cursor. The cursors start as a copy of the offsets. */
export function bucketOrdinals(ordinals: usize, owners: usize, count: i32, cursors: usize, out: usize): void {
  for (let row = 0; row < count; row++) {
    const group = get<i32>(owners, row);
    const position = get<i32>(cursors, group);
    set<i64>(out, position, get<i64>(ordinals, row));
    set<i32>(cursors, group, position + 1);
  }
}

/** The rank, from 0, that percentile_disc picks among `size` values. */
export function discreteRank(size: f64, fraction: f64): f64 {
  return max(ceil(size * fraction), 1) - 1;
}

/** The value at a rank that need not be whole, from the values at the whole ranks below and above it. */
export function interpolate(rank: f64, below: f64, above: f64): f64 {
  return below == above ? below : below + (rank - floor(rank)) * (above - below);
}

/** For each group, the position that percentile_disc picks in ascending order, or -1 if the group is empty. */
export function discretePositions(
  offsets: usize,
  brackets: usize,
  groupCount: i32,
  fraction: f64,
  descending: bool,
  out: usize,
): void {
  for (let group = 0; group < groupCount; group++) {
    const start = get<i32>(offsets, group);
    const end = get<i32>(offsets, group + 1);
    const size = valuesInAll(brackets, group, end - start);
    const rank = discreteRank(size, fraction);
    const place = (descending ? size - 1 - rank : rank) - valuesBelow(brackets, group);
    set<i32>(out, group, start == end ? -1 : start + i32(place));
  }
}

/** Selects the given position in each group, and writes its value as `storage`. */
export function selectDiscrete(
  storage: Storage,
  ordinals: usize,
  offsets: usize,
  positions: usize,
  groupCount: i32,
  out: usize,
): void {
  for (let group = 0; group < groupCount; group++) {
    const position = get<i32>(positions, group);
    const ordinal =
      position < 0
        ? 0
        : selectPosition(ordinals, get<i32>(offsets, group), get<i32>(offsets, group + 1), position);
    if (storage == Storage.Int32) set<i32>(out, group, <i32>ordinal);
    else if (storage == Storage.Int64) set<i64>(out, group, ordinal);
    else set<f64>(out, group, ordinalToDouble(ordinal));
  }
}

function asDouble(storage: Storage, ordinal: i64): f64 {
  return storage == Storage.Float64 ? ordinalToDouble(ordinal) : <f64>ordinal;
}

/** percentile_cont of each group, as Float64s. An empty group is not marked in `validity`. */
export function selectContinuous(
  storage: Storage,
  ordinals: usize,
  offsets: usize,
  brackets: usize,
  groupCount: i32,
  fraction: f64,
  descending: bool,
  out: usize,
  validity: usize,
): void {
  for (let group = 0; group < groupCount; group++) {
    const start = get<i32>(offsets, group);
    const end = get<i32>(offsets, group + 1);
    set<bool>(validity, group, start < end);
    if (start == end) continue;
    const last = valuesInAll(brackets, group, end - start) - 1;
    const rank = last * fraction;
    const position =
      start + i32((descending ? last - ceil(rank) : floor(rank)) - valuesBelow(brackets, group));
    const smaller = asDouble(storage, selectPosition(ordinals, start, end, position));
    const larger = rank == floor(rank) ? smaller : asDouble(storage, leastIn(ordinals, position + 1, end));
    const value = descending ? interpolate(rank, larger, smaller) : interpolate(rank, smaller, larger);
    set<f64>(out, group, rank == floor(rank) ? smaller : value);
  }
}

/** As `selectContinuous`, over sorted Float64s that each count as often as an Int64 weight says. */
export function weightedPercentiles(
  values: usize,
  weights: usize,
  order: usize,
  offsets: usize,
  groupCount: i32,
  fraction: f64,
  out: usize,
  validity: usize,
): void {
  for (let group = 0; group < groupCount; group++) {
    const start = get<i32>(offsets, group);
    const end = get<i32>(offsets, group + 1);
    let total: f64 = 0;
    for (let i = start; i < end; i++) total += f64(get<i64>(weights, get<i32>(order, i)));
    set<bool>(validity, group, total > 0);
    const rank = (total - 1) * fraction;
    let below: f64 = 0;
    for (let i = start, before: f64 = 0; i < end && before <= ceil(rank); i++) {
      const row = get<i32>(order, i);
      if (get<i64>(weights, row) == 0) continue;
      if (before <= floor(rank)) below = get<f64>(values, row);
      set<f64>(out, group, interpolate(rank, below, get<f64>(values, row)));
      before += f64(get<i64>(weights, row));
    }
  }
}
