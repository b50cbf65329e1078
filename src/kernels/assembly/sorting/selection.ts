// Finds the value of a given rank among Int64s, in time that is linear even for the worst input.
import { get, set } from "../access";

/** Sampled pivots may look at this many times the input before the slower, guaranteed ones take over. */
const SAMPLING_BUDGET: i64 = 6;

/** Moves the values at or below `pivot` to the front, with no branch to mispredict. Returns where they end. */
function partition(values: usize, start: i32, end: i32, pivot: i64): i32 {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const value = get<i64>(values, i);
    set<i64>(values, i, get<i64>(values, boundary));
    set<i64>(values, boundary, value);
    boundary += <i32>(value <= pivot);
  }
  return boundary;
}

function sampledPivot(values: usize, start: i32, end: i32): i64 {
  const quarter = (end - start) >> 2;
  const a = get<i64>(values, start + quarter);
  const b = get<i64>(values, start + 2 * quarter);
  const c = get<i64>(values, end - 1 - quarter);
  return max(min(a, b), min(max(a, b), c));
}

/** The least of the values from `start` up to `end`. */
export function leastIn(values: usize, start: i32, end: i32): i64 {
  let least = i64.MAX_VALUE;
  for (let i = start; i < end; i++) least = min(least, get<i64>(values, i));
  return least;
}

/** Halves the range of the values, which can happen at most 64 times. */
function midrangePivot(values: usize, start: i32, end: i32): i64 {
  const least = leastIn(values, start, end);
  let greatest = least;
  for (let i = start; i < end; i++) greatest = max(greatest, get<i64>(values, i));
  return least + <i64>((<u64>(greatest - least)) >> 1);
}

/** Rearranges the values from `start` up to `end` so that `position` holds what a sort would put there. */
export function selectPosition(values: usize, start: i32, end: i32, position: i32): i64 {
  let budget = SAMPLING_BUDGET * <i64>(end - start);
  while (end - start > 1) {
    budget -= end - start;
    const pivot = budget >= 0 ? sampledPivot(values, start, end) : midrangePivot(values, start, end);
    let boundary = partition(values, start, end, pivot);
    if (boundary == end) {
      // The pivot is the greatest value. Its copies go to the back, where they are in order.
      boundary = pivot == i64.MIN_VALUE ? start : partition(values, start, end, pivot - 1);
      if (position >= boundary) break;
    }
    if (position < boundary) end = boundary;
    else start = boundary;
  }
  return get<i64>(values, position);
}
