// The two indexes of a join. Both take one integer for each row, an Int32 or (when `wide`) an Int64, and give it an id.
// A `find` kernel lists the rows that have a match, with their ids, and returns how many there are.
//
// Ranked: a cell of 8 bytes stands for 32 neighbouring keys. Its low half has a bit for each key that is there, and its
// high half counts the keys in the cells before. So one load says whether a key is there, and gives its rank as its id.
//
// Hashed: open addressing over slots of a key and its first row plus one. That row is the id. A Bloom filter, which
// stays in a nearer cache than the slots, turns most strangers away.
import { addressOf, get, getLanes, hasValue, set, setLanes } from "../access";
import { integerAt, twoIntegersAt } from "./integers";

const SLOT_BYTES: usize = 12;
const WARMED_ROWS = 32;

function cellOf(cells: usize, step: u64): usize {
  return cells + (usize(step >> 5) << 3);
}

function rankIn(cell: u64, step: u64): i32 {
  return i32(cell >> 32) + popcnt(u32(cell) & ((u32(1) << u32(step)) - 1));
}

/** Sets the bit of each key that is not NULL. */
export function markRanked(
  cells: usize,
  least: i64,
  wide: bool,
  keys: usize,
  validity: usize,
  count: i32,
): void {
  for (let row = 0; row < count; row++) {
    if (!hasValue(validity, row)) continue;
    const step = u64(integerAt(wide, keys, row) - least);
    store<u32>(cellOf(cells, step), load<u32>(cellOf(cells, step)) | (u32(1) << u32(step)));
  }
}

/** Fills in the cells' counts. Returns how many keys there are. */
export function countRanked(cells: usize, count: i32): i32 {
  let keys = 0;
  for (let cell = 0; cell < count; cell++) {
    set<i32>(cells, 2 * cell + 1, keys);
    keys += popcnt(get<u32>(cells, 2 * cell));
  }
  return keys;
}

/** The ids of keys that are all there. A NULL gets -1. */
export function idsInRanked(
  cells: usize,
  least: i64,
  wide: bool,
  keys: usize,
  validity: usize,
  count: i32,
  ids: usize,
): void {
  for (let row = 0; row < count; row++) {
    const step = u64(integerAt(wide, keys, row) - least);
    set<i32>(ids, row, hasValue(validity, row) ? rankIn(load<u64>(cellOf(cells, step)), step) : -1);
  }
}

/** 1 if a row's key is there. A key outside the range reads the bit after its end, which is clear. */
function isRanked<T>(cells: usize, least: i64, span: u64, keys: usize, row: i32): u32 {
  const step = min<u64>(u64(<i64>get<T>(keys, row) - least), span);
  return (load<u32>(cellOf(cells, step)) >> u32(step)) & 1;
}

/** Most keys of most joins are not there. So each 32 rows first get a bit each, and only the matches a rank. */
function findRankedRows<T>(
  cells: usize,
  least: i64,
  span: u64,
  keys: usize,
  first: i32,
  count: i32,
  rows: usize,
  ids: usize,
): i32 {
  let found = 0;
  for (let start = 0; start < count; start += 32) {
    const size = min(count - start, 32);
    let matches: u32 = 0;
    for (let i = 0; i < size; i += 4) {
      const four = addressOf<T>(keys, start + i);
      matches |=
        (isRanked<T>(cells, least, span, four, 0) +
          2 * isRanked<T>(cells, least, span, four, 1) +
          4 * isRanked<T>(cells, least, span, four, 2) +
          8 * isRanked<T>(cells, least, span, four, 3)) <<
        i;
    }
    for (matches &= u32.MAX_VALUE >> (32 - size); matches; matches &= matches - 1) {
      const row = start + ctz(matches);
      const step = u64(<i64>get<T>(keys, row) - least);
      set<i32>(rows, found, first + row);
      set<i32>(ids, found++, rankIn(load<u64>(cellOf(cells, step)), step));
    }
  }
  return found;
}

/** Looks keys up among the `span` from `least` on. The rows are numbered from `first`. */
export function findRanked(
  cells: usize,
  least: i64,
  span: u32,
  wide: bool,
  keys: usize,
  first: i32,
  count: i32,
  rows: usize,
  ids: usize,
): i32 {
  return wide
    ? findRankedRows<i64>(cells, least, span, keys, first, count, rows, ids)
    : findRankedRows<i32>(cells, least, span, keys, first, count, rows, ids);
}

