// Where a batch has only a few neighbouring groups, as with no keys, few keys or sorted ones, each row would wait for
// the one before to store the same state. So each group takes a pass of its own, with its total in registers.
import { get, getLanes } from "../access";

/** Past this many, the passes cost more than the waiting. */
export const MOST_GROUPS = 4;

/** Shorter batches are added in their order, and so round as Spark's sums do. */
const LEAST_ROWS = 1024;
const STEP_ROWS = 256;

/** The batch's least group, if there are at most `MOST_GROUPS` from there to its greatest. Otherwise -1. */
export function leastOfFewGroups(groups: usize, count: i32): i32 {
  if (count < LEAST_ROWS) return -1;
  let least: u32 = u32.MAX_VALUE;
  let greatest = -1;
  for (let first = 0; first < count; first += STEP_ROWS) {
    // The last step overlaps the one before. Taken as unsigned, group -1 is never the least.
    const start = min(first, count - STEP_ROWS);
    let lows = i32x4.splat(least);
    let highs = i32x4.splat(greatest);
    for (let row = start; row < start + STEP_ROWS; row += 4) {
      lows = i32x4.min_u(lows, getLanes<i32>(groups, row));
      highs = i32x4.max_s(highs, getLanes<i32>(groups, row));
    }
    lows = i32x4.min_u(lows, i32x4.shuffle(lows, lows, 2, 3, 0, 1));
    highs = i32x4.max_s(highs, i32x4.shuffle(highs, highs, 2, 3, 0, 1));
    least = min<u32>(i32x4.extract_lane(lows, 0), i32x4.extract_lane(lows, 1));
    greatest = max(i32x4.extract_lane(highs, 0), i32x4.extract_lane(highs, 1));
    if (greatest - <i32>least >= MOST_GROUPS) return -1;
  }
  return least;
}

/** How many rows a group has. */
export function rowsOfGroup(groups: usize, count: i32, group: i32): i32 {
  let counts = i32x4.splat(0);
  let row = 0;
  for (; row + 4 <= count; row += 4)
    counts = i32x4.sub(counts, i32x4.eq(getLanes<i32>(groups, row), i32x4.splat(group)));
  counts = i32x4.add(counts, i32x4.shuffle(counts, counts, 2, 3, 0, 1));
  let rows = i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 1);
  for (; row < count; row++) rows += <i32>(get<i32>(groups, row) == group);
  return rows;
}

/** The total of a group's Int32s as an Int64, or of its Float64s. */
export function totalOfGroup<T, Total>(values: usize, groups: usize, count: i32, group: i32): Total {
  let lows = i32x4.splat(0);
  let highs = lows;
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const isOwn = i32x4.eq(getLanes<i32>(groups, row), i32x4.splat(group));
    const first = getLanes<T>(values, row);
    const low = isFloat<T>() ? first : i64x2.extend_low_i32x4_s(first);
    const high = isFloat<T>() ? getLanes<T>(values, row + 2) : i64x2.extend_high_i32x4_s(first);
    lows = v128.add<Total>(lows, v128.and(low, i64x2.extend_low_i32x4_s(isOwn)));
    highs = v128.add<Total>(highs, v128.and(high, i64x2.extend_high_i32x4_s(isOwn)));
  }
  lows = v128.add<Total>(lows, highs);
  let total = <Total>(v128.extract_lane<Total>(lows, 0) + v128.extract_lane<Total>(lows, 1));
  for (; row < count; row++)
    if (get<i32>(groups, row) == group) total = <Total>(total + <Total>get<T>(values, row));
  return total;
}
