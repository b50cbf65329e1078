// 64-bit hashes of whole rows, built up a column at a time. They choose a row's partition, and stand for a join's key.
import { get, hasValue, set, View, viewLength, viewStart } from "../access";
import { loadPrefix } from "../order";

/** What a NULL is hashed as. */
const NULL_WORD: u64 = 0x6a09e667f3bcc909;

/** Two rounds, so that no difference between two words comes out the same whatever the state. */
export function mixWord(state: u64, word: u64): u64 {
  let mixed = (state ^ word) * 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93;
  return mixed ^ (mixed >> 29);
}

function mixRows<T>(values: usize, validity: usize, count: i32, hashes: usize): void {
  if (!validity) {
    for (let row = 0; row < count; row++)
      set<u64>(hashes, row, mixWord(get<u64>(hashes, row), <u64>get<T>(values, row)));
    return;
  }
  for (let row = 0; row < count; row++) {
    const word = select<u64>(<u64>get<T>(values, row), NULL_WORD, get<u8>(validity, row));
    set<u64>(hashes, row, mixWord(get<u64>(hashes, row), word));
  }
}

/** Mixes values of 1, 4, 8 or 16 bytes into the rows' hashes. */
export function mixIntoHashes(width: i32, values: usize, validity: usize, count: i32, hashes: usize): void {
  if (width == 1) mixRows<u8>(values, validity, count, hashes);
  else if (width == 4) mixRows<u32>(values, validity, count, hashes);
  else if (width == 8) mixRows<u64>(values, validity, count, hashes);
  else {
    for (let row = 0; row < count; row++) {
      const state = get<u64>(hashes, row);
      const mixed = mixWord(mixWord(state, get<u64>(values, 2 * row)), get<u64>(values, 2 * row + 1));
      set<u64>(hashes, row, hasValue(validity, row) ? mixed : mixWord(state, NULL_WORD));
    }
  }
}

/** A UInt64 for the bytes of each view. */
export function digestViews(views: usize, count: i32, seed: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const view = get<View>(views, row);
    const length = viewLength(view);
    let state = mixWord(seed, length);
    for (let at = 0; at < length; at += 8)
      state = mixWord(state, loadPrefix(viewStart(view) + at, length - at));
    set<u64>(out, row, state);
  }
}

/** The leading bits of each hash, as Int32s. */
export function leadingHashBits(hashes: usize, bits: i32, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<i32>(out, row, i32(get<u64>(hashes, row) >> (64 - bits)));
}
