import { type Bound, replaceNodes } from "../../expr/bound.js";
import type { Plan } from "../../plan/nodes.js";
import { isLeaf } from "../../plan/traits.js";
import { mapExpressions, mapInputs, transformUp } from "../../plan/tree.js";

/** Removes a projection that only picks and renames columns, where the node above names its own columns anyway. */
export function mergeProjects(plan: Plan): Plan {
  return transformUp(plan, (node) => {
    if ((node.kind !== "project" && node.kind !== "aggregate") || node.input.kind !== "project") return node;
    const { input, outputs } = node.input;
    if (!outputs.every(({ value }) => isLeaf(value))) return node;
    const sources = new Map(outputs.map(({ field, value }) => [field.id, value]));
    const inline = (value: Bound): Bound =>
      replaceNodes(value, (part) => (part.kind === "field" ? sources.get(part.id) : undefined));
    return mapInputs(mapExpressions(node, inline), () => input);
  });
}
