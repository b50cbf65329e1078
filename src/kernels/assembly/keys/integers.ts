// Keys are Int32s or, when `wide`, Int64s. Kernels read both as Int64s.
import { addressOf, get, getLanes } from "../access";

/** One row's key. */
export function integerAt(wide: bool, values: usize, row: i32): i64 {
  return wide ? get<i64>(values, row) : <i64>get<i32>(values, row);
}

/** The keys of a row and the next. */
export function twoIntegersAt(wide: bool, values: usize, row: i32): v128 {
  return wide ? getLanes<i64>(values, row) : v128.load32x2_s(addressOf<i32>(values, row));
}
