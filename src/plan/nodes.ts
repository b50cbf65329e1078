import { Immer } from "immer";
import { type Bound, type BoundAggregate, type BoundWindow, type Field, mapSortKey } from "../expr/bound.js";
import type { SortKey } from "../expr/nodes.js";

/** Where a scan's rows come from. The plan only describes it; `exec/` knows how to read each kind. */
export interface Source {
  /** For `explain`, such as "17 rows in memory". */
  readonly description: string;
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

/** Keeps the first rows. */
export interface Limit {
  readonly kind: "limit";
  readonly input: Plan;
  readonly count: number;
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

/** A query after analysis: an immutable tree whose expressions are all typed. */
export type Plan = Scan | Project | Filter | Aggregate | Sort | Limit | Window | TopK;

/** A node with its own properties open to assignment. Their contents stay read-only. */
export type Editable<Node> = { -readonly [K in keyof Node]: Node[K] };

// Nodes are frozen as they are made, and a deep freeze would reach into a scan's source.
const immer = new Immer({ autoFreeze: false });

/** A copy of a node with some properties reassigned, or the node itself if none of them changed. */
export function rewrite<Node extends Plan>(node: Node, edit: (draft: Editable<Node>) => void): Node {
  return Object.freeze(immer.produce(node, (draft) => void edit(draft as Editable<Node>)));
}

/** A node's columns, in order. */
export function fieldsOf(plan: Plan): readonly Field[] {
  switch (plan.kind) {
    case "scan":
      return plan.columns.map(({ field }) => field);
    case "project":
      return plan.outputs.map(({ field }) => field);
    case "aggregate":
      return [...plan.keys, ...plan.aggregates].map(({ field }) => field);
    case "window":
      return [...fieldsOf(plan.input), ...plan.outputs.map(({ field }) => field)];
    case "filter":
    case "sort":
    case "limit":
    case "topK":
      return fieldsOf(plan.input);
  }
}

/** The nodes that a node reads. */
export function inputsOf(plan: Plan): readonly Plan[] {
  return plan.kind === "scan" ? [] : [plan.input];
}

const depths = new WeakMap<Plan, number>();

/** The most nodes between this one and a source. */
export function depthOf(plan: Plan): number {
  if (!depths.has(plan))
    depths.set(plan, 1 + inputsOf(plan).reduce((most, input) => Math.max(most, depthOf(input)), 0));
  return depths.get(plan)!;
}

/** The same node over changed inputs. */
export function mapInputs(plan: Plan, change: (input: Plan) => Plan): Plan {
  if (plan.kind === "scan") return plan;
  const input = change(plan.input);
  return input === plan.input ? plan : rewrite(plan, (draft) => (draft.input = input));
}

/** The expressions that a node computes from its input's rows. */
export function expressionsOf(plan: Plan): readonly Bound[] {
  switch (plan.kind) {
    case "scan":
    case "limit":
      return [];
    case "project":
    case "window":
      return plan.outputs.map(({ value }) => value);
    case "topK":
      return [...plan.partitionBy, ...plan.orderBy.map(({ value }) => value)];
    case "filter":
      return [plan.condition];
    case "aggregate":
      return [...plan.keys, ...plan.aggregates].map(({ value }) => value);
    case "sort":
      return plan.keys.map(({ value }) => value);
  }
}

/** The same node with each of its expressions changed. An aggregate must stay an aggregate. */
export function mapExpressions(plan: Plan, change: (expression: Bound) => Bound): Plan {
  const changeAll = <Value extends Bound>(outputs: readonly Output<Value>[]): readonly Output<Value>[] =>
    Object.freeze(outputs.map(({ field, value }) => ({ field, value: change(value) as Value })));
  switch (plan.kind) {
    case "scan":
    case "limit":
      return plan;
    case "project":
      return rewrite(plan, (draft) => (draft.outputs = changeAll(plan.outputs)));
    case "window":
      return rewrite(plan, (draft) => (draft.outputs = changeAll(plan.outputs)));
    case "topK":
      return rewrite(plan, (draft) => {
        draft.partitionBy = plan.partitionBy.map((key) => change(key));
        draft.orderBy = plan.orderBy.map((key) => mapSortKey(key, change));
      });
    case "filter":
      return rewrite(plan, (draft) => (draft.condition = change(plan.condition)));
    case "aggregate":
      return rewrite(plan, (draft) => {
        draft.keys = changeAll(plan.keys);
        draft.aggregates = changeAll(plan.aggregates);
      });
    case "sort":
      return rewrite(plan, (draft) => (draft.keys = plan.keys.map((key) => mapSortKey(key, change))));
  }
}

/** Applies a change to every node, inputs first. */
export function transformUp(plan: Plan, change: (node: Plan) => Plan): Plan {
  return change(mapInputs(plan, (input) => transformUp(input, change)));
}
