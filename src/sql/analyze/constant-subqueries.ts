// Spark turns `x IN (query)` into a join, which is never NULL. It cannot when `x` is a constant in a join's own
// condition, and there it follows the standard: the answer is NULL where a NULL leaves it open.
import { type Bound, type BoundCall, childrenOf, contains } from "../../expr/bound.js";
import { equalityOf, sideIds } from "../../plan/joins.js";
import type { Join, JoinKind, Plan } from "../../plan/nodes.js";
import { conjunctsOf, readsOnly } from "../../plan/traits.js";

/** The sides into which Spark moves a condition that reads only that side. It is then a filter's, not the join's. */
const FILTERED_SIDES: Record<JoinKind, readonly number[]> = {
  inner: [0, 1],
  semi: [0, 1],
  left: [1],
  anti: [1],
  right: [0],
  full: [],
};

/** The subqueries that test one constant, in the conditions that stay with a join. */
export function constantTestsIn(join: Join, isSubquery: (node: Bound) => node is BoundCall): Bound[] {
  const sides = sideIds(join);
  const staysInJoin = (condition: Bound): boolean =>
    !FILTERED_SIDES[join.how].includes(sides.findIndex((ids) => readsOnly(condition, ids)));
  const testsIn = (node: Bound): Bound[] => {
    const operands = isSubquery(node) ? node.args.slice(1) : [];
    const isTest = operands.length === 1 && join.inputs.some((input) => isConstant(operands[0], input));
    return isTest ? [node] : childrenOf(node).flatMap(testsIn);
  };
  const conditions = [...join.keys.map(equalityOf), ...(join.condition ? conjunctsOf(join.condition) : [])];
  return conditions.filter(staysInJoin).flatMap(testsIn);
}

/** Whether a value reads no column but those that a SELECT list made of constants. */
function isConstant(value: Bound, input: Plan): boolean {
  return !contains(value, (node) => {
    if (node.kind !== "field") return false;
    if (input.kind !== "project") return true;
    const source = input.outputs.find(({ field }) => field.id === node.id);
    return !source || !isConstant(source.value, input.input);
  });
}
