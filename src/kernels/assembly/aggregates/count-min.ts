// A state is Int64s: the total, then `depth` rows of `width` counters. The hashes are Spark's, so that sketches mix.
import { get, set, stateOf, View, viewLength, viewStart } from "../access";

function mixBlock(hash: u32, block: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(block * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

/** MurmurHash3, except that Spark mixes each trailing byte, with its sign, as a block of its own. */
function murmur(view: View, seed: i32): i32 {
  let hash = u32(seed);
  let at = viewStart(view);
  const end = at + viewLength(view);
  for (; at + 4 <= end; at += 4) hash = mixBlock(hash, load<u32>(at));
  for (; at < end; at++) hash = mixBlock(hash, u32(i32(load<i8>(at))));
  hash ^= u32(viewLength(view));
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return i32(hash ^ (hash >> 16));
}

/** For each Int64, or each view, its Int32 column in row `level` of the sketch, whose multiplier is given. */
export function sketchColumns(
  areViews: bool,
  values: usize,
  count: i32,
  level: i32,
  multiplier: i64,
  width: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    if (areViews) {
      const first = murmur(get<View>(values, row), 0);
      set<i32>(out, row, abs((first + level * murmur(get<View>(values, row), first)) % width));
    } else {
      const product = multiplier * get<i64>(values, row);
      set<i32>(out, row, (i32(product + (product >> 32)) & i32.MAX_VALUE) % width);
    }
  }
}

/** Adds one to counter `columns[row]` of each row's state. `states` points at the first counter that a column means. */
export function countInColumns(
  states: usize,
  stateBytes: usize,
  columns: usize,
  groups: usize,
  count: i32,
): void {
  for (let row = 0; row < count; row++) {
    const state = stateOf(states, stateBytes, groups, row);
    set<i64>(state, get<i32>(columns, row), get<i64>(state, get<i32>(columns, row)) + 1);
  }
}
