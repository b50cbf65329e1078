// The state of a sum is a count, then the total: two Int64s, two Float64s, or for a wide sum an Int64 and 192 bits.
// A `combine` kernel adds state `from[i]` of `source` to state `into[i]`, in order.
import { Storage } from "../../codes";
import { addressOf, get, getLanes, set, stateOf } from "../access";
import { lowsAt, spreadAt } from "../decimals/small";
import { areRunsLong, endOfEqual } from "../keys/equal-runs";
import { leastOfFewGroups, MOST_GROUPS, rowsOfGroup, totalOfGroup } from "./few-groups";

const COUNT_BYTES: usize = 8;
const SUM_BYTES: usize = 16;
const WIDE_SUM_BYTES: usize = 32;

function increase<T extends number>(address: usize, amount: T): void {
  store<T>(address, load<T>(address) + amount);
}

/** Counts each row in its group. */
export function updateCounts(states: usize, groups: usize, count: i32): void {
  const least = leastOfFewGroups(groups, count);
  if (least < 0)
    for (let row = 0; row < count; row++) increase<i64>(stateOf(states, COUNT_BYTES, groups, row), 1);
  else {
    for (let group = least, left = count; group < least + MOST_GROUPS && left > 0; group++) {
      const rows = rowsOfGroup(groups, count, group);
      if (rows > 0) increase<i64>(states + <usize>group * COUNT_BYTES, rows);
      left -= rows;
    }
  }
}

/** Adds a count and a total in one step: two Int64s, or two Float64s. */
function addPair<Total>(state: usize, pair: v128): void {
  v128.store(state, v128.add<Total>(v128.load(state), pair));
}

/** Adds rows `row` and `row + 1`, whose values are the two lanes of `totals`. */
function addTwoRows<Total>(states: usize, groups: usize, row: i32, ones: v128, totals: v128): void {
  addPair<Total>(stateOf(states, SUM_BYTES, groups, row), i64x2.shuffle(ones, totals, 0, 2));
  addPair<Total>(stateOf(states, SUM_BYTES, groups, row + 1), i64x2.shuffle(ones, totals, 0, 3));
}

function twoValues<T>(values: usize, row: i32): v128 {
  return isFloat<T>() ? getLanes<f64>(values, row) : v128.load32x2_s(addressOf<i32>(values, row));
}

function addFewGroups<T, Total extends number>(
  states: usize,
  values: usize,
  groups: usize,
  count: i32,
  least: i32,
): void {
  for (let group = least, left = count; group < least + MOST_GROUPS && left > 0; group++) {
    const rows = rowsOfGroup(groups, count, group);
    if (rows == 0) continue;
    increase<Total>(states + <usize>group * SUM_BYTES, <Total>rows);
    increase<Total>(
      states + <usize>group * SUM_BYTES + 8,
      totalOfGroup<T, Total>(values, groups, count, group),
    );
    left -= rows;
  }
}

function addRows<T, Total extends number>(states: usize, values: usize, groups: usize, count: i32): void {
  const least = leastOfFewGroups(groups, count);
  if (least >= 0) return addFewGroups<T, Total>(states, values, groups, count, least);
  const ones = v128.splat<Total>(<Total>1);
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    addTwoRows<Total>(states, groups, row, ones, twoValues<T>(values, row));
    addTwoRows<Total>(states, groups, row + 2, ones, twoValues<T>(values, row + 2));
  }
  for (; row < count; row++) {
    addPair<Total>(
      stateOf(states, SUM_BYTES, groups, row),
      i64x2.shuffle(ones, twoValues<T>(values, row), 0, 2),
    );
  }
}

/** Adds Int32s a run at a time while the runs are long. Returns how many rows that was. */
function addLongRuns(states: usize, values: usize, groups: usize, count: i32): i32 {
  let row = 0;
  for (let runs = 0; row < count && areRunsLong(runs, row); runs++) {
    const end = endOfEqual(groups, row, count);
    const state = stateOf(states, SUM_BYTES, groups, row);
    increase<i64>(state, end - row);
    let totals = i64x2.splat(0);
    for (; row + 4 <= end; row += 4)
      totals = i64x2.add(totals, i64x2.add(twoValues<i32>(values, row), twoValues<i32>(values, row + 2)));
    increase<i64>(state + 8, i64x2.extract_lane(totals, 0) + i64x2.extract_lane(totals, 1));
    for (; row < end; row++) increase<i64>(state + 8, get<i32>(values, row));
  }
  return row;
}

/** Adds Int32s to Int64 totals, or Float64s to Float64 totals. */
export function updateSums(storage: Storage, states: usize, values: usize, groups: usize, count: i32): void {
  if (storage == Storage.Float64) return addRows<f64, f64>(states, values, groups, count);
  const done = addLongRuns(states, values, groups, count);
  addRows<i32, i64>(states, addressOf<i32>(values, done), addressOf<i32>(groups, done), count - done);
}

/** Adds sums of `storage` to sums of the same. */
export function combineSums(
  storage: Storage,
  states: usize,
  source: usize,
  from: usize,
  into: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const state = stateOf(states, SUM_BYTES, into, i);
    const other = v128.load(stateOf(source, SUM_BYTES, from, i));
    if (storage == Storage.Int32) addPair<i64>(state, other);
    else addPair<f64>(state, other);
  }
}

/** 192 bits cannot overflow, so whether a sum fits is decided once, at the end, whatever the order of the rows. */
function addWide(state: usize, rows: i64, low: u64, middle: u64, high: i64): void {
  const newLow = load<u64>(state, 8) + low;
  const partial = load<u64>(state, 16) + middle;
  const newMiddle = partial + <u64>(newLow < low);
  increase<i64>(state, rows);
  store<u64>(state, newLow, 8);
  store<u64>(state, newMiddle, 16);
  increase<i64>(state + 24, high + <i64>(partial < middle) + <i64>(newMiddle < partial));
}

