// What the physical planner asks of expressions.
import { type Bound, contains, type Field } from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import { appendPlan, output } from "../plan/build.js";
import type { Output, Plan } from "../plan/nodes.js";

/** Whether an expression calls a user's function or aggregate. */
export function callsUser(value: Bound): boolean {
  return contains(value, (node) => !!("user" in node ? node.user : node.kind === "window" && node.call.user));
}

/** Keys are stored beside their rows, so each that is not a column yet is computed into one. */
export function withValuesAsFields(plan: Plan, values: readonly Bound[]): { input: Plan; fields: Field[] } {
  const added: Output[] = [];
  const fields = values.map((value) => {
    if (value.kind === "field") return value;
    added.push(output(spell(value), value));
    return added.at(-1)!.field;
  });
  return { input: added.length > 0 ? appendPlan(plan, added) : plan, fields };
}
