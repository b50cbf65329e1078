// When a packed key has few bits, it indexes an array of ids. An empty slot holds -1.
import { get, set } from "./access";

/** Gives each row the id in its slot, `slots[row] - base`. New keys join `keys`. Returns how many there are then. */
export function insertDirect(
  index: usize,
  slots: usize,
  base: i32,
  count: i32,
  keys: usize,
  size: i32,
  ids: usize,
): i32 {
  for (let row = 0; row < count; row++) {
    const slot = get<i32>(slots, row) - base;
    let id = get<i32>(index, slot);
    if (id < 0) {
      id = size++;
      set<i32>(index, slot, id);
      set<i64>(keys, id, <i64>slot);
    }
    set<i32>(ids, row, id);
  }
  return size;
}

/** Enters existing keys into an empty index. */
export function fillDirect(index: usize, keys: usize, size: i32): void {
  for (let id = 0; id < size; id++) set<i32>(index, <i32>get<i64>(keys, id), id);
}
