/**
 * One value as the engine holds it, read beside its `DataType`.
 *
 * | Type | Scalar |
 * |---|---|
 * | `tinyint`, `smallint`, `int`, `float`, `double` | `number` |
 * | `bigint` | `bigint` |
 * | `decimal` | the unscaled `bigint` |
 * | `date` | days since 1970, a `number` |
 * | `timestamp`, `timestamp_ntz`, `interval day to second` | microseconds, a `bigint` |
 * | `interval year to month` | months, a `number` |
 * | `array`, `struct`, `map` | an array of items, of members, or of `[key, value]` pairs |
 */
export type Scalar = null | boolean | number | bigint | string | Uint8Array | readonly Scalar[];

/** Whether an integer fits in a signed integer of that many bits. */
export function fitsBits(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value;
}

/** Divides and rounds towards minus infinity, as counting back from 1970 needs. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return quotient * divisor !== dividend && dividend < 0n !== divisor < 0n ? quotient - 1n : quotient;
}