/** Adds one of several keys to each row's Int64, which starts at 0. A value outside the range makes it -1: no key. */
export function packJoinKey(
  wide: bool,
  values: usize,
  least: i64,
  greatest: i64,
  shift: i32,
  count: i32,
  words: usize,
): void {
  const low = i64x2.splat(least);
  const high = i64x2.splat(greatest);
  for (let row = 0; row < count; row += 2) {
    const lanes = twoIntegersAt(wide, values, row);
    const isStray = v128.or(i64x2.lt_s(lanes, low), i64x2.gt_s(lanes, high));
    const codes = v128.or(i64x2.shl(i64x2.sub(lanes, low), shift), isStray);
    setLanes<i64>(words, row, v128.or(getLanes<i64>(words, row), codes));
  }
}

function hashOf(key: i64): u64 {
  const product = u64(key) * 0x9e3779b97f4a7c15;
  return (product ^ (product >> 32)) * 0xd6e8feb86659fd93;
}

/** The filter has a 64-bit word for every 8 slots, and a key sets three bits of one. */
function filterWordOf(filter: usize, slotBits: i32, hash: u64): usize {
  return filter + (usize(hash >> (67 - slotBits)) << 3);
}

function filterBitsOf(hash: u64): u64 {
  return (u64(1) << (hash >> 14)) | (u64(1) << (hash >> 20)) | (u64(1) << (hash >> 26));
}

function homeOf(slots: usize, slotBits: i32, hash: u64): usize {
  return slots + usize(hash >> (64 - slotBits)) * SLOT_BYTES;
}

/** The slot that holds a key, or the empty one where it would go. */
function slotOf(slots: usize, slotBits: i32, key: i64): usize {
  const end = slots + (SLOT_BYTES << slotBits);
  let slot = homeOf(slots, slotBits, hashOf(key));
  while (load<i32>(slot, 8) && load<i64>(slot) != key)
    slot = slot + SLOT_BYTES == end ? slots : slot + SLOT_BYTES;
  return slot;
}

function enter(slot: usize, filter: usize, slotBits: i32, key: i64, row: i32): void {
  const word = filterWordOf(filter, slotBits, hashOf(key));
  store<u64>(word, load<u64>(word) | filterBitsOf(hashOf(key)));
  store<i64>(slot, key);
  store<i32>(slot, row + 1, 8);
}

/** Enters keys whose rows are numbered from `first`, and gives their ids. Returns how many are new. */
export function insertHashed(
  slots: usize,
  slotBits: i32,
  filter: usize,
  wide: bool,
  keys: usize,
  validity: usize,
  first: i32,
  count: i32,
  ids: usize,
): i32 {
  let added = 0;
  for (let start = 0; start < count; start += WARMED_ROWS) {
    const end = min(count, start + WARMED_ROWS);
    // WebAssembly has no prefetch, but these loads do not wait for each other.
    for (let row = start; row < end; row++)
      set<i32>(ids, row, load<i32>(homeOf(slots, slotBits, hashOf(integerAt(wide, keys, row))), 8));
    for (let row = start; row < end; row++) {
      const key = integerAt(wide, keys, row);
      const slot = slotOf(slots, slotBits, key);
      if (hasValue(validity, row) && !load<i32>(slot, 8)) {
        enter(slot, filter, slotBits, key, first + row);
        added++;
      }
      set<i32>(ids, row, hasValue(validity, row) ? load<i32>(slot, 8) - 1 : -1);
    }
  }
  return added;
}

/**
 * Enters those of some rows whose home is in one stretch of the slots, and returns how many keys are new. A row that
 * would leave the stretch is counted in the first Int32 of `setAside`, and listed after it. The last of its
 * `room` words is spare.
 */
