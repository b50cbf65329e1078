import { fieldIdsIn } from "../../expr/bound.js";
import { expressionsOf, fieldsOf, mapInputs, type Plan, rewrite } from "../nodes.js";

/** Stops reading and computing the columns that nothing uses. */
export function pruneColumns(plan: Plan): Plan {
  return prune(plan, fieldIdsIn(fieldsOf(plan)));
}

function prune(plan: Plan, needed: ReadonlySet<number>): Plan {
  const node = dropUnused(plan, needed);
  if (node.kind === "window" && node.outputs.length === 0) return prune(node.input, needed);
  const passesColumnsOn = node.kind !== "project" && node.kind !== "aggregate";
  const read = fieldIdsIn(expressionsOf(node), new Set(passesColumnsOn ? needed : []));
  return mapInputs(node, (input) => prune(input, read));
}

function dropUnused(plan: Plan, needed: ReadonlySet<number>): Plan {
  const used = <Item extends { field: { id: number } }>(items: readonly Item[]): readonly Item[] => {
    const kept = items.filter(({ field }) => needed.has(field.id));
    return kept.length === items.length ? items : Object.freeze(kept);
  };
  switch (plan.kind) {
    case "scan":
      return rewrite(plan, (draft) => (draft.columns = used(plan.columns)));
    case "project":
      return rewrite(plan, (draft) => (draft.outputs = used(plan.outputs)));
    case "window":
      return rewrite(plan, (draft) => (draft.outputs = used(plan.outputs)));
    case "aggregate":
      return rewrite(plan, (draft) => (draft.aggregates = used(plan.aggregates)));
    default:
      return plan;
  }
}
