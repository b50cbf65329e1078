// A frame is the rows from `starts[row]` up to `ends[row]`, in window order. Neither edge ever moves back.
import { Storage } from "../../codes";
import { endOfRun, get, hasValue, set } from "../access";
import { precedes } from "../order";

/** Each row plus `offset`, kept within the row's run. A large enough offset gives the run's own edge. */
export function offsetEdges(runs: usize, count: i32, offset: i64, out: usize): void {
  for (let first = 0; first < count;) {
    const end = endOfRun(runs, first, count);
    for (let row = first; row < end; row++)
      set<i32>(out, row, i32(min(max(i64(row) + offset, i64(first)), i64(end))));
    first = end;
  }
}

/** A NULL key is in range of NULL keys only, so keys are searched within runs that are all NULL or all not. */
function endOfSearch(partitions: usize, validity: usize, first: i32, count: i32): i32 {
  let end = first + 1;
  while (end < count && !get<bool>(partitions, end) && hasValue(validity, end) == hasValue(validity, first))
    end++;
  return end;
}

function searchEdges<T>(
  partitions: usize,
  keys: usize,
  validity: usize,
  edges: usize,
  finite: usize,
  count: i32,
  descending: bool,
  isEnd: bool,
  follows: bool,
  out: usize,
): void {
  for (let first = 0; first < count;) {
    const end = endOfSearch(partitions, validity, first, count);
    for (let row = first, position = first; row < end; row++) {
      if (!hasValue(validity, row)) position = isEnd ? end : first;
      else if (!hasValue(finite, row)) position = follows ? end : position;
      else {
        const edge = get<T>(edges, row);
        for (; position < end; position++) {
          const key = get<T>(keys, position);
          // A start stops at the first key that is not before the edge, and an end at the first that is after it.
          if ((isEnd != descending ? precedes<T>(edge, key) : precedes<T>(key, edge)) == isEnd) break;
        }
      }
      set<i32>(out, row, position);
    }
    first = end;
  }
}

/**
 * The edges of RANGE frames, given the key's value at each. Where that overflowed, `finite` is clear, and it lies
 * past every key: after them if it `follows` the row, and else before.
 */
export function rangeEdges(
  storage: Storage,
  partitions: usize,
  keys: usize,
  validity: usize,
  edges: usize,
  finite: usize,
  count: i32,
  descending: bool,
  isEnd: bool,
  follows: bool,
  out: usize,
): void {
  if (storage == Storage.Int32)
    searchEdges<i32>(partitions, keys, validity, edges, finite, count, descending, isEnd, follows, out);
  else if (storage == Storage.Int64)
    searchEdges<i64>(partitions, keys, validity, edges, finite, count, descending, isEnd, follows, out);
  else if (storage == Storage.Float64)
    searchEdges<f64>(partitions, keys, validity, edges, finite, count, descending, isEnd, follows, out);
  else searchEdges<v128>(partitions, keys, validity, edges, finite, count, descending, isEnd, follows, out);
}

/** Makes a frame that would end before it starts an empty one. */
export function closeFrames(starts: usize, ends: usize, count: i32): void {
  for (let row = 0; row < count; row++) set<i32>(ends, row, max(get<i32>(starts, row), get<i32>(ends, row)));
}

/** Numbers the different frames from 0, lists a row that has each, and returns how many there are. */
export function numberFrames(starts: usize, ends: usize, count: i32, numbers: usize, examples: usize): i32 {
  let found = 0;
  for (let row = 0; row < count; row++) {
    const repeats =
      row > 0 &&
      get<i32>(starts, row) == get<i32>(starts, row - 1) &&
      get<i32>(ends, row) == get<i32>(ends, row - 1);
    if (!repeats) set<i32>(examples, found++, row);
    set<i32>(numbers, row, found - 1);
  }
  return found;
}

function advance<T>(
  keys: usize,
  validity: usize,
  nullsFirst: bool,
  edges: usize,
  finite: usize,
  highs: usize,
  count: i32,
  descending: bool,
  isEnd: bool,
  follows: bool,
  positions: usize,
): void {
  for (let row = 0, position = 0; row < count; row++) {
    const edge = get<T>(edges, row);
    for (position = max(position, get<i32>(positions, row)); position < get<i32>(highs, row); position++) {
      const key = get<T>(keys, position);
      if (!hasValue(validity, position)) {
        if (!nullsFirst) break;
      } else if (!hasValue(finite, row)) {
        if (!follows) break;
      } else if ((isEnd != descending ? precedes<T>(edge, key) : precedes<T>(key, edge)) == isEnd) break;
    }
    set<i32>(positions, row, position);
  }
}

/**
 * As `rangeEdges`, where the sorted `keys` are other rows than those that the edges belong to. Moves each row's Int32
 * position past the keys that lie before its edge, but no further than its entry in `highs`.
 */
export function advanceEdges(
  storage: Storage,
  keys: usize,
  validity: usize,
  nullsFirst: bool,
  edges: usize,
  finite: usize,
  highs: usize,
  count: i32,
  descending: bool,
  isEnd: bool,
  follows: bool,
  positions: usize,
): void {
  if (storage == Storage.Int32)
    advance<i32>(
      keys,
      validity,
      nullsFirst,
      edges,
      finite,
      highs,
      count,
      descending,
      isEnd,
      follows,
      positions,
    );
  else if (storage == Storage.Int64)
    advance<i64>(
      keys,
      validity,
      nullsFirst,
      edges,
      finite,
      highs,
      count,
      descending,
      isEnd,
      follows,
      positions,
    );
  else if (storage == Storage.Float64)
    advance<f64>(
      keys,
      validity,
      nullsFirst,
      edges,
      finite,
      highs,
      count,
      descending,
      isEnd,
      follows,
      positions,
    );
  else
    advance<v128>(
      keys,
      validity,
      nullsFirst,
      edges,
      finite,
      highs,
      count,
      descending,
      isEnd,
      follows,
      positions,
    );
}
