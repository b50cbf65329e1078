import { type Bound, mapChildren } from "../../expr/bound.js";
import type { Analysis } from "../../functions/definition.js";
import { isNumeric, nullable } from "../../types/data-type.js";
import { keyOf, sideIds } from "../../plan/joins.js";
import type { Plan } from "../../plan/nodes.js";
import { allOf, canFail, conjunctsOf } from "../../plan/traits.js";
import { transformUp } from "../../plan/tree.js";

const LENIENT_NAMES = new Map([
  ["+", "try_add"],
  ["-", "try_subtract"],
  ["*", "try_multiply"],
]);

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
      const lenient = withLenientArithmetic(condition);
      // Without ANSI an overflow is no error, and the wrapped value must be the one that is compared.
      const key = canFail(lenient) ? undefined : keyOf(settings.ansi ? lenient : condition, sides);
      if (!key || key.nullSafe) return true;
      keys.push(key);
      return false;
    });
    return Object.freeze({ ...join, keys, condition: others.length > 0 ? allOf(others) : undefined });
  });
}

/** Descends only through nodes that pass a NULL on, so that an overflow cannot turn into some other value. */
function withLenientArithmetic(node: Bound, isRoot: boolean = true): Bound {
  const name = node.kind === "call" && !node.user && isNumeric(node.type) && LENIENT_NAMES.get(node.name);
  if (!isRoot && !name && node.kind !== "cast") return node;
  const changed = mapChildren(node, (child) => withLenientArithmetic(child, false));
  return Object.freeze({ ...changed, ...(name && { name }), type: nullable(node.type) }) as Bound;
}
