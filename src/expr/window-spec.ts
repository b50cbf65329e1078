import { describeValue, invalidArgument } from "../types/errors.js";
import type { DayTimeInterval, YearMonthInterval } from "../types/intervals.js";
import { checkOptions, type OptionRule } from "../types/options.js";
import type { Orderable } from "../types/schema.js";
import { toColumn, toOperand, toSortKey } from "./arguments.js";
import type { AggregateNode, FrameEdge, WindowFrame, WindowNode } from "./nodes.js";
import type { KeyTerm, KeyTerms, SortInput } from "./sort-order.js";
import type { Arg, Call, ColumnInput, Rule, Typed, Windowed } from "./terms.js";

/** How far a RANGE frame reaches from the current row's key. A negative one precedes it. */
type RangeOffset = number | bigint | YearMonthInterval | DayTimeInterval | Typed;

/**
 * The rows that a window function sees. With `orderBy` and no frame, they run from the partition's start
 * through the current row's peers; without `orderBy`, they are the whole partition.
 *
 * @example
 * ```ts
 * const lastThree = { partitionBy: "shop", orderBy: "day", rows: [-2, 0] } as const satisfies WindowSpec;
 * avg("sales").over(lastThree);
 * ```
 */
export interface WindowSpec {
  /** Rows see only the rows that have the same values of these. */
  readonly partitionBy?: ColumnInput | readonly ColumnInput[];
  /** The order within a partition. Ties keep their input order. */
  readonly orderBy?: SortInput | readonly SortInput[];
  /** The first and last row, counted from the current one. `-Infinity` and `Infinity` are the partition's ends. */
  readonly rows?: readonly [start: number, end: number];
  /** As `rows`, but measured on the one key of `orderBy`: numbers for a number, intervals for a date or a timestamp. */
  readonly range?: readonly [start: RangeOffset, end: RangeOffset];
}

type TermsAt<W, Key> = Key extends keyof W
  ? NonNullable<W[Key]> extends infer Given
    ? Given extends readonly unknown[]
      ? number extends Given["length"]
        ? [KeyTerm<Given[number]>]
        : KeyTerms<Given>
      : [KeyTerm<Given>]
    : never
  : [];

interface OverRule extends Rule<"over", [string, ...Orderable[]]> {
  result: Arg<this, 0>;
}

/** The term of a function `T` over the window `W`. */
export type OverTerm<T, W> = WindowSpec extends W
  ? Windowed<T>
  : [TermsAt<W, "partitionBy">, TermsAt<W, "orderBy">] extends [
        infer P extends unknown[],
        infer O extends unknown[],
      ]
    ? Windowed<Call<OverRule, [T, ...P, ...O]>>
    : never;

const KEYS: OptionRule = ["a column or an array of columns", (value) => value !== null];
const EDGES: OptionRule = ["a pair such as [-2, 0]", (value) => Array.isArray(value) && value.length === 2];

/** A call over a caller's window. */
export function windowNode(call: AggregateNode, spec: WindowSpec | undefined): WindowNode {
  const rules = { partitionBy: KEYS, orderBy: KEYS, rows: EDGES, range: EDGES };
  const { partitionBy = [], orderBy = [], rows, range } = checkOptions("over", spec, rules);
  if (rows && range) throw invalidArgument("A window has either rows or range, not both.");
  return {
    kind: "window",
    call,
    partitionBy: [partitionBy].flat().map((key) => toColumn(key, "partitionBy")),
    orderBy: [orderBy].flat().map((key) => toSortKey(key, "orderBy")),
    frame: rows ? frameOf("rows", rows) : range && frameOf("range", range),
  };
}

function frameOf(unit: WindowFrame["unit"], [start, end]: readonly unknown[]): WindowFrame {
  return { unit, start: edgeOf(start), end: edgeOf(end) };
}

function edgeOf(offset: unknown): FrameEdge {
  if (offset === 0) return "current row";
  if (offset === -Infinity) return "unbounded preceding";
  if (offset === Infinity) return "unbounded following";
  if (typeof offset !== "string") return { offset: toOperand(offset) };
  throw invalidArgument(
    `A frame's edge is a number or an interval, not ${describeValue(offset)}. Write a duration as interval("-2 days").`,
  );
}
