// The loops of a range join, over UInt64 sort keys.
import { get, set } from "../access";

/** Replaces each key with the greatest so far, starting again at each position that `firsts` marks. */
export function runningGreatest(firsts: usize, count: i32, keys: usize): void {
  for (let i = 1; i < count; i++)
    if (!get<bool>(firsts, i)) set<u64>(keys, i, max(get<u64>(keys, i), get<u64>(keys, i - 1)));
}

/**
 * Narrows spans of sorted keys. With `movesEnds`, each ends after its last key that is at most its target. Otherwise
 * each starts at its first key that is at least its target.
 */
export function searchSpans(
  keys: usize,
  targets: usize,
  movesEnds: bool,
  count: i32,
  starts: usize,
  ends: usize,
): void {
  for (let row = 0; row < count; row++) {
    const target = get<u64>(targets, row);
    let position = get<i32>(starts, row);
    for (let size = get<i32>(ends, row) - position; size > 0;) {
      const half = size >> 1;
      const key = get<u64>(keys, position + half);
      const isBefore = movesEnds ? key <= target : key < target;
      position = select(position + half + 1, position, isBefore);
      size = select(size - half - 1, half, isBefore);
    }
    set<i32>(movesEnds ? ends : starts, row, position);
  }
}
