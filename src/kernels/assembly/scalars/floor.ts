// Division that rounds towards minus infinity, as counting back from 1970 needs. The divisor is positive.

/** The quotient. */
export function floorDiv(dividend: i64, divisor: i64): i64 {
  return dividend / divisor - i64(dividend % divisor < 0);
}

/** The remainder, which is never negative. */
export function floorMod(dividend: i64, divisor: i64): i64 {
  return dividend - floorDiv(dividend, divisor) * divisor;
}
