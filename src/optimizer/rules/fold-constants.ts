import { type Bound, childrenOf, literal, mapChildren } from "../../expr/bound.js";
import type { Analysis } from "../../functions/definition.js";
import { SheafError } from "../../types/errors.js";
import type { Plan } from "../../plan/nodes.js";
import { isLeaf } from "../../plan/traits.js";
import { expressionsOf, mapExpressions, transformUp } from "../../plan/tree.js";

/** Computes the parts of expressions that read no column, and drops filters that are always true. */
export function foldConstants(plan: Plan, analysis: Analysis): Plan {
  return transformUp(plan, (node) => {
    const folded = expressionsOf(node).every(isLeaf)
      ? node
      : mapExpressions(node, (value) => fold(value, analysis));
    const isTrue = (value: Bound): boolean => value.kind === "literal" && value.value === true;
    return folded.kind === "filter" && isTrue(folded.condition) ? folded.input : folded;
  });
}

function fold(expression: Bound, analysis: Analysis): Bound {
  const node = mapChildren(expression, (child) => fold(child, analysis));
  const isScalar = (node.kind === "call" && !node.user) || node.kind === "cast";
  if (!isScalar || childrenOf(node).some(({ kind }) => kind !== "literal")) return node;
  try {
    return literal(analysis.evaluate(node), node.type);
  } catch (error) {
    // No row may ever reach it, as in a branch that is never taken. If one does, the error comes then.
    if (error instanceof SheafError) return node;
    throw error;
  }
}
