// Numbers that the CSV reader and its kernels agree on. Both TypeScript and AssemblyScript compile this file.

/** The 32-bit slots in which `csvScan` says how far it got. */
export enum ScanReport {
  /** The bytes in the whole records that were read. */
  Bytes,
  /** The line ends in those bytes. */
  Lines,
  /** The first row with too few or too many cells, or -1. */
  RaggedRow,
  /** What is wrong with the record after the last row: a `QuoteFault`. */
  Fault,
  /** The column of that fault. */
  FaultColumn,
  Size,
}

/** A misuse of quotes that stops a scan. */
export enum QuoteFault {
  None,
  NeverClosed,
  TextAfterClose,
}

/** What `csvParse` makes of a cell. */
export enum CellFormat {
  Int32,
  Int64,
  Double,
  Decimal,
  Boolean,
  Date,
  /** A timestamp, which is in UTC unless it gives its offset. */
  UtcTimestamp,
  /** A timestamp that gives its offset. */
  OffsetTimestamp,
  /** A timestamp that gives no offset. */
  LocalTimestamp,
  /** Nothing: every cell is left for the host. */
  None,
}

/** The 32-bit slots in which `csvParse` says what it saw. */
export enum ParseReport {
  /** How many cells got a value. */
  Values,
  /** A row such as `1.234`, whose mark might group thousands instead, or -1. */
  DoubtfulRow,
  /** 1 if some mark can only be a decimal mark. */
  Proven,
  Size,
}
