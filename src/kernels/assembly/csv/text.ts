// Turns a column of cells into text, laid end to end.
import { get, set, View, viewLength, viewStart } from "../access";
import { copyPadded } from "../views";

/** Sets `valid` for the cells that are not NULL, and the `count + 1` offsets that they would have end to end. */
export function csvMeasure(cells: usize, count: i32, valid: usize, offsets: usize): i32 {
  let size = 0;
  set<i32>(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    const cell = get<View>(cells, row);
    set<u8>(valid, row, <u8>(cell != 0));
    size += viewLength(cell);
    set<i32>(offsets, row + 1, size);
  }
  return size;
}

/** Lays cells end to end. */
export function csvGather(cells: usize, count: i32, bytes: usize): void {
  for (let row = 0; row < count; row++) {
    const cell = get<View>(cells, row);
    copyPadded(bytes, viewStart(cell), viewLength(cell));
    bytes += viewLength(cell);
  }
}
