import { fieldIdsIn } from "../../expr/bound.js";
import { keepFields } from "../../plan/build.js";
import type { Plan } from "../../plan/nodes.js";
import { expressionsOf, fieldsOf, inputsOf, mapInputs, nodesOf } from "../../plan/tree.js";

/** Drops the columns that were read only for a filter or an earlier join, so that a hash table does not keep them. */
export function narrowJoinInputs(plan: Plan): Plan {
  return nodesOf(plan).some(({ node }) => node.kind === "join")
    ? narrow(plan, fieldIdsIn(fieldsOf(plan)))
    : plan;
}

function narrow(plan: Plan, needed: ReadonlySet<number>): Plan {
  const passed = plan.kind === "union" || plan.kind === "shared" ? inputsOf(plan).flatMap(fieldsOf) : [];
  const passesColumnsOn = plan.kind !== "project" && plan.kind !== "aggregate";
  const read = fieldIdsIn([...expressionsOf(plan), ...passed], new Set(passesColumnsOn ? needed : []));
  return mapInputs(plan, (input) => {
    if (plan.kind !== "join") return narrow(input, read);
    const kept = fieldsOf(input).filter(({ id }) => read.has(id));
    const narrowed = narrow(input, fieldIdsIn(kept));
    return fieldsOf(narrowed).length > kept.length ? keepFields(narrowed, kept) : narrowed;
  });
}
