// The rows of the build side that have key `id` are `members` from `offsets[id]` up to `offsets[id + 1]`.
import { get, set } from "../access";

/** Lists the rows by their id, keeping their order. The cursors start as a copy of the offsets. */
export function bucketRows(ids: usize, count: i32, cursors: usize, members: usize): void {
  for (let row = 0; row < count; row++) {
    const id = get<i32>(ids, row);
    set<i32>(members, get<i32>(cursors, id), row);
    set<i32>(cursors, id, get<i32>(cursors, id) + 1);
  }
}

/**
 * Pairs each probing row with its matches, and with -1 if it has none and `keepsLonely`. Writes at most `room`
 * pairs and returns how many. `progress` is two Int32s, zero at first, that say where to go on.
 */
export function pairMatches(
  ids: usize,
  count: i32,
  offsets: usize,
  members: usize,
  keepsLonely: bool,
  progress: usize,
  room: i32,
  probeRows: usize,
  buildRows: usize,
): i32 {
  let row = get<i32>(progress, 0);
  let done = get<i32>(progress, 1);
  let pairs = 0;
  while (row < count && pairs < room) {
    const id = get<i32>(ids, row);
    const at = id < 0 ? 0 : get<i32>(offsets, id) + done;
    set<i32>(probeRows, pairs, row);
    set<i32>(buildRows, pairs, id < 0 ? -1 : get<i32>(members, at));
    pairs += i32(id >= 0 || keepsLonely);
    done = id >= 0 && at + 1 < get<i32>(offsets, id + 1) ? done + 1 : 0;
    row += i32(done == 0);
  }
  set<i32>(progress, 0, row);
  set<i32>(progress, 1, done);
  return pairs;
}
