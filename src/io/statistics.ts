// The statistics of a whole, from those of its parts: a file from its row groups, or a set from its files.
import { type BoundValue, compareBounds } from "../optimizer/ranges.js";
import type { ColumnStatistics, SourceStatistics } from "../plan/statistics.js";
import { type DataType, isFloating } from "../types/data-type.js";
import type { Scalar } from "../types/scalar.js";
import type { OpenSource } from "./source.js";

/** What is known of a column in some rows. */
export interface PartStatistics extends ColumnStatistics {
  readonly rows: number;
}

/** The statistics of a file of which only the rows are known. Any source but a local file is held as it was read. */
export function rowStatistics(
  { file }: Pick<OpenSource, "file">,
  rows: number,
  isExact: boolean = true,
): SourceStatistics {
  return { rows, isExact, isCurrent: () => file?.isUnchanged() ?? true, column: () => ({}) };
}

/** What holds for all the parts together. */
export function uniteStatistics(type: DataType, parts: readonly PartStatistics[]): ColumnStatistics {
  const nulls = parts.every((part) => part.nulls !== undefined)
    ? sum(parts, (part) => part.nulls!)
    : undefined;
  const filled = parts.filter((part) => valuesIn(part) > 0);
  if (filled.length === 0) return { nulls, distinct: 0 };
  const range = filled.every((part) => part.range)
    ? filled
        .map((part) => part.range!)
        .reduce((a, b) => [compare(a[0], b[0]) <= 0 ? a[0] : b[0], compare(a[1], b[1]) >= 0 ? a[1] : b[1]])
    : undefined;
  const isRangeTight = range && filled.every((part) => part.isRangeTight);
  const distinct = filled.every((part) => part.distinct !== undefined)
    ? distinctIn(type, filled, range)
    : undefined;
  return { nulls, range, isRangeTight, distinct };
}

function sum(parts: readonly PartStatistics[], of: (part: PartStatistics) => number): number {
  return parts.reduce((total, part) => total + of(part), 0);
}

function valuesIn({ rows, nulls = 0 }: PartStatistics): number {
  return rows - nulls;
}

const encoder = new TextEncoder();

function compare(a: Scalar, b: Scalar): number {
  if (typeof a === "string") return compareBounds(encoder.encode(a), encoder.encode(b as string));
  return compareBounds(a as BoundValue, b as BoundValue);
}

/**
 * Parts whose ranges lie apart share no value, so their counts add up. Parts that overlap are taken for samples of one
 * population: ten of 1,000 rows with 7 values each have 7 in all, and ten with 1,000 each have 10,000.
 */
function distinctIn(
  type: DataType,
  parts: readonly PartStatistics[],
  range: ColumnStatistics["range"],
): number {
  const [rows, distinct] = [
    sum(parts, valuesIn) / parts.length,
    sum(parts, (part) => part.distinct!) / parts.length,
  ];
  const layers = range ? layersOf(type, parts, range) : parts.length;
  const estimate = (parts.length / layers) * seenIn(layers * rows, populationOf(rows, distinct));
  const least = parts.reduce((most, part) => Math.max(most, part.distinct!), 1);
  const room = range && !isFloating(type) ? widthOf(type, range) || Infinity : Infinity;
  return Math.round(Math.min(Math.max(estimate, least), room));
}

/** How many values a range has room for, or how long it is if they are floating. NaN for text. */
function widthOf(type: DataType, [least, greatest]: NonNullable<ColumnStatistics["range"]>): number {
  if (typeof least === "bigint") return Number((greatest as bigint) - least) + 1;
  return typeof least === "string" ? NaN : Number(greatest) - Number(least) + Number(!isFloating(type));
}

/** In how many parts' ranges a value lies, on average. */
function layersOf(
  type: DataType,
  parts: readonly PartStatistics[],
  range: NonNullable<ColumnStatistics["range"]>,
): number {
  const layers = sum(parts, (part) => widthOf(type, part.range!)) / widthOf(type, range);
  if (Number.isFinite(layers)) return Math.max(1, layers);
  const isRising = parts.every((part, i) => i === 0 || compare(parts[i - 1].range![1], part.range![0]) < 0);
  return isRising ? 1 : parts.length;
}

/** How many different values that many draws from a population are expected to give. */
function seenIn(draws: number, population: number): number {
  return -population * Math.expm1(-draws / population);
}

/** The inverse of `seenIn`, by bisection. */
function populationOf(draws: number, seen: number): number {
  let [low, high] = [Math.max(1, seen), 2 ** 53];
  while (high > 1.0001 * low) {
    const middle = Math.sqrt(low * high);
    if (seenIn(draws, middle) < seen) low = middle;
    else high = middle;
  }
  return low;
}