export function insertStretch(
  slots: usize,
  slotBits: i32,
  filter: usize,
  stretch: i32,
  stretchBits: i32,
  wide: bool,
  keys: usize,
  validity: usize,
  start: i32,
  end: i32,
  setAside: usize,
  room: i32,
): i32 {
  const limit = slots + (SLOT_BYTES << (slotBits - stretchBits)) * usize(stretch + 1);
  let added = 0;
  for (let first = start; first < end; first += 64) {
    // A bit for each of the next 64 rows that is this stretch's. Their slots are fetched together.
    let own: u64 = 0;
    for (let row = first; row < min(end, first + 64); row++) {
      const isOwn = i32(hashOf(integerAt(wide, keys, row)) >> (64 - stretchBits)) == stretch;
      own |= (u64(isOwn) & u64(hasValue(validity, row))) << u64(row - first);
    }
    let seen = 0;
    for (let left = own; left; left &= left - 1)
      seen |= load<i32>(homeOf(slots, slotBits, hashOf(integerAt(wide, keys, first + i32(ctz(left))))), 8);
    set<i32>(setAside, room - 1, seen);
    for (; own; own &= own - 1) {
      const row = first + i32(ctz(own));
      const key = integerAt(wide, keys, row);
      let slot = homeOf(slots, slotBits, hashOf(key));
      while (slot < limit && load<i32>(slot, 8) && load<i64>(slot) != key) slot += SLOT_BYTES;
      if (slot == limit) {
        store<i32>(setAside, load<i32>(setAside) + 1);
        set<i32>(setAside, min(load<i32>(setAside), room - 1), row);
      } else if (!load<i32>(slot, 8)) {
        enter(slot, filter, slotBits, key, row);
        added++;
      }
    }
  }
  return added;
}

function mayBeThere(filter: usize, slotBits: i32, key: i64): i32 {
  const hash = hashOf(key);
  return i32((filterBitsOf(hash) & ~load<u64>(filterWordOf(filter, slotBits, hash))) == 0);
}

/** Lists the rows whose keys the filter lets through, and returns how many. */
function passFilter<T>(filter: usize, slotBits: i32, keys: usize, count: i32, rows: usize): i32 {
  let passed = 0;
  for (let row = 0; row < count; row++) {
    set<i32>(rows, passed, row);
    passed += mayBeThere(filter, slotBits, <i64>get<T>(keys, row));
  }
  return passed;
}

/** Looks keys up. The rows are numbered from `first`. */
export function findHashed(
  slots: usize,
  slotBits: i32,
  filter: usize,
  wide: bool,
  keys: usize,
  first: i32,
  count: i32,
  rows: usize,
  ids: usize,
): i32 {
  const candidates = wide
    ? passFilter<i64>(filter, slotBits, keys, count, rows)
    : passFilter<i32>(filter, slotBits, keys, count, rows);
  let found = 0;
  for (let start = 0; start < candidates; start += WARMED_ROWS) {
    const end = min(candidates, start + WARMED_ROWS);
    for (let i = start; i < end; i++)
      set<i32>(
        ids,
        i,
        load<i32>(homeOf(slots, slotBits, hashOf(integerAt(wide, keys, get<i32>(rows, i)))), 8),
      );
    for (let i = start; i < end; i++) {
      const row = get<i32>(rows, i);
      const id = load<i32>(slotOf(slots, slotBits, integerAt(wide, keys, row)), 8) - 1;
      set<i32>(rows, found, first + row);
      set<i32>(ids, found, id);
      found += i32(id >= 0);
    }
  }
  return found;
}

/** Lists the rows by their id, keeping their order. The cursors start as a copy of the offsets. */
export function bucketRows(ids: usize, count: i32, cursors: usize, members: usize): void {
  for (let row = 0; row < count; row++) {
    const id = get<i32>(ids, row);
    const position = get<i32>(cursors, id);
    set<i32>(members, position, row);
    set<i32>(cursors, id, position + 1);
  }
}

/**
 * Pairs each of `rows` with every position from its start up to its end. Writes at most `room` pairs and returns
 * how many. `progress` is an Int32, zero at first, that says where to go on. The starts are used up.
 */
export function pairSpans(
  rows: usize,
  starts: usize,
  ends: usize,
  count: i32,
  progress: usize,
  room: i32,
  pairedRows: usize,
  positions: usize,
): i32 {
  let pairs = 0;
  let i = load<i32>(progress);
  for (; i < count; i++) {
    const start = get<i32>(starts, i);
    const size = get<i32>(ends, i) - start;
    const taken = max(0, min(size, room - pairs));
    const row = i32x4.splat(get<i32>(rows, i));
    let next = i32x4.add(i32x4.splat(start), i32x4(0, 1, 2, 3));
    let at = pairs;
    do {
      v128.store(pairedRows + (usize(at) << 2), row);
      v128.store(positions + (usize(at) << 2), next);
      next = i32x4.add(next, i32x4.splat(4));
      at += 4;
    } while (at < pairs + taken);
    pairs += taken;
    if (taken < size) {
      set<i32>(starts, i, start + taken);
      break;
    }
  }
  store<i32>(progress, i);
  return pairs;
}
