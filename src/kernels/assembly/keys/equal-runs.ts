// Sorted or clustered keys come in runs, and a long run is quicker to take whole than row by row.
import { get, getLanes } from "../access";

/** Runs repay finding them while they have this many rows on average. */
const LEAST_RUN_ROWS = 64;

/** Where the Int32s that equal the one at `start` end. */
export function endOfEqual(values: usize, start: i32, count: i32): i32 {
  const first = get<i32>(values, start);
  let end = start + 1;
  while (end + 8 <= count) {
    const low = v128.xor(getLanes<i32>(values, end), i32x4.splat(first));
    const high = v128.xor(getLanes<i32>(values, end + 4), i32x4.splat(first));
    if (v128.any_true(v128.or(low, high))) break;
    end += 8;
  }
  while (end < count && get<i32>(values, end) == first) end++;
  return end;
}

/** Whether to look for another run after that many. The first is excused, since a batch may start anywhere in it. */
export function areRunsLong(runs: i32, rows: i32): bool {
  return (runs - 1) * LEAST_RUN_ROWS <= rows;
}
