// Open addressing for values of up to 15 bytes, which most text keys are. A key is 16 bytes: the value, with its length
// plus one in the last. A slot holds an id plus one, or 0 if empty. `known` has the key of each id, and zeros at -1.
import { addressOf, get, getLanes, hasValue, set, setLanes, View, viewLength, viewStart } from "../access";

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

function differs(known: usize, id: i32, key: usize): bool {
  return v128.any_true(v128.xor(getLanes<v128>(known, id), v128.load(key)));
}

/** The slot that holds a key's id, or else the empty one where that belongs. */
function slotOf(slots: usize, slotBits: i32, known: usize, key: usize): i32 {
  let slot = homeSlot(key, slotBits);
  while (get<i32>(slots, slot) != 0 && differs(known, get<i32>(slots, slot) - 1, key))
    slot = (slot + 1) & ((1 << slotBits) - 1);
  return slot;
}

/** Enters the known keys into empty slots. */
export function fillShort(slots: usize, slotBits: i32, known: usize, size: i32): void {
  for (let id = 0; id < size; id++)
    set<i32>(slots, slotOf(slots, slotBits, known, addressOf<v128>(known, id)), id + 1);
}

/**
 * The id of each key that lies in its home slot, and -1 for the others. In two loops with no branch, no load waits
 * for another. Returns whether all were found.
 */
export function findShortAtHome(
  slots: usize,
  slotBits: i32,
  known: usize,
  keys: usize,
  count: i32,
  ids: usize,
): bool {
  for (let row = 0; row < count; row++)
    set<i32>(ids, row, get<i32>(slots, homeSlot(addressOf<v128>(keys, row), slotBits)) - 1);
  let all = 0;
  for (let row = 0; row < count; row++) {
    const id = get<i32>(ids, row) | -i32(differs(known, get<i32>(ids, row), addressOf<v128>(keys, row)));
    set<i32>(ids, row, id);
    all |= id;
  }
  return all >= 0;
}

/** As `probeViews`, for the rows that `findShortAtHome` left at -1. */
export function probeShort(
  slots: usize,
  slotBits: i32,
  known: usize,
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
    const key = addressOf<v128>(keys, row);
    const slot = slotOf(slots, slotBits, known, key);
    if (get<i32>(slots, slot) == 0 && insert && hasValue(validity, row)) {
      const end = get<u32>(offsets, size);
      setLanes<v128>(known, size, v128.load(key));
      v128.store(bytes + end, v128.load(key));
      set<u32>(offsets, ++size, end + load<u8>(key, LONGEST) - 1);
      set<i32>(slots, slot, size);
    }
    set<i32>(ids, row, select(get<i32>(slots, slot) - 1, 0, hasValue(validity, row)));
  }
  return size;
}