/** While a total stays between two multiples of 2^64, as it nearly always does, only its low word changes. */
function addToWide(state: usize, low: u64, middle: i64): void {
  const newLow = load<u64>(state, 8) + low;
  if (middle + <i64>(newLow < low) != 0) return addWide(state, 1, low, <u64>middle, middle >> 63);
  increase<i64>(state, 1);
  store<u64>(state, newLow, 8);
}

/** Adds Int32s, Int64s or Int128s to wide totals. */
export function updateWideSums(
  storage: Storage,
  states: usize,
  values: usize,
  groups: usize,
  count: i32,
): void {
  for (let row = 0; storage == Storage.Int128 && row < count; row++)
    addToWide(
      stateOf(states, WIDE_SUM_BYTES, groups, row),
      get<u64>(values, 2 * row),
      get<i64>(values, 2 * row + 1),
    );
  for (let row = 0; storage != Storage.Int128 && row < count; row++) {
    const value = storage == Storage.Int64 ? get<i64>(values, row) : <i64>get<i32>(values, row);
    addToWide(stateOf(states, WIDE_SUM_BYTES, groups, row), <u64>value, value >> 63);
  }
}

function addSmallRows<T>(states: usize, apart: usize, values: usize, groups: usize, count: i32): bool {
  const ones = i64x2.splat(1);
  let spreads = i64x2.splat(0);
  let totals = spreads;
  // With one group, as when there are no keys, the total stays in a register.
  const isOneGroup = count > 0 && endOfEqual(groups, 0, count) == count;
  for (let row = 0; row < count; row += 4) {
    const first = lowsAt<T>(addressOf<T>(values, row));
    const second = lowsAt<T>(addressOf<T>(values, row + 2));
    spreads = v128.or(spreads, spreadAt<T>(addressOf<T>(values, row), first));
    spreads = v128.or(spreads, spreadAt<T>(addressOf<T>(values, row + 2), second));
    if (isOneGroup) {
      totals = i64x2.add(totals, i64x2.add(first, second));
      continue;
    }
    addPair<i64>(stateOf(states, SUM_BYTES, groups, row), i64x2.shuffle(ones, first, 0, 2));
    addPair<i64>(stateOf(states + apart, SUM_BYTES, groups, row + 1), i64x2.shuffle(ones, first, 0, 3));
    addPair<i64>(stateOf(states + 2 * apart, SUM_BYTES, groups, row + 2), i64x2.shuffle(ones, second, 0, 2));
    addPair<i64>(stateOf(states + 3 * apart, SUM_BYTES, groups, row + 3), i64x2.shuffle(ones, second, 0, 3));
  }
  if (isOneGroup) {
    const total = i64x2.extract_lane(totals, 0) + i64x2.extract_lane(totals, 1);
    addPair<i64>(stateOf(states, SUM_BYTES, groups, 0), i64x2(count, total));
  }
  return !v128.any_true(i64x2.shr_u(spreads, 31 + clz(count)));
}

/**
 * Adds Int64s or Int128s, a multiple of four of them, to Int64 totals. Returns false if those may have overflowed. The
 * rows take turns among four arrays of states, `apart` bytes from each other, so that none waits for the one before.
 */
export function updateSmallSums(
  storage: Storage,
  states: usize,
  apart: usize,
  values: usize,
  groups: usize,
  count: i32,
): bool {
  return storage == Storage.Int64
    ? addSmallRows<i64>(states, apart, values, groups, count)
    : addSmallRows<v128>(states, apart, values, groups, count);
}

/** Adds Int64 totals to wide ones. */
export function widenSums(states: usize, count: i32, wide: usize): void {
  for (let group = 0; group < count; group++, states += SUM_BYTES, wide += WIDE_SUM_BYTES) {
    const total = load<i64>(states, 8);
    addWide(wide, load<i64>(states), <u64>total, <u64>(total >> 63), total >> 63);
  }
}

/** Adds wide sums to wide sums. */
export function combineWideSums(states: usize, source: usize, from: usize, into: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const other = stateOf(source, WIDE_SUM_BYTES, from, i);
    addWide(
      stateOf(states, WIDE_SUM_BYTES, into, i),
      load<i64>(other),
      load<u64>(other, 8),
      load<u64>(other, 16),
      load<i64>(other, 24),
    );
  }
}

/** Wraps wide totals to Int128s, marking those that do not fit. */
export function finishWideSums(states: usize, count: i32, out: usize, failed: usize): void {
  for (let group = 0; group < count; group++, states += WIDE_SUM_BYTES) {
    set<v128>(out, group, v128.load(states, 8));
    set<bool>(failed, group, load<i64>(states, 24) != load<i64>(states, 16) >> 63);
  }
}

/** Adds every Int64 of each state. */
export function combineCounters(
  states: usize,
  stateBytes: usize,
  source: usize,
  from: usize,
  into: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const state = stateOf(states, stateBytes, into, i);
    const other = stateOf(source, stateBytes, from, i);
    for (let at: usize = 0; at < stateBytes; at += 8)
      store<i64>(state + at, load<i64>(state + at) + load<i64>(other + at));
  }
}

/** How many rows some sums of Int32s have in all. */
export function rowsInSums(states: usize, count: i32): f64 {
  let rows: i64 = 0;
  for (let i = 0; i < count; i++) rows += get<i64>(states, 2 * i);
  return <f64>rows;
}
