// Yann Collet's XXH64, over the bytes that Spark hashes for each type.
import { HashForm } from "../../codes";
import { addressOf, get, set, View, viewLength, viewStart } from "../access";

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;

const SPELT = memory.data(32);

function round(state: u64, word: u64): u64 {
  return rotl<u64>(state + word * PRIME_2, 31) * PRIME_1;
}

function absorb(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * PRIME_1 + PRIME_4;
}

function hashBytes(at: usize, length: i32, seed: u64): u64 {
  const end = at + length;
  let hash = seed + PRIME_5;
  if (length >= 32) {
    let a = seed + PRIME_1 + PRIME_2;
    let b = seed + PRIME_2;
    let c = seed;
    let d = seed - PRIME_1;
    for (; at + 32 <= end; at += 32) {
      a = round(a, load<u64>(at));
      b = round(b, load<u64>(at, 8));
      c = round(c, load<u64>(at, 16));
      d = round(d, load<u64>(at, 24));
    }
    hash = rotl<u64>(a, 1) + rotl<u64>(b, 7) + rotl<u64>(c, 12) + rotl<u64>(d, 18);
    hash = absorb(absorb(absorb(absorb(hash, a), b), c), d);
  }
  hash += u64(length);
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4)
    hash = rotl<u64>(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return hash ^ (hash >> 32);
}

/** As Java's BigInteger spells itself: big-endian, in the fewest bytes that keep the sign. */
function hashWideDecimal(value: usize, seed: u64): u64 {
  store<u64>(SPELT, bswap(load<u64>(value, 8)));
  store<u64>(SPELT, bswap(load<u64>(value)), 8);
  let skipped = 0;
  while (skipped < 15 && i32(load<i8>(SPELT + skipped)) == i32(load<i8>(SPELT + skipped + 1)) >> 7) skipped++;
  return hashBytes(SPELT + skipped, 16 - skipped, seed);
}

function hashRow(form: HashForm, values: usize, row: i32, seed: u64): u64 {
  if (form == HashForm.Int32) return hashBytes(addressOf<i32>(values, row), 4, seed);
  if (form == HashForm.Int64) return hashBytes(addressOf<i64>(values, row), 8, seed);
  if (form == HashForm.WideDecimal) return hashWideDecimal(addressOf<v128>(values, row), seed);
  if (form == HashForm.Bytes)
    return hashBytes(viewStart(get<View>(values, row)), viewLength(get<View>(values, row)), seed);
  if (form == HashForm.Bool) store<i32>(SPELT, get<u8>(values, row));
  else {
    const value = get<f64>(values, row);
    if (form == HashForm.Float)
      store<i32>(SPELT, value != value ? 0x7fc00000 : value == 0 ? 0 : reinterpret<i32>(f32(value)));
    else store<i64>(SPELT, value != value ? 0x7ff8000000000000 : value == 0 ? 0 : reinterpret<i64>(value));
  }
  return hashBytes(SPELT, form == HashForm.Double ? 8 : 4, seed);
}

/** Each row's Int64 hash. */
export function hashAsSpark(form: HashForm, values: usize, count: i32, seed: i64, out: usize): void {
  for (let row = 0; row < count; row++) set<u64>(out, row, hashRow(form, values, row, u64(seed)));
}
