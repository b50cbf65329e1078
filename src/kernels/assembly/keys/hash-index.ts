// Open addressing with linear probing. An entry is a 32-bit hash above a 32-bit id plus one, and 0 is empty.
// The hash's top bits pick the slot, so growing reads and writes in order and never touches a key.
import { get, hasValue, set, View, viewLength, viewStart } from "../access";
import { loadPrefix, sameBytes } from "../order";
import { copyPadded } from "../views";

/** 2^64 over the golden ratio. */
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * MULTIPLIER;
  return product ^ (product >> 32);
}

function finish(state: u64): u32 {
  return <u32>((state * MULTIPLIER) >> 32);
}

/** Hashes keys of `keyBytes` bytes, a multiple of 8. */
export function hashKeys(keys: usize, keyBytes: usize, count: i32, hashes: usize): void {
  if (keyBytes == 8) {
    for (let row = 0; row < count; row++) set<u32>(hashes, row, finish(mix(0, get<u64>(keys, row))));
    return;
  }
  for (let row = 0; row < count; row++) {
    let state: u64 = 0;
    for (const end = keys + keyBytes; keys < end; keys += 8) state = mix(state, load<u64>(keys));
    set<u32>(hashes, row, finish(state));
  }
}

/** Hashes the bytes of views. */
export function hashViews(views: usize, count: i32, hashes: usize): void {
  for (let row = 0; row < count; row++) {
    const view = get<View>(views, row);
    const length = viewLength(view);
    let state = <u64>length * MULTIPLIER;
    for (let at = 0; at < length; at += 8) state = mix(state, loadPrefix(viewStart(view) + at, length - at));
    set<u32>(hashes, row, finish(state));
  }
}

function homeSlot(hash: u32, slotBits: i32): i32 {
  return <i32>(hash >> (32 - slotBits));
}

function nextSlot(slot: i32, slotBits: i32): i32 {
  return (slot + 1) & ((1 << slotBits) - 1);
}

function makeEntry(hash: u32, id: i32): u64 {
  return ((<u64>hash) << 32) | (<u64>(id + 1));
}

function idOf(entry: u64): i32 {
  return <i32>entry - 1;
}

function hashOf(entry: u64): u32 {
  return <u32>(entry >> 32);
}

/** This many rows' slots are fetched at a time: few enough that their pages stay in the address cache. */
const WARMED_ROWS = 64;

/** Up to this many slots a table is in cache. */
const CACHED_SLOT_BITS = 15;

/** WebAssembly has no prefetch, but these loads do not wait for each other. Storing the result keeps them alive. */
function warmSlots(entries: usize, slotBits: i32, hashes: usize, row: i32, count: i32, ids: usize): void {
  if (row % WARMED_ROWS != 0 || slotBits <= CACHED_SLOT_BITS) return;
  let seen = 0;
  for (let next = row; next < min(row + WARMED_ROWS, count); next++)
    seen |= <i32>get<u64>(entries, homeSlot(get<u32>(hashes, next), slotBits));
  set<i32>(ids, row, seen);
}

function place(entries: usize, slotBits: i32, entry: u64): void {
  let slot = homeSlot(hashOf(entry), slotBits);
  while (get<u64>(entries, slot)) slot = nextSlot(slot, slotBits);
  set<u64>(entries, slot, entry);
}

/** Moves every entry into a larger, empty table. */
export function rehash(entries: usize, slotBits: i32, grown: usize, grownBits: i32): void {
  for (let slot = 0; slot < 1 << slotBits; slot++) {
    const entry = get<u64>(entries, slot);
    if (entry) place(grown, grownBits, entry);
  }
}

function sameKey(a: usize, b: usize, keyBytes: usize): bool {
  return keyBytes == 8 ? load<u64>(a) == load<u64>(b) : sameBytes(a, b, <i32>keyBytes);
}

/** Gives each row its key's id. An unknown key joins `keys` if `insert`, and else gets -1. Returns the new size. */
export function probeKeys(
  entries: usize,
  slotBits: i32,
  hashes: usize,
  rows: usize,
  keyBytes: usize,
  count: i32,
  keys: usize,
  size: i32,
  insert: bool,
  ids: usize,
): i32 {
  for (let row = 0; row < count; row++, rows += keyBytes) {
    warmSlots(entries, slotBits, hashes, row, count, ids);
    const hash = get<u32>(hashes, row);
    let slot = homeSlot(hash, slotBits);
    let entry = get<u64>(entries, slot);
    while (
      entry &&
      !(hashOf(entry) == hash && sameKey(keys + <usize>idOf(entry) * keyBytes, rows, keyBytes))
    ) {
      slot = nextSlot(slot, slotBits);
      entry = get<u64>(entries, slot);
    }
    if (!entry && insert) {
      copyPadded(keys + <usize>size * keyBytes, rows, <i32>keyBytes);
      entry = makeEntry(hash, size++);
      set<u64>(entries, slot, entry);
    }
    set<i32>(ids, row, idOf(entry));
  }
  return size;
}

function holdsView(offsets: usize, bytes: usize, id: i32, view: View): bool {
  const start = get<u32>(offsets, id);
  const length = <i32>(get<u32>(offsets, id + 1) - start);
  return length == viewLength(view) && sameBytes(bytes + start, viewStart(view), length);
}

/** As `probeKeys`, for values of any length, which are kept as Arrow's offsets and bytes. A NULL gets 0. */
export function probeViews(
  entries: usize,
  slotBits: i32,
  hashes: usize,
  views: usize,
  validity: usize,
  count: i32,
  offsets: usize,
  bytes: usize,
  size: i32,
  insert: bool,
  ids: usize,
): i32 {
  for (let row = 0; row < count; row++) {
    warmSlots(entries, slotBits, hashes, row, count, ids);
    if (!hasValue(validity, row)) {
      set<i32>(ids, row, 0);
      continue;
    }
    const view = get<View>(views, row);
    const hash = get<u32>(hashes, row);
    let slot = homeSlot(hash, slotBits);
    let entry = get<u64>(entries, slot);
    while (entry && !(hashOf(entry) == hash && holdsView(offsets, bytes, idOf(entry), view))) {
      slot = nextSlot(slot, slotBits);
      entry = get<u64>(entries, slot);
    }
    if (!entry && insert) {
      const end = get<u32>(offsets, size);
      copyPadded(bytes + end, viewStart(view), viewLength(view));
      set<u32>(offsets, size + 1, end + viewLength(view));
      entry = makeEntry(hash, size++);
      set<u64>(entries, slot, entry);
    }
    set<i32>(ids, row, idOf(entry));
  }
  return size;
}
