import { type Bound, contains, type Field, fieldIdsIn, replaceNodes } from "../../expr/bound.js";
import { containsType, isFloating } from "../../types/data-type.js";
import { withConditions } from "../../plan/joins.js";
import type { Join, Output, Plan } from "../../plan/nodes.js";
import { allOf, canFail, conjunctsOf, isLeaf, readsOnly } from "../../plan/traits.js";
import { fieldsOf, mapInputs, mayBeMissing, rewrite } from "../../plan/tree.js";

/** Moves each part of a filter towards the scan, as far as the columns that it reads exist unchanged. */
export function pushFilters(plan: Plan): Plan {
  return push(plan, []);
}

/** The plan with `conditions` applied to its rows, in their order. */
function push(plan: Plan, conditions: readonly Bound[]): Plan {
  switch (plan.kind) {
    case "filter":
      return push(plan.input, [...conjunctsOf(plan.condition), ...conditions]);
    case "sort":
      return rewrite(plan, (draft) => (draft.input = push(plan.input, conditions)));
    case "project":
      return pushThrough(plan, plan.outputs, conditions);
    case "aggregate": {
      // -0.0 and 0.0 are one group, so a condition that tells them apart must see the group, not its rows.
      const exactKeys = plan.keys.filter(({ field }) => !containsType(field.type, isFloating));
      return pushThrough(plan, exactKeys, conditions);
    }
    case "join":
      return pushIntoJoin(plan, conditions);
    case "window": {
      // Dropping a whole partition changes no other.
      const keys = plan.outputs[0].value.partitionBy.filter(
        (key): key is Field => key.kind === "field" && !containsType(key.type, isFloating),
      );
      return pushThrough(
        plan,
        keys.map((field) => ({ field, value: field })),
        conditions,
      );
    }
    default:
      return filtered(mapInputs(plan, pushFilters), conditions);
  }
}

function pushThrough(plan: Plan, outputs: readonly Output[], conditions: readonly Bound[]): Plan {
  const sources = new Map(
    outputs.filter(({ value }) => isLeaf(value)).map(({ field, value }) => [field.id, value]),
  );
  const below: Bound[] = [];
  const above: Bound[] = [];
  for (const condition of conditions) {
    const readsComputed = contains(condition, (node) => node.kind === "field" && !sources.has(node.id));
    // A condition that can fail must not overtake one that guards it.
    if (readsComputed || sources.size === 0 || (above.length > 0 && canFail(condition)))
      above.push(condition);
    else
      below.push(
        replaceNodes(condition, (node) => (node.kind === "field" ? sources.get(node.id) : undefined)),
      );
  }
  return filtered(
    mapInputs(plan, (input) => push(input, below)),
    above,
  );
}

/** A condition that can fail stays above, where it sees only the rows that found a match. */
function pushIntoJoin(plan: Join, conditions: readonly Bound[]): Plan {
  const sides = plan.inputs.map((input) => fieldIdsIn(fieldsOf(input)));
  const [below, between, above]: [Bound[][], Bound[], Bound[]] = [[[], []], [], []];
  for (const condition of conditions) {
    const side = sides.findIndex((ids) => readsOnly(condition, ids));
    if (canFail(condition)) above.push(condition);
    else if (side >= 0 && !mayBeMissing(plan.how, side)) below[side].push(condition);
    else (plan.how === "inner" ? between : above).push(condition);
  }
  return filtered(
    mapInputs(withConditions(plan, between), (input, side) => push(input, below[side])),
    above,
  );
}

/** A condition that can fail starts a filter of its own, since AND would also show it the rows that were NULL. */
function filtered(input: Plan, conditions: readonly Bound[]): Plan {
  const stages: Bound[][] = [];
  for (const condition of conditions) {
    if (stages.length === 0 || canFail(condition)) stages.push([]);
    stages.at(-1)!.push(condition);
  }
  return stages.reduce((below: Plan, args): Plan => {
    return Object.freeze({ kind: "filter", input: below, condition: allOf(args) });
  }, input);
}
