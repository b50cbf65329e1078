// Makes plan nodes from bound expressions, and refuses an expression that stands where it cannot.
import { type Bound, contains, type Field, newField } from "../expr/bound.js";
import type { SortKey } from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import { CONDITION, ORDERABLE } from "../functions/accepts.js";
import { coerceArgument } from "../functions/call-analysis.js";
import type { Member } from "../types/data-type.js";
import { describeValue, quote, SheafError } from "../types/errors.js";
import type { Limit, Output, Plan, Project, Scan, Source } from "./nodes.js";
import { fieldsOf } from "./tree.js";
import { extractWindows } from "./windows.js";

/** A new column with a name and a value. */
export function output<Value extends Bound>(name: string, value: Value): Output<Value> {
  return { field: newField(name, value.type), value };
}

/** Whether an expression has an aggregate in it. */
export function hasAggregate(value: Bound): boolean {
  return contains(value, ({ kind }) => kind === "aggregate");
}

/** Refuses an aggregate in a place that sees one row at a time. */
export function refuseAggregates(
  place: string,
  value: Bound,
  code: string = "UNSUPPORTED_EXPR_FOR_OPERATOR",
): void {
  if (!hasAggregate(value)) return;
  throw new SheafError(
    code,
    `${place} cannot hold an aggregate, as ${quote(spell(value))} does. Compute it in agg() first.`,
  );
}

/** Reads every column of a source. */
export function scanPlan(source: Source, members: readonly Member[]): Scan {
  const columns = members.map(({ name, type }, position) => ({ field: newField(name, type), position }));
  return Object.freeze({ kind: "scan", source, columns });
}

/** Computes columns from each row, or from its window. */
export function projectPlan(input: Plan, outputs: readonly Output[]): Project {
  for (const { value } of outputs)
    refuseAggregates("A column that is computed for each row", value, "MISSING_GROUP_BY");
  const { plan, values } = extractWindows(
    input,
    outputs.map(({ value }) => value),
  );
  return Object.freeze({
    kind: "project",
    input: plan,
    outputs: outputs.map(({ field }, i) => ({ field, value: values[i] })),
  });
}

/** Only some of a plan's own columns. */
export function keepFields(input: Plan, fields: readonly Field[]): Project {
  return Object.freeze({ kind: "project", input, outputs: fields.map((field) => ({ field, value: field })) });
}

/** The plan with more columns after its own. */
export function appendPlan(input: Plan, added: readonly Output[]): Project {
  return projectPlan(input, [...keepFields(input, fieldsOf(input)).outputs, ...added]);
}

/** A node over `input` that may read window functions, whose columns it does not pass on. */
function overWindows(
  input: Plan,
  expressions: readonly Bound[],
  make: (input: Plan, values: readonly Bound[]) => Plan,
): Plan {
  const { plan, values } = extractWindows(input, expressions);
  const node = Object.freeze(make(plan, values));
  return plan === input ? node : keepFields(node, fieldsOf(input));
}

/** Keeps the rows where a condition is true. */
export function filterPlan(input: Plan, given: Bound): Plan {
  refuseAggregates("A filter", given, "INVALID_WHERE_CONDITION");
  const checked = coerceArgument("filter", "condition", CONDITION, given);
  return overWindows(input, [checked], (input, [condition]) => ({ kind: "filter", input, condition }));
}

/** Sorts rows. */
export function sortPlan(input: Plan, keys: readonly SortKey<Bound>[]): Plan {
  for (const { value } of keys)
    refuseAggregates("An ordering", coerceArgument("orderBy", "key", ORDERABLE, value));
  return overWindows(
    input,
    keys.map(({ value }) => value),
    (input, values) => ({ kind: "sort", input, keys: keys.map((key, i) => ({ ...key, value: values[i] })) }),
  );
}

/** Keeps the first rows. */
export function limitPlan(input: Plan, count: number, offset?: number): Limit {
  if (typeof count === "number" && count >= 0 && Math.floor(count) === count) {
    return Object.freeze({ kind: "limit", input, count, offset });
  }
  throw new SheafError(
    "INVALID_LIMIT_LIKE_EXPRESSION",
    `A limit is a whole number, at least 0, not ${describeValue(count)}.`,
  );
}
