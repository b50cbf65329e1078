// Numbers that the Parquet reader and its kernels agree on. Both TypeScript and AssemblyScript compile this file.

/** What `parquetConvert` makes of each stored value. */
export enum Conversion {
  /** An Int32 that must lie from `-limit` up to `limit`. */
  NarrowInt32,
  Uint32ToInt64,
  /** An Int32 of milliseconds to Int64 microseconds. */
  Millis32,
  Millis64,
  /** An Int64 of nanoseconds to microseconds. It fails if a digit would be lost, unless `limit` is set. */
  Nanos,
  /** Nanoseconds of the day and then a Julian day, to microseconds, with `limit` as for `Nanos`. */
  Int96,
  Int32ToDecimal,
  Int64ToDecimal,
  Uint64ToDecimal,
  /** A view of a big-endian integer. Every decimal must have at most `limit` digits. */
  BytesToDecimal,
  /** A view of months, days and milliseconds to microseconds. It fails if there are months. */
  Interval,
  HalfToDouble,
  FloatToDouble,
}

/** The 32-bit words with which `parquetRuns` keeps its place. */
export enum Runs {
  Start,
  End,
  /** How many bits a value takes. */
  Bits,
  /** Where the last run that was read starts, and how many values come before it. */
  At,
  Passed,
  Size,
}
