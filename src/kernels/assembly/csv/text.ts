// Turns a column of cells into text: laid end to end, or as codes into a growing dictionary.
import { get, set, View, viewLength, viewStart } from "../access";
import { sameBytes, wordAt } from "./ascii";

/** An odd number near 2^64 divided by the golden ratio. */
const SPREAD: u64 = 0x9e3779b97f4a7c15;

/** Copies 16 bytes at a time, and so up to 15 too many. */
function copyText(target: usize, source: usize, length: i32): void {
  for (let i = 0; i < length; i += 16) v128.store(target + i, v128.load(source + i));
}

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
    copyText(bytes, viewStart(cell), viewLength(cell));
    bytes += viewLength(cell);
  }
}

function hashText(start: usize, length: i32): u32 {
  let hash = <u64>length;
  for (let i = 0; i < length; i += 8) {
    hash = (hash ^ wordAt(start + i, length - i)) * SPREAD;
    hash ^= hash >> 32;
  }
  return <u32>((hash * SPREAD) >> 32);
}

/**
 * Gives each cell its code in a dictionary of `size` entries, adds those that are new, and returns the
 * new size. A slot is 0, or an entry's hash above its code plus one. There must be room for every cell.
 */
export function csvEncode(
  cells: usize,
  count: i32,
  slots: usize,
  slotMask: i32,
  offsets: usize,
  bytes: usize,
  size: i32,
  codes: usize,
): i32 {
  // Hashing first leaves short probes, whose cache misses the processor can overlap.
  for (let row = 0; row < count; row++) {
    const cell = get<View>(cells, row);
    set<u32>(codes, row, cell == 0 ? 0 : hashText(viewStart(cell), viewLength(cell)));
  }
  for (let row = 0; row < count; row++) {
    const cell = get<View>(cells, row);
    if (cell == 0) continue;
    const start = viewStart(cell);
    const length = viewLength(cell);
    const hash = get<u32>(codes, row);
    let code = size;
    for (let index = (<i32>hash) & slotMask; ; index = (index + 1) & slotMask) {
      const slot = get<u64>(slots, index);
      if (slot == 0) {
        const offset = get<i32>(offsets, size++);
        copyText(bytes + offset, start, length);
        set<i32>(offsets, size, offset + length);
        set<u64>(slots, index, ((<u64>hash) << 32) | (<u64>size));
        break;
      }
      if (<u32>(slot >> 32) != hash) continue;
      const entry = <i32>slot - 1;
      const offset = get<i32>(offsets, entry);
      if (get<i32>(offsets, entry + 1) - offset == length && sameBytes(bytes + offset, start, length)) {
        code = entry;
        break;
      }
    }
    set<i32>(codes, row, code);
  }
  return size;
}

/** Moves a dictionary's slots to a larger table of zeros. */
export function csvRehash(oldSlots: usize, oldCount: i32, slots: usize, slotMask: i32): void {
  for (let i = 0; i < oldCount; i++) {
    const slot = get<u64>(oldSlots, i);
    if (slot == 0) continue;
    let index = (<i32>(slot >> 32)) & slotMask;
    while (get<u64>(slots, index) != 0) index = (index + 1) & slotMask;
    set<u64>(slots, index, slot);
  }
}
