import { type Field, fieldIdsIn } from "../../expr/bound.js";
import { keepFields } from "../../plan/build.js";
import type { Plan, Union } from "../../plan/nodes.js";
import { expressionsOf, fieldsOf, mapInputs, rewrite } from "../../plan/tree.js";

/** Stops reading and computing the columns that nothing uses. */
export function pruneColumns(plan: Plan): Plan {
  return prune(plan, fieldIdsIn(fieldsOf(plan)));
}

function prune(plan: Plan, needed: ReadonlySet<number>): Plan {
  if (plan.kind === "union") return pruneUnion(plan, needed);
  const node = dropUnused(plan, needed);
  // Other nodes read the same input, and may need other columns of it.
  if (node.kind === "shared") return node;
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
    case "shared":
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

/** A union matches columns by position, so each input must have exactly those that are kept. */
function pruneUnion(plan: Union, needed: ReadonlySet<number>): Plan {
  const kept = (fields: readonly Field[]): Field[] => fields.filter((_, i) => needed.has(plan.fields[i].id));
  return rewrite(plan, (draft) => {
    draft.fields = kept(plan.fields);
    draft.inputs = plan.inputs.map((input) => pruneColumns(keepFields(input, kept(fieldsOf(input)))));
  });
}
