// A state is two Int64s: whether there was a value, and the bits. AND keeps their complement, so that zero is empty.
import { BitOperator } from "../../codes";
import { get, stateOf } from "../access";

const STATE_BYTES: usize = 16;

function addBits(operator: BitOperator, state: usize, seen: i64, bits: i64): void {
  store<i64>(state, load<i64>(state) | seen);
  store<i64>(state, operator == BitOperator.Xor ? load<i64>(state, 8) ^ bits : load<i64>(state, 8) | bits, 8);
}

/** Adds Int64s. */
export function updateBits(
  operator: BitOperator,
  states: usize,
  values: usize,
  groups: usize,
  count: i32,
): void {
  const flip: i64 = operator == BitOperator.And ? -1 : 0;
  for (let row = 0; row < count; row++)
    addBits(operator, stateOf(states, STATE_BYTES, groups, row), 1, get<i64>(values, row) ^ flip);
}

/** Adds states to states. */
export function combineBits(
  operator: BitOperator,
  states: usize,
  source: usize,
  from: usize,
  into: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const other = stateOf(source, STATE_BYTES, from, i);
    addBits(operator, stateOf(states, STATE_BYTES, into, i), load<i64>(other), load<i64>(other, 8));
  }
}
