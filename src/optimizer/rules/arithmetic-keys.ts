import type { Analysis } from "../../functions/definition.js";
import { keyOf, sideIds } from "../../plan/joins.js";
import type { Plan } from "../../plan/nodes.js";
import { allOf, conjunctsOf } from "../../plan/traits.js";
import { transformUp } from "../../plan/tree.js";
import { lenientEquality } from "../conditions.js";

/**
 * Makes a join key of an equality that can fail only by overflow, such as the second in `a.k = b.k AND a.n + 1 = b.n`.
 * It needs no guard: a result that does not fit its type equals nothing on the other side.
 */
export function addArithmeticKeys(plan: Plan, { settings }: Analysis): Plan {
  return transformUp(plan, (join) => {
    if (join.kind !== "join" || !join.condition) return join;
    const sides = sideIds(join);
    const keys = [...join.keys];
    const others = conjunctsOf(join.condition).filter((condition) => {
      const lenient = lenientEquality(condition);
      // Without ANSI an overflow is no error, and the wrapped value must be the one that is compared.
      const key = lenient && keyOf(settings.ansi ? lenient : condition, sides);
      if (!key) return true;
      keys.push(key);
      return false;
    });
    return Object.freeze({ ...join, keys, condition: others.length > 0 ? allOf(others) : undefined });
  });
}
