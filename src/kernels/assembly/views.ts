// Between Arrow's offsets and the views that kernels work on.
import { get, hasValue, makeView, set, View, viewLength, viewStart } from "./access";

/** Copies bytes in steps of 16, so it may write up to 15 past their end. Short values dominate. */
export function copyPadded(target: usize, source: usize, length: i32): void {
  for (let at = 0; at < length; at += 16) v128.store(target + at, v128.load(source + at));
}

/** `bytes` is where the byte at the first offset lies. */
export function offsetsToViews(offsets: usize, bytes: usize, count: i32, views: usize): void {
  let start = get<i32>(offsets, 0);
  const origin = bytes - start;
  for (let row = 0; row < count; row++) {
    const end = get<i32>(offsets, row + 1);
    set<View>(views, row, makeView(origin + start, end - start));
    start = end;
  }
}

/** The total length of the views that are not NULL. */
export function totalViewLength(views: usize, validity: usize, count: i32): f64 {
  let total: u64 = 0;
  for (let row = 0; row < count; row++)
    if (hasValue(validity, row)) total += <u64>viewLength(get<View>(views, row));
  return <f64>total;
}

/** Lays the views' bytes end to end, with `count + 1` offsets. */
export function viewsToOffsets(
  views: usize,
  validity: usize,
  count: i32,
  offsets: usize,
  bytes: usize,
): void {
  let end = 0;
  set<i32>(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    const view = hasValue(validity, row) ? get<View>(views, row) : 0;
    copyPadded(bytes + end, viewStart(view), viewLength(view));
    end += viewLength(view);
    set<i32>(offsets, row + 1, end);
  }
}

/**
 * Copies to `end` the bytes of each listed view that points outside the pool from `start` to `end`.
 * Returns the pool's new end.
 */
export function adoptViews(views: usize, slots: usize, count: i32, start: usize, end: usize): usize {
  for (let i = 0; i < count; i++) {
    const slot = get<i32>(slots, i);
    const view = get<View>(views, slot);
    if (slot < 0 || viewLength(view) == 0 || viewStart(view) - start < end - start) continue;
    copyPadded(end, viewStart(view), viewLength(view));
    set<View>(views, slot, makeView(end, viewLength(view)));
    end += viewLength(view);
  }
  return end;
}
