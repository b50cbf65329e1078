// When a packed key has few bits, it indexes an array of ids. An empty slot holds -1.
import { addressOf, get, set } from "../access";
import { areRunsLong, endOfEqual } from "./equal-runs";
import { broadcast } from "../gather";

function lookUp(index: usize, slots: usize, row: i32, ids: usize): i32 {
  const id = get<i32>(index, get<i32>(slots, row));
  set<i32>(ids, row, id);
  return id;
}

/** Gives a row its id, which is `size` if its key is new. Returns how many keys there are then. */
function insertRow(index: usize, slots: usize, base: i32, row: i32, keys: usize, size: i32, ids: usize): i32 {
  if (lookUp(index, slots, row, ids) >= 0) return size;
  set<i32>(index, get<i32>(slots, row), size);
  set<i64>(keys, size, <i64>(get<i32>(slots, row) - base));
  set<i32>(ids, row, size);
  return size + 1;
}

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
  index -= (<usize>base) << 2;
  let row = 0;
  for (let runs = 0; row < count && areRunsLong(runs, row); runs++) {
    size = insertRow(index, slots, base, row, keys, size, ids);
    const end = endOfEqual(slots, row, count);
    // What this writes past the run is padding, or is written again.
    broadcast(4, addressOf<i32>(ids, row), end - row, addressOf<i32>(ids, row));
    row = end;
  }
  while (row < count) {
    // Most rows have a known key, so four are looked up with one branch between them.
    const end = min(row + 4, count);
    const known =
      end == row + 4 &&
      (lookUp(index, slots, row, ids) |
        lookUp(index, slots, row + 1, ids) |
        lookUp(index, slots, row + 2, ids) |
        lookUp(index, slots, row + 3, ids)) >=
        0;
    for (; !known && row < end; row++) size = insertRow(index, slots, base, row, keys, size, ids);
    row = end;
  }
  return size;
}

/** Enters existing keys into an empty index. */
export function fillDirect(index: usize, keys: usize, size: i32): void {
  for (let id = 0; id < size; id++) set<i32>(index, <i32>get<i64>(keys, id), id);
}

/** Where no ids are wanted, a slot is one bit. New keys join `keys`. Returns how many there are then. */
export function insertBits(bits: usize, slots: usize, count: i32, keys: usize, size: i32): i32 {
  for (let row = 0; row < count; row++) {
    const slot = get<i32>(slots, row);
    const word = get<u32>(bits, slot >> 5);
    set<u32>(bits, slot >> 5, word | (1 << slot));
    set<i64>(keys, size, slot);
    size += ~(word >> slot) & 1;
  }
  return size;
}

/** Enters existing keys into empty bits. */
export function fillBits(bits: usize, keys: usize, size: i32): void {
  for (let id = 0; id < size; id++) {
    const slot = <i32>get<i64>(keys, id);
    set<u32>(bits, slot >> 5, get<u32>(bits, slot >> 5) | (1 << slot));
  }
}
