import { Storage } from "../../codes";
import { get, set, View } from "../access";
import { precedes } from "../order";

/** An empty slot is all zeros, so `seen` need not be read for any other. */
function mayBeEmpty<T>(held: T): bool {
  if (isVector<T>()) return true;
  else return held == 0;
}

function keepExtremes<T>(
  greatest: bool,
  best: usize,
  seen: usize,
  values: usize,
  groups: usize,
  count: i32,
): void {
  for (let row = 0; row < count; row++) {
    const group = get<i32>(groups, row);
    const value = get<T>(values, row);
    const held = get<T>(best, group);
    const better = greatest ? precedes<T>(held, value) : precedes<T>(value, held);
    // A new extreme is rare, and a loop that seldom stores runs several times faster.
    if (better || (mayBeEmpty<T>(held) && !get<bool>(seen, group))) {
      set<T>(best, group, value);
      set<bool>(seen, group, true);
    }
  }
}

/** Keeps each group's least or greatest value in `best`, and marks it in `seen`. Of equals, the first stays. */
export function updateExtremes(
  storage: Storage,
  greatest: bool,
  best: usize,
  seen: usize,
  values: usize,
  groups: usize,
  count: i32,
): void {
  if (storage == Storage.Bool) keepExtremes<u8>(greatest, best, seen, values, groups, count);
  else if (storage == Storage.Int32) keepExtremes<i32>(greatest, best, seen, values, groups, count);
  else if (storage == Storage.Int64) keepExtremes<i64>(greatest, best, seen, values, groups, count);
  else if (storage == Storage.Float64) keepExtremes<f64>(greatest, best, seen, values, groups, count);
  else if (storage == Storage.Int128) keepExtremes<v128>(greatest, best, seen, values, groups, count);
  else keepExtremes<View>(greatest, best, seen, values, groups, count);
}
