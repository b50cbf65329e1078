// Open addressing for values of up to 15 bytes, which most text keys are. A slot holds the value itself, with its
// length plus one in the last byte, and then its id; so a lookup touches one place. An empty slot is all zeros.
import { get, getLanes, hasValue, set, setLanes, View, viewLength, viewStart } from "./access";

const SLOT_BYTES: usize = 20;
const LONGEST: u8 = 15;

const ONES_THEN_ZEROS = memory.data<i64>([-1, -1, 0, 0]);

/** Writes each view as a key. Returns false if one is too long. */
export function shortKeys(views: usize, count: i32, keys: usize): bool {
  let lengths = 0;
  for (let row = 0; row < count; row++) {
    const view = get<View>(views, row);
    const length = viewLength(view);
    const bytes = v128.and(v128.load(viewStart(view)), v128.load(ONES_THEN_ZEROS + 16 - (length & LONGEST)));
    setLanes<v128>(keys, row, i8x16.replace_lane(bytes, LONGEST, <i8>(length + 1)));
    lengths |= length;
  }
  return lengths <= <i32>LONGEST;
}

function homeSlot(key: usize, slotBits: i32): i32 {
  const mixed = load<u64>(key) * 0x9e3779b97f4a7c15 + load<u64>(key, 8);
  return <i32>(((mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93) >> (64 - slotBits));
}

/** The slot that holds a key, or else the empty one where it belongs. */
function slotOf(slots: usize, slotBits: i32, key: usize): usize {
  const wanted = v128.load(key);
  let slot = slots + <usize>homeSlot(key, slotBits) * SLOT_BYTES;
  while (v128.any_true(v128.xor(v128.load(slot), wanted)) && load<u8>(slot, LONGEST) != 0) {
    slot += SLOT_BYTES;
    if (slot == slots + (SLOT_BYTES << slotBits)) slot = slots;
  }
  return slot;
}

/** Moves every slot into a larger, empty table. */
export function rehashShort(slots: usize, slotBits: i32, grown: usize, grownBits: i32): void {
  for (const end = slots + (SLOT_BYTES << slotBits); slots < end; slots += SLOT_BYTES)
    if (load<u8>(slots, LONGEST)) memory.copy(slotOf(grown, grownBits, slots), slots, SLOT_BYTES);
}

/**
 * The id of each key that lies in its home slot, and -1 for the others. With no branch, these loads do not wait for
 * each other. Returns whether all were found.
 */
export function findShortAtHome(slots: usize, slotBits: i32, keys: usize, count: i32, ids: usize): bool {
  let all = 0;
  for (const end = ids + ((<usize>count) << 2); ids < end; ids += 4, keys += 16) {
    const slot = slots + <usize>homeSlot(keys, slotBits) * SLOT_BYTES;
    const isOther = <i32>v128.any_true(v128.xor(v128.load(slot), v128.load(keys)));
    const id = (load<i32>(slot, 16) - 1) | -isOther;
    store<i32>(ids, id);
    all |= id;
  }
  return all >= 0;
}

/** As `probeViews`, for the rows that `findShortAtHome` left at -1. */
export function probeShort(
  slots: usize,
  slotBits: i32,
  keys: usize,
  validity: usize,
  count: i32,
  offsets: usize,
  bytes: usize,
  size: i32,
  insert: bool,
  ids: usize,
): i32 {
  for (let row = 0; row < count; row++) {
    if (get<i32>(ids, row) >= 0) continue;
    const slot = slotOf(slots, slotBits, keys + 16 * row);
    if (load<u8>(slot, LONGEST) == 0 && insert && hasValue(validity, row)) {
      const end = get<u32>(offsets, size);
      v128.store(slot, getLanes<v128>(keys, row));
      v128.store(bytes + end, getLanes<v128>(keys, row));
      set<u32>(offsets, ++size, end + load<u8>(slot, LONGEST) - 1);
      store<i32>(slot, size, 16);
    }
    set<i32>(ids, row, select(load<i32>(slot, 16) - 1, 0, hasValue(validity, row)));
  }
  return size;
}
