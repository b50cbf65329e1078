// Dividing rows among threads by a UInt64 of each: a hash of its keys, or the start of its sort key.
import { Storage } from "../codes";
import { get, hasValue, set } from "./access";
import { doubleToOrdinal } from "./order";

/** Not the hash tables' multiplier, or a share would fill only a part of each table. */
const MULTIPLIER: u64 = 0xd6e8feb86659fd93;

function wordOf<T>(values: usize, row: i32): u64 {
  if (isVector<T>()) return get<u64>(values, 2 * row) ^ get<u64>(values, 2 * row + 1);
  else if (isFloat<T>())
    return <u64>select<i64>(0, doubleToOrdinal(get<f64>(values, row)), get<f64>(values, row) == 0);
  else return <u64>get<T>(values, row);
}

function mixRows<T>(values: usize, validity: usize, count: i32, hashes: usize): void {
  for (let row = 0; row < count; row++) {
    const word = select<u64>(wordOf<T>(values, row), MULTIPLIER, hasValue(validity, row));
    set<u64>(hashes, row, (rotl<u64>(get<u64>(hashes, row), 29) ^ word) * MULTIPLIER);
  }
}

/** Mixes values of a fixed width into hashes. Values that are one key get one hash. */
export function mixIntoHashes(
  storage: Storage,
  values: usize,
  validity: usize,
  count: i32,
  hashes: usize,
): void {
  if (storage == Storage.Bool) mixRows<u8>(values, validity, count, hashes);
  else if (storage == Storage.Int32) mixRows<u32>(values, validity, count, hashes);
  else if (storage == Storage.Int64) mixRows<u64>(values, validity, count, hashes);
  else if (storage == Storage.Float64) mixRows<f64>(values, validity, count, hashes);
  else mixRows<v128>(values, validity, count, hashes);
}

/** The mask of the UInt64s from `least` to `greatest`. */
export function markBetween(keys: usize, least: u64, greatest: u64, count: i32, mask: usize): void {
  const spread = greatest - least;
  for (let row = 0; row < count; row++) set<bool>(mask, row, get<u64>(keys, row) - least <= spread);
}
