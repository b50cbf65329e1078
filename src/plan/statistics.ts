// What a source knows of its rows without a query being run. Whatever is unknown is left out.
import type { Bound } from "../expr/bound.js";
import type { Scalar } from "../types/scalar.js";

/** What is known of one column. */
export interface ColumnStatistics {
  /** No value lies outside these, except that a file may have NaN above a range that is not tight. */
  readonly range?: readonly [least: Scalar, greatest: Scalar];
  /** Whether the two ends of `range` are themselves the least and the greatest value. */
  readonly isRangeTight?: boolean;
  /** The least and the greatest value of a sample. Others may lie outside, so it serves only estimates. */
  readonly sampledRange?: readonly [least: Scalar, greatest: Scalar];
  /** Exactly how many rows are NULL. */
  readonly nulls?: number;
  /** About how many different values there are. */
  readonly distinct?: number;
}

/** How a condition did on a sample of rows. */
export interface Trial {
  readonly tried: number;
  readonly passed: number;
}

/** What is known of a whole source. */
export interface SourceStatistics {
  readonly rows: number;
  /** Whether `rows` is a count, and not an estimate. */
  readonly isExact: boolean;
  /** Present where they were noted when a file was opened. Whether it is sure to be the same now. */
  isCurrent?(): boolean;
  /** The statistics of the column at a position. They are gathered when first asked for, and remembered. */
  column(position: number): ColumnStatistics;
  /** Tries a condition that cannot fail on a sample of the rows. Each field's id is the position of its column. */
  trial?(condition: Bound): Trial | undefined;
}
