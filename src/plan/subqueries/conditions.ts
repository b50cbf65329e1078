// Lists of conditions, in which each guards those after it.
import type { Bound } from "../../expr/bound.js";
import type { Plan } from "../nodes.js";
import { allOf, canFail } from "../traits.js";

/** The rows that meet all the conditions, of which there may be none. */
export function filtered(input: Plan, conditions: readonly Bound[]): Plan {
  return conditions.length > 0
    ? Object.freeze({ kind: "filter", input, condition: allOf(conditions) })
    : input;
}

/** The conditions that can be applied first, and the rest. One that can fail does not overtake one that must wait. */
export function splitConditions(
  conditions: readonly Bound[],
  mustWait: (condition: Bound) => boolean,
): [early: Bound[], late: Bound[]] {
  const [early, late]: Bound[][] = [[], []];
  for (const condition of conditions)
    (mustWait(condition) || (late.length > 0 && canFail(condition)) ? late : early).push(condition);
  return [early, late];
}
