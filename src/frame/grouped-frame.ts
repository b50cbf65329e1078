import type { Literal, NameOf, Typed } from "../expr/terms.js";
import { checkArgumentCount } from "../types/argument-count.js";
import type { OrNull, Override, Schema } from "../types/schema.js";
import type { DataFrame } from "./data-frame.js";
import { aggregateRows, type KeyedRows, pivotRows } from "./groups.js";
import type { Relation } from "./relation.js";
import type { Check, CheckEach, Checked, ColumnName, Results, Selected, TermIn } from "./selection-types.js";

/** Makes a frame. It comes from `DataFrame`, which this module cannot import back. */
type MakeFrame = <Result>(relation: Relation) => DataFrame<Result>;

type Nullable<S> = { [K in keyof S]: OrNull<S[K]> };

/** Whether some arguments stand for exactly one result. */
type IsSingle<A, Names = keyof Results<Schema, A>, All = Names> = Names extends unknown
  ? [All] extends [Names]
    ? true
    : false
  : never;

type Cells<Names extends string, Measures, Single> = string extends Names
  ? Schema
  : Single extends true
    ? { [Name in Names]: OrNull<Measures[keyof Measures]> }
    : { [K in keyof Measures & string as `${Names}_${K}`]: OrNull<Measures[K]> };

/**
 * A frame's rows in groups, waiting for their aggregates. `Keys` are the arguments of `groupBy`.
 *
 * @example
 * ```ts
 * const byTeam = DataFrame.fromRows([{ team: "a", score: 3 }]).groupBy("team");
 * byTeam.agg(max("score")).show();
 * ```
 */
export class GroupedFrame<S, Keys, Subtotalled = false> {
  readonly #rows: KeyedRows;
  readonly #make: MakeFrame;

  /** @internal */
  constructor(rows: KeyedRows, make: MakeFrame) {
    this.#rows = rows;
    this.#make = make;
  }

  /**
   * One row for each group: its keys, then these results. The order of the groups is unspecified.
   *
   * @example
   * ```ts
   * const scores = DataFrame.fromRows([{ team: "a", score: 3 }]);
   * scores.groupBy("team").agg({ games: count(), spread: max("score").sub(min("score")) }).show();
   * ```
   */
  agg<const A extends readonly Selected<S>[]>(
    ...results: CheckEach<S, A, TermIn<Keys>, "">
  ): DataFrame<
    Override<
      Results<S, Keys> extends infer K ? (Subtotalled extends true ? Nullable<K> : K) : never,
      Results<S, A[number]>
    >
  > {
    return this.#make(aggregateRows(this.#rows, results));
  }

  /**
   * Turns a column's values into columns of the result. Given the values, the compiler knows the columns;
   * without them, they are looked up now.
   *
   * @example
   * ```ts
   * const sales = DataFrame.fromColumns({ shop: ["a", "a"], size: ["S", "L"] });
   * sales.groupBy("shop").pivot("size", ["S", "M", "L"]).agg(count()).show();
   * ```
   */
  pivot<C extends ColumnName<S> | Typed, const V extends readonly Literal[] = string[]>(
    column: Checked<C, Check<S, C, unknown, "groupBy()">>,
    values?: V,
  ): PivotedFrame<
    S,
    Keys,
    V[number] extends infer Each ? (Each extends null ? "null" : NameOf<Each>) : never
  > {
    checkArgumentCount("pivot", 2, arguments);
    const aggregate = pivotRows(this.#rows, column, values);
    return new PivotedFrame((results) => this.#make(aggregate(results)));
  }
}

/**
 * Groups with a pivot, waiting for their aggregates. `Names` are the pivot's values as text.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [1], b: ["x"] }).groupBy("a").pivot("b").agg(count()).show();
 * ```
 */
export class PivotedFrame<S, Keys, Names extends string> {
  readonly #aggregate: <Result>(results: readonly unknown[]) => DataFrame<Result>;

  /** @internal */
  constructor(aggregate: <Result>(results: readonly unknown[]) => DataFrame<Result>) {
    this.#aggregate = aggregate;
  }

  /**
   * A column for each value, named after it; with several results, `value_result`. A cell with no rows is NULL.
   *
   * @example
   * ```ts
   * const sales = DataFrame.fromColumns({ shop: ["a"], size: ["S"], units: [2] });
   * sales.groupBy("shop").pivot("size", ["S"]).agg({ n: count(), units: sum("units") }).show(); // S_n, S_units
   * ```
   */
  agg<const A extends readonly Selected<S>[]>(
    ...results: CheckEach<S, A, TermIn<Keys>, "">
  ): DataFrame<Override<Cells<Names, Results<S, A[number]>, IsSingle<A[number]>>, Results<S, Keys>>> {
    return this.#aggregate(results);
  }
}
