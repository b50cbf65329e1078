import type { Bound, BoundAggregate, BoundWindow, Field } from "../expr/bound.js";
import type { SortKey } from "../expr/nodes.js";
import type { SourceStatistics } from "./statistics.js";

/** Where a scan's rows come from. The plan only describes it; `exec/` knows how to read each kind. */
export interface Source {
  /** For `explain`, such as "17 rows in memory". */
  readonly description: string;
  readonly statistics?: SourceStatistics;
  /** Whether its rows may never end. */
  readonly isEndless?: boolean;
  /** How Spark SQL reads it, if it can: what follows FROM, and the names of its columns. */
  readonly sql?: { readonly text: string; readonly columns: readonly string[] };
}

/** A field and the expression that computes it. */
export interface Output<Value extends Bound = Bound> {
  readonly field: Field;
  readonly value: Value;
}

/** Reads some columns of a source. */
export interface Scan {
  readonly kind: "scan";
  readonly source: Source;
  /** Each field with its position among the source's columns. */
  readonly columns: readonly { readonly field: Field; readonly position: number }[];
}

/** Computes columns from each row. */
export interface Project {
  readonly kind: "project";
  readonly input: Plan;
  readonly outputs: readonly Output[];
}

/** Keeps the rows where a condition is true. */
export interface Filter {
  readonly kind: "filter";
  readonly input: Plan;
  readonly condition: Bound;
}

/** One row for each group: its keys, then its aggregates. With no keys there is exactly one group. */
export interface Aggregate {
  readonly kind: "aggregate";
  readonly input: Plan;
  readonly keys: readonly Output[];
  readonly aggregates: readonly Output<BoundAggregate>[];
}

/** Sorts rows, keeping ties in their order. */
export interface Sort {
  readonly kind: "sort";
  readonly input: Plan;
  readonly keys: readonly SortKey<Bound>[];
}

/** Skips `offset` rows, and keeps the next `count`. */
export interface Limit {
  readonly kind: "limit";
  readonly input: Plan;
  readonly count: number;
  readonly offset?: number;
}

/** Exactly one row: the input's, or NULLs if it has none. More are an error. */
export interface Single {
  readonly kind: "single";
  readonly input: Plan;
}

/** Adds the results of window functions that all have the same partitioning and order. Rows keep their order. */
export interface Window {
  readonly kind: "window";
  readonly input: Plan;
  readonly outputs: readonly Output<BoundWindow>[];
}

/** Drops rows that cannot be among the first `count` of their partition. It may keep others, and keeps the order. */
export interface TopK {
  readonly kind: "topK";
  readonly input: Plan;
  readonly partitionBy: readonly Bound[];
  readonly orderBy: readonly SortKey<Bound>[];
  readonly count: number;
  /** Whether the rows that tie with the last one are needed too. */
  readonly keepsTies: boolean;
}

/** How a join treats the rows that have no match. A semi or an anti join gives only the left side's columns. */
export type JoinKind = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** An expression of each side that must be equal. NULL matches nothing, unless `nullSafe`. */
export interface JoinKey {
  readonly left: Bound;
  readonly right: Bound;
  readonly nullSafe: boolean;
}

/** Pairs the rows whose keys are equal and that meet a condition. The two sides have no field in common. */
export interface Join {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly inputs: readonly [left: Plan, right: Plan];
  readonly keys: readonly JoinKey[];
  readonly condition: Bound | undefined;
}

/** The rows of each input in turn. Columns match by position. */
export interface Union {
  readonly kind: "union";
  readonly inputs: readonly Plan[];
  readonly fields: readonly Field[];
}

/** Gives each row once for each variant, with that variant's values in the added fields. */
export interface Expand {
  readonly kind: "expand";
  readonly input: Plan;
  readonly added: readonly Field[];
  readonly variants: readonly (readonly Bound[])[];
  /** Whether all of a row's copies come before the next row's, as they must if variants share a group. */
  readonly keepsOrder?: boolean;
}

/** Gives each row once for each item of some arrays or maps of equal length, with the items in the added fields. */
export interface Explode {
  readonly kind: "explode";
  readonly input: Plan;
  readonly outputs: readonly Output[];
  /** Whether a row with no items stays, with NULLs. */
  readonly keepsEmpty: boolean;
}

/** Reads some columns of rows that are computed once, for all the nodes with the same `id`. Only the optimizer makes it. */
export interface Shared {
  readonly kind: "shared";
  readonly id: number;
  /** Each node with the same `id` has a plan here that gives the same rows, so any one of them can be run. */
  readonly input: Plan;
  /** Each field with its position among the input's columns. */
  readonly columns: Scan["columns"];
}

/** A query after analysis: an immutable tree whose expressions are all typed. */
export type Plan =
  | Scan
  | Project
  | Filter
  | Aggregate
  | Sort
  | Limit
  | Single
  | Window
  | TopK
  | Join
  | Union
  | Expand
  | Explode
  | Shared;
