import type { Plan } from "../../plan/nodes.js";
import { mapInputs } from "../../plan/tree.js";
import { showsInputOrder } from "../visible-order.js";

/** Drops a sort whose order nothing above it can see, as on the right of a semi join, or under a count. */
export function dropSorts(plan: Plan): Plan {
  return drop(plan, true);
}

function drop(plan: Plan, isOrderShown: boolean): Plan {
  while (plan.kind === "sort" && !isOrderShown) plan = plan.input;
  // The order of groups is not promised, but programs sort and then take `distinct()`, and see it kept.
  const showsGroups = plan.kind === "aggregate" && plan.keys.length > 0 && isOrderShown;
  return mapInputs(plan, (input, i) => drop(input, showsGroups || showsInputOrder(plan, i, isOrderShown)));
}
