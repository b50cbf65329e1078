import { type Bound, type BoundAggregate, fingerprint, replaceNodes } from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import { ORDERABLE } from "../functions/accepts.js";
import { coerceArgument } from "../functions/call-analysis.js";
import { quote, SheafError } from "../types/errors.js";
import { output, projectPlan, refuseAggregates } from "./build.js";
import { type Aggregate, fieldsOf, type Output, type Plan } from "./nodes.js";
import { hasWindow } from "./windows.js";

/** Refuses an expression that rows cannot be grouped by. */
export function checkKey(key: Bound): void {
  refuseAggregates("A group's key", coerceArgument("Grouping", "key", ORDERABLE, key), "GROUP_BY_AGGREGATE");
  if (!hasWindow(key)) return;
  throw new SheafError(
    "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `A group's key cannot hold a window function, as ${quote(spell(key))} does. Compute it as a column first.`,
  );
}

/** Builds an `Aggregate` node from expressions that mix keys and aggregates, computing each of those once. */
export class Grouping {
  private readonly keys = new Map<string, Output>();
  private readonly aggregates = new Map<string, Output<BoundAggregate>>();

  constructor(
    private readonly input: Plan,
    keys: readonly Bound[],
  ) {
    for (const key of keys) {
      checkKey(key);
      this.keys.set(fingerprint(key), output(spell(key), key));
    }
  }

  /** Rewrites an expression over the input's rows as one over the groups. */
  overGroups(expression: Bound): Bound {
    return replaceNodes(expression, (node) => {
      if (node.kind === "literal") return node;
      const id = fingerprint(node);
      if (node.kind === "aggregate" && !this.aggregates.has(id))
        this.aggregates.set(id, output(spell(node), node));
      const computed = this.keys.get(id) ?? this.aggregates.get(id);
      if (computed || node.kind !== "field") return computed?.field;
      throw new SheafError(
        this.keys.size === 0 ? "MISSING_GROUP_BY" : "MISSING_AGGREGATION",
        `The column ${quote(node.name)} is not grouped, so a group has many values of it. ` +
          "Group by it too, or put it inside an aggregate.",
      );
    });
  }

  /** The node that computes all that `overGroups` has met. */
  toPlan(): Aggregate {
    const { input, keys, aggregates } = this;
    return Object.freeze({
      kind: "aggregate",
      input,
      keys: [...keys.values()],
      aggregates: [...aggregates.values()],
    });
  }
}

/** Groups rows by `keys`, and computes `outputs` from each group's keys and aggregates. */
export function aggregatePlan(input: Plan, keys: readonly Bound[], outputs: readonly Output[]): Plan {
  const grouping = new Grouping(input, keys);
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
