// Numbers that the host and the kernels agree on. Both TypeScript and AssemblyScript compile this file.

/** How a vector's values lie in kernel memory. Every SQL type maps to one of these. */
export enum Storage {
  /** A byte that is 0 or 1. Validity and masks take this form too. */
  Bool,
  Int32,
  Int64,
  Float64,
  Int128,
  /** Eight bytes: the 32-bit address of some bytes, then their 32-bit length. */
  Bytes,
}

/** How numbers lie in an Arrow buffer, where that is narrower than their `Storage`. */
export enum Narrow {
  Int8,
  Uint8,
  Int16,
  Uint16,
  Float32,
}

/** A binary arithmetic operator. */
export enum Operator {
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
}

/** A step of a compiled LIKE pattern. Any other step is a byte to match. */
export enum Wildcard {
  OneCharacter = 256,
  AnyText,
}

/** Where in a text a part is looked for. */
export enum Anchor {
  Start,
  End,
  Anywhere,
}

/** What happens to the digits that a decimal loses. */
export enum Rounding {
  HalfUp,
  HalfEven,
  Floor,
  Ceiling,
  TowardZero,
}

/** A bitwise operator. */
export enum BitOperator {
  And,
  Or,
  Xor,
}

/** A function of doubles. */
export enum MathFunction {
  Abs,
  Floor,
  Ceil,
  HalfUp,
  Signum,
  Sqrt,
  Cbrt,
  Exp,
  Ln,
  Log10,
  Sin,
  Cos,
  Tan,
  Pow,
}

/** A part of a date or a time. `Weekday` counts from Monday as 0, and `DayOfWeek` from Sunday as 1. */
export enum TimeUnit {
  Year,
  Quarter,
  Month,
  Week,
  Day,
  Hour,
  Minute,
  Second,
  Millisecond,
  Microsecond,
  Weekday,
  DayOfWeek,
  DayOfYear,
}

/** What is read from running moments. */
export enum Statistic {
  VarPop,
  VarSamp,
  StddevPop,
  StddevSamp,
  Skewness,
  Kurtosis,
  SumOfSquares,
  CovarPop,
  CovarSamp,
  Corr,
  Slope,
  Intercept,
  R2,
  CoMoment,
}

/** Which bytes of a value Spark hashes. */
export enum HashForm {
  Bool,
  Int32,
  Int64,
  Float,
  Double,
  WideDecimal,
  Bytes,
}

/** A window function that needs only a row's place. */
export enum Ranking {
  RowNumber,
  Rank,
  DenseRank,
  PercentRank,
  CumeDist,
  Ntile,
}
