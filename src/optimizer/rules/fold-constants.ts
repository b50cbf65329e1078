import { type Bound, type BoundCall, childrenOf, literal, mapChildren } from "../../expr/bound.js";
import type { Analysis } from "../../functions/definition.js";
import type { Plan } from "../../plan/nodes.js";
import { expressionsOf, mapExpressions, transformUp } from "../../plan/tree.js";
import { SheafError } from "../../types/errors.js";

/** Computes the parts of expressions that read no column, and drops filters that are always true. */
export function foldConstants(plan: Plan, analysis: Analysis): Plan {
  return transformUp(plan, (node) => {
    const folded = expressionsOf(node).some(hasConstantPart)
      ? mapExpressions(node, (value) => fold(value, analysis))
      : node;
    return folded.kind === "filter" && isLiteral(folded.condition, true) ? folded.input : folded;
  });
}

/** An expression with its constant parts computed. */
export function fold(expression: Bound, analysis: Analysis): Bound {
  const node = mapChildren(expression, (child) => fold(child, analysis));
  if (!isConstant(node)) return isConnective(node) ? withoutConstants(node) : node;
  try {
    return literal(analysis.evaluate(node), node.type);
  } catch (error) {
    // No row may ever reach it, as in a branch that is never taken. If one does, the error comes then.
    if (error instanceof SheafError) return node;
    throw error;
  }
}

/** Whether `fold` may have anything to do. */
export function hasConstantPart(node: Bound): boolean {
  if (node.kind === "field" || node.kind === "literal") return false;
  if (isConstant(node) || (isConnective(node) && node.args.some(({ kind }) => kind === "literal")))
    return true;
  return childrenOf(node).some(hasConstantPart);
}

function isConstant(node: Bound): boolean {
  const isScalar = (node.kind === "call" && !node.user) || node.kind === "cast";
  return isScalar && childrenOf(node).every(({ kind }) => kind === "literal");
}

function isConnective(node: Bound): node is BoundCall & { name: "and" | "or" } {
  return node.kind === "call" && (node.name === "and" || node.name === "or");
}

function isLiteral(node: Bound, value: boolean): boolean {
  return node.kind === "literal" && node.value === value;
}

/** `x AND true` is `x`, and `false AND x` is false. A constant after `x` leaves it, since it may raise an error. */
function withoutConstants(node: BoundCall): Bound {
  const decisive = node.name === "or";
  const args = node.args.filter((arg) => !isLiteral(arg, !decisive));
  return args.length === 1 || isLiteral(args[0], decisive) ? args[0] : Object.freeze({ ...node, args });
}
