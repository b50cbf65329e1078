import { type Bound, type Field, fieldIdsIn, fingerprint, replaceNodes } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { output } from "../../plan/build.js";
import type { Output, Plan } from "../../plan/nodes.js";
import { eagerChildrenOf, isLeaf } from "../../plan/traits.js";
import { expressionsOf, fieldsOf, mapExpressions, mapInputs, transformUp } from "../../plan/tree.js";

/** Computes an expression that a node uses more than once in a projection of its own, below the node. */
export function shareSubexpressions(plan: Plan): Plan {
  return transformUp(plan, share);
}

function share(plan: Plan): Plan {
  if (plan.kind !== "project" && plan.kind !== "aggregate") return plan;
  const shared = repeatedIn(expressionsOf(plan));
  if (shared.size === 0) return plan;
  const sharedField = (node: Bound): Field | undefined => shared.get(fingerprint(node))?.field;
  const above = mapExpressions(plan, (value) => replaceNodes(value, sharedField));
  const read = fieldIdsIn(expressionsOf(above));
  const passed = fieldsOf(plan.input).map((field) => ({ field, value: field }));
  const outputs = [...passed, ...shared.values()].filter(({ field }) => read.has(field.id));
  return mapInputs(above, (input) => share(Object.freeze({ kind: "project", input, outputs })));
}

/** Only what is computed for every row counts: sharing a guarded part would run it unguarded. */
function repeatedIn(expressions: readonly Bound[]): Map<string, Output> {
  const seen = new Set<string>();
  const repeated = new Map<string, Output>();
  const visit = (node: Bound): void => {
    if (isLeaf(node)) return;
    const id = fingerprint(node);
    if (!seen.has(id) || node.kind === "aggregate") eagerChildrenOf(node).forEach(visit);
    else if (!repeated.has(id)) repeated.set(id, output(spell(node), node));
    seen.add(id);
  };
  expressions.forEach(visit);
  return repeated;
}
