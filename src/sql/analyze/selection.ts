// The last steps of a SELECT: QUALIFY, the results, DISTINCT and ORDER BY.
import { type Bound, fingerprint, mapSortKey, replaceNodes } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { filterPlan, keepFields, output, projectPlan, sortPlan } from "../../plan/build.js";
import { distinctPlan } from "../../plan/grouping.js";
import type { Output, Plan } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { extractWindows } from "../../plan/windows.js";
import { quote, SheafError } from "../../types/errors.js";

/** The results and the sort keys of a SELECT, over the rows that they read. */
export interface Selection {
  readonly input: Plan;
  readonly outputs: readonly Output[];
  readonly order: readonly SortKey<Bound>[];
}

/** QUALIFY comes after every window function of the query, so those see the rows that it removes. */
export function qualified({ input, outputs, order }: Selection, condition: Bound): Selection {
  const all = [condition, ...[...outputs, ...order].map(({ value }) => value)];
  const {
    plan,
    values: [test, ...values],
  } = extractWindows(input, all);
  return {
    input: filterPlan(plan, test),
    outputs: outputs.map(({ field }, i) => ({ field, value: values[i] })),
    order: order.map((key, i) => ({ ...key, value: values[outputs.length + i] })),
  };
}

/** Computes the results and sorts them. Keys that are not among them are computed too, and dropped afterwards. */
export function orderedProjection({ input, outputs, order }: Selection, distinct: boolean): Plan {
  if (order.length === 0)
    return distinct ? distinctPlan(projectPlan(input, outputs)) : projectPlan(input, outputs);
  const positions = new Map(outputs.map(({ value }, i) => [fingerprint(value), i]));
  const extra = distinct
    ? []
    : order
        .filter(({ value }) => !positions.has(fingerprint(value)))
        .map(({ value }) => output(spell(value), value));
  extra.forEach(({ value }, i) => positions.set(fingerprint(value), outputs.length + i));
  const projected = projectPlan(input, [...outputs, ...extra]);
  const plan = distinct ? distinctPlan(projected) : projected;
  const fields = fieldsOf(plan);
  const overResults = (node: Bound): Bound | undefined => {
    const field = fields[positions.get(fingerprint(node)) ?? -1];
    if (field || node.kind !== "field") return field;
    throw new SheafError(
      "UNRESOLVED_COLUMN",
      `After DISTINCT, ORDER BY sees only what is selected. Select ${quote(node.name)} too.`,
    );
  };
  const sorted = sortPlan(
    plan,
    order.map((key) => mapSortKey(key, (value) => replaceNodes(value, overResults))),
  );
  return extra.length === 0 ? sorted : keepFields(sorted, fields.slice(0, outputs.length));
}
