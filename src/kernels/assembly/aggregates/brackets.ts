// A group's percentile most likely lies near that of its rows so far, so only a bracket of values around that is kept
// (after Floyd and Rivest). A bracket is two SIMD registers: its bounds, and how many values fell below and above them.
// The bounds are the least ordinal and the complement of the greatest, less i64.MIN_VALUE, so that zeros keep all.
import { get, set, stateOf } from "../access";
import { toOrdinal } from "../order";
import { selectPosition } from "../sorting/selection";
import { Storage } from "../../codes";

const BRACKET_BYTES: usize = 32;
const OUTSIDE: usize = 16;

/** A bracket reaches this many standard deviations to each side, and a few values more. */
const DEVIATIONS: f64 = 6;
const SPARE_RANKS: f64 = 16;

function bracketOf(brackets: usize, group: i32): usize {
  return brackets + usize(group) * BRACKET_BYTES;
}

/** How many of a group's values fell below its bracket. With no `brackets`, none did. */
export function valuesBelow(brackets: usize, group: i32): f64 {
  return brackets ? f64(load<i64>(bracketOf(brackets, group), OUTSIDE)) : 0;
}

/** How many values a group has, given how many were kept. */
export function valuesInAll(brackets: usize, group: i32, kept: i32): f64 {
  const above = brackets ? f64(load<i64>(bracketOf(brackets, group), OUTSIDE + 8)) : 0;
  return valuesBelow(brackets, group) + f64(kept) + above;
}

function markRows<T>(brackets: usize, values: usize, groups: usize, count: i32, inside: usize): void {
  const flips = i64x2(0, -1);
  const bias = i64x2.splat(i64.MIN_VALUE);
  for (let row = 0; row < count; row++) {
    const bracket = stateOf(brackets, BRACKET_BYTES, groups, row);
    const sides = v128.xor(i64x2.splat(toOrdinal<T>(get<T>(values, row))), flips);
    const isOutside = i64x2.lt_s(sides, v128.xor(v128.load(bracket), bias));
    v128.store(bracket, i64x2.sub(v128.load(bracket, OUTSIDE), isOutside), OUTSIDE);
    set<bool>(inside, row, !v128.any_true(isOutside));
  }
}

/** Marks the Int32s, Int64s or Float64s that lie in their groups' brackets, and counts the others. */
export function markInBrackets(
  storage: Storage,
  brackets: usize,
  values: usize,
  groups: usize,
  count: i32,
  inside: usize,
): void {
  if (storage == Storage.Int32) markRows<i32>(brackets, values, groups, count, inside);
  else if (storage == Storage.Int64) markRows<i64>(brackets, values, groups, count, inside);
  else markRows<f64>(brackets, values, groups, count, inside);
}

/** Whether every bracket still holds the values on both sides of its group's percentile. */
export function bracketsHold(brackets: usize, offsets: usize, groupCount: i32, fraction: f64): bool {
  for (let group = 0; group < groupCount; group++) {
    const bracket = bracketOf(brackets, group);
    const kept = get<i32>(offsets, group + 1) - get<i32>(offsets, group);
    const size = valuesInAll(brackets, group, kept);
    const below = valuesBelow(brackets, group);
    const rank = (size - 1) * fraction;
    if (load<u64>(bracket) > ~load<u64>(bracket, 8)) return false;
    if (max(0, rank - 2) < below || min(size, rank + 3) > below + f64(kept)) return false;
  }
  return true;
}

/** Draws each bracket closer, from the ordinals that it has kept. */
export function narrowBrackets(
  brackets: usize,
  ordinals: usize,
  offsets: usize,
  groupCount: i32,
  fraction: f64,
): void {
  for (let group = 0; group < groupCount; group++) {
    const bracket = bracketOf(brackets, group);
    const start = get<i32>(offsets, group);
    const end = get<i32>(offsets, group + 1);
    const size = valuesInAll(brackets, group, end - start);
    const middle = f64(start) + size * fraction - valuesBelow(brackets, group);
    const reach = DEVIATIONS * sqrt(size * fraction * (1 - fraction)) + SPARE_RANKS;
    if (middle - reach > f64(start))
      store<i64>(bracket, selectPosition(ordinals, start, end, i32(middle - reach)) ^ i64.MIN_VALUE);
    if (middle + reach < f64(end))
      store<i64>(bracket, ~selectPosition(ordinals, start, end, i32(middle + reach)) ^ i64.MIN_VALUE, 8);
  }
}

/** Makes bracket `into[g]` the overlap of itself and bracket `g` of `source`. */
export function combineBrackets(brackets: usize, source: usize, into: usize, count: i32): void {
  for (let group = 0; group < count; group++) {
    const bracket = stateOf(brackets, BRACKET_BYTES, into, group);
    const other = bracketOf(source, group);
    for (let side = 0; side < 2; side++)
      set<u64>(bracket, side, max(get<u64>(bracket, side), get<u64>(other, side)));
    v128.store(bracket, i64x2.add(v128.load(bracket, OUTSIDE), v128.load(other, OUTSIDE)), OUTSIDE);
  }
}
