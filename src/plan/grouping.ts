import {
  type Bound,
  type BoundAggregate,
  childrenOf,
  fingerprint,
  literal,
  mapChildren,
} from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import { ORDERABLE } from "../functions/accepts.js";
import { coerceArgument } from "../functions/call-analysis.js";
import { BIGINT, nullable } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { output, projectPlan, refuseAggregates } from "./build.js";
import type { Aggregate, Output, Plan, Project } from "./nodes.js";
import { isOuterField } from "./subqueries/outer-fields.js";
import { type GroupingSets, Subtotals } from "./subtotals.js";
import { fieldsOf } from "./tree.js";
import { refuseWindows } from "./windows.js";

/** Refuses an expression that rows cannot be grouped by. */
export function checkKey(key: Bound): void {
  refuseAggregates("A group's key", coerceArgument("Grouping", "key", ORDERABLE, key), "GROUP_BY_AGGREGATE");
  refuseWindows("A group's key", key);
}

/** Builds an `Aggregate` node from expressions that mix keys and aggregates, computing each of those once. */
export class Grouping {
  private readonly input: Plan;
  private readonly keys = new Map<string, Output>();
  private readonly aggregates = new Map<string, Output<BoundAggregate>>();
  private readonly subtotals: Subtotals | undefined;
  /** The empty set alone is a plain aggregate, and so gives a row even for no rows. */
  private readonly isGrandTotal: boolean;

  /** With `sets`, the rows are grouped by each of those subsets of the keys. */
  constructor(input: Plan, keys: readonly Bound[], sets?: GroupingSets) {
    keys.forEach(checkKey);
    const unique = [...new Map(keys.map((key) => [fingerprint(key), key])).values()];
    this.isGrandTotal = sets?.length === 1 && keys.length === 0;
    const subtotals = sets && !this.isGrandTotal ? new Subtotals(input, unique, sets) : undefined;
    this.subtotals = subtotals;
    this.input = subtotals?.plan ?? input;
    unique.forEach((key, i) =>
      this.keys.set(fingerprint(key), output(spell(key), subtotals?.plan.added[i] ?? key)),
    );
  }

  /** Rewrites an expression over the input's rows as one over the groups. */
  overGroups(expression: Bound): Bound {
    const key = this.keys.get(fingerprint(expression));
    if (expression.kind === "literal") return key && this.subtotals ? key.field : expression;
    if (expression.kind === "aggregate") return this.resultOf(expression);
    if (key) return key.field;
    if (isOuterField(expression)) return expression;
    if (expression.kind !== "field") return this.overChildren(expression);
    throw new SheafError(
      this.keys.size === 0 ? "MISSING_GROUP_BY" : "MISSING_AGGREGATION",
      `The column ${quote(expression.name)} is not grouped, so a group has many values of it. ` +
        "Group by it too, or put it inside an aggregate.",
    );
  }

  /** The node that computes all that `overGroups` has met. */
  toPlan(): Aggregate {
    const keys = [...this.keys.values(), ...(this.subtotals?.hiddenKeys ?? [])];
    return Object.freeze({
      kind: "aggregate",
      input: this.input,
      keys,
      aggregates: [...this.aggregates.values()],
    });
  }

  /** A subtotal makes its keys NULL, and so perhaps whatever is computed from them. */
  private overChildren(expression: Bound): Bound {
    const node = mapChildren(expression, (child) =>
      child.kind === "literal" ? child : this.overGroups(child),
    );
    const before = childrenOf(expression);
    const gainsNull = childrenOf(node).some(({ type }, i) => type.nullable && !before[i].type.nullable);
    return gainsNull ? { ...node, type: nullable(node.type) } : node;
  }

  private resultOf(call: BoundAggregate): Bound {
    if (call.name === "grouping" || call.name === "grouping_id") {
      if (this.subtotals) return this.subtotals.describe(call);
      if (this.isGrandTotal && call.args.length === 0) return literal(0n, BIGINT);
      throw new SheafError(
        "UNSUPPORTED_GROUPING_EXPRESSION",
        `${call.name} tells subtotals apart, so it needs rollup, cube or groupingSets.`,
      );
    }
    const id = fingerprint(call);
    if (!this.aggregates.has(id)) this.aggregates.set(id, output(spell(call), call));
    return this.aggregates.get(id)!.field;
  }
}

/** Groups rows by `keys`, and computes `outputs` from each group's keys and aggregates. */
export function aggregatePlan(
  input: Plan,
  keys: readonly Bound[],
  outputs: readonly Output[],
  sets?: GroupingSets,
): Project {
  const grouping = new Grouping(input, keys, sets);
  const overGroups = outputs.map(({ field, value }) => output(field.name, grouping.overGroups(value)));
  return projectPlan(grouping.toPlan(), overGroups);
}

/** Keeps one of each different row. */
export function distinctPlan(input: Plan): Plan {
  const fields = fieldsOf(input);
  if (fields.length === 0) return Object.freeze({ kind: "limit", input, count: 1 });
  return aggregatePlan(
    input,
    fields,
    fields.map((field) => output(field.name, field)),
  );
}
