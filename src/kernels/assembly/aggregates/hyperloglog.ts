// A state is 2^precision registers of one byte.
import { get, set, stateOf } from "../access";

/** The top bits of a hash pick a register, which keeps the longest run of zeros that has followed them. */
export function updateRegisters(
  states: usize,
  precision: i32,
  hashes: usize,
  groups: usize,
  count: i32,
): void {
  const bits = u64(precision);
  for (let row = 0; row < count; row++) {
    const hash = get<u64>(hashes, row);
    const register = stateOf(states, 1 << precision, groups, row) + usize(hash >> (64 - bits));
    const run = u8(1 + clz((hash << bits) | (u64(1) << (bits - 1))));
    if (run > load<u8>(register)) store<u8>(register, run);
  }
}

/** Keeps the greater of each pair of registers. */
export function combineRegisters(
  states: usize,
  stateBytes: usize,
  source: usize,
  from: usize,
  into: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const state = stateOf(states, stateBytes, into, i);
    const other = stateOf(source, stateBytes, from, i);
    for (let at: usize = 0; at < stateBytes; at += 16)
      v128.store(state + at, i8x16.max_u(v128.load(state + at), v128.load(other + at)));
  }
}

/** Two Float64s for each state: the sum of 2^-register, and how many registers are zero. */
export function summariseRegisters(states: usize, stateBytes: usize, count: i32, out: usize): void {
  for (let group = 0; group < count; group++) {
    let inverse: f64 = 0;
    let zeros = 0;
    for (const end = states + stateBytes; states < end; states++) {
      inverse += reinterpret<f64>(u64(1023 - i32(load<u8>(states))) << 52);
      zeros += i32(load<u8>(states) == 0);
    }
    set<f64>(out, 2 * group, inverse);
    set<f64>(out, 2 * group + 1, f64(zeros));
  }
}
