// Dividing rows among threads by an unsigned number for each: 32 bits made of its keys, or 64 that follow its order.
import { get, getLanes, set, setLanes, setMaskLanes } from "./access";

/** 2^32 over the golden ratio. */
const MULTIPLIER: i32 = 0x9e3779b9;

/** Folds values of some 64-bit words each into 32 bits. */
export function foldWords(values: usize, words: i32, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const word = get<u64>(values, words * row) + get<u64>(values, words * row + words - 1) * 2;
    set<u32>(out, row, <u32>(word >> 32) * MULTIPLIER + <u32>word);
  }
}

/** `out = mix(hashes) + values`, in 32 bits. */
export function mixIntoHashes(hashes: usize, values: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += 4) {
    const product = i32x4.mul(getLanes<i32>(hashes, row), i32x4.splat(MULTIPLIER));
    setLanes<i32>(
      out,
      row,
      i32x4.add(v128.xor(product, i32x4.shr_u(product, 15)), getLanes<i32>(values, row)),
    );
  }
}

/** The mask of the UInt32s, or if `wide` the UInt64s, from `least` to `greatest`. */
export function markBetween(
  wide: bool,
  keys: usize,
  least: u64,
  greatest: u64,
  count: i32,
  mask: usize,
): void {
  const spread = greatest - least;
  for (let row = 0; wide && row < count; row++) set<bool>(mask, row, get<u64>(keys, row) - least <= spread);
  for (let row = 0; !wide && row < count; row += 4) {
    const distances = i32x4.sub(getLanes<i32>(keys, row), i32x4.splat(<i32>least));
    setMaskLanes<i32>(mask, row, i32x4.le_u(distances, i32x4.splat(<i32>spread)));
  }
}
