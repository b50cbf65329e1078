// Which rows replace their group's value. `winners` gets the group for such a row, and -1 for any other.
import { Storage } from "../../codes";
import { endOfRun, get, set, View } from "../access";
import { precedes } from "../order";

/** Marks each row's group in `seen`. Every row wins if `latest`, and else only a group's first. */
export function claimGroups(seen: usize, groups: usize, count: i32, latest: bool, winners: usize): void {
  for (let row = 0; row < count; row++) {
    const group = get<i32>(groups, row);
    set<i32>(winners, row, latest || !get<bool>(seen, group) ? group : -1);
    set<bool>(seen, group, true);
  }
}

function challenge<T>(
  greatest: bool,
  best: usize,
  seen: usize,
  keys: usize,
  groups: usize,
  count: i32,
  winners: usize,
): void {
  for (let row = 0; row < count; row++) {
    const group = get<i32>(groups, row);
    const key = get<T>(keys, row);
    const loses =
      get<bool>(seen, group) &&
      (greatest ? precedes<T>(key, get<T>(best, group)) : precedes<T>(get<T>(best, group), key));
    set<i32>(winners, row, loses ? -1 : group);
    if (loses) continue;
    set<T>(best, group, key);
    set<bool>(seen, group, true);
  }
}

/** Keeps each group's least or greatest key in `best`. Of equals, the later wins. */
export function challengeKeys(
  storage: Storage,
  greatest: bool,
  best: usize,
  seen: usize,
  keys: usize,
  groups: usize,
  count: i32,
  winners: usize,
): void {
  if (storage == Storage.Bool) challenge<u8>(greatest, best, seen, keys, groups, count, winners);
  else if (storage == Storage.Int32) challenge<i32>(greatest, best, seen, keys, groups, count, winners);
  else if (storage == Storage.Int64) challenge<i64>(greatest, best, seen, keys, groups, count, winners);
  else if (storage == Storage.Float64) challenge<f64>(greatest, best, seen, keys, groups, count, winners);
  else if (storage == Storage.Int128) challenge<v128>(greatest, best, seen, keys, groups, count, winners);
  else challenge<View>(greatest, best, seen, keys, groups, count, winners);
}

/** For each group of sorted rows, a row of its first longest run of equal values, or -1. */
export function longestRuns(order: usize, starts: usize, offsets: usize, groupCount: i32, out: usize): void {
  for (let group = 0; group < groupCount; group++) {
    const end = get<i32>(offsets, group + 1);
    set<i32>(out, group, -1);
    for (let run = get<i32>(offsets, group), longest = 0; run < end;) {
      const length = endOfRun(starts, run, end) - run;
      if (length > longest) set<i32>(out, group, get<i32>(order, run));
      longest = max(longest, length);
      run += length;
    }
  }
}
