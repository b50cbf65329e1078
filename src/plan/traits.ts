// What the optimizer may assume about an expression.
import { type Bound, type BoundCall, childrenOf, contains } from "../expr/bound.js";
import { findDefinition } from "../functions/catalog.js";
import type { ScalarDefinition } from "../functions/definition.js";
import { castCanFail } from "../types/castability.js";
import { BOOLEAN, nullable } from "../types/data-type.js";

function traitsOf(node: Bound): Partial<ScalarDefinition> {
  // A subquery stands as a call that is in no catalog, and nothing is assumed of it.
  return (
    (node.kind === "call" && !node.user && (findDefinition(node.name) as ScalarDefinition | undefined)) || {}
  );
}

/** Whether some row could make the expression raise an error. */
export function canFail(expression: Bound): boolean {
  return contains(expression, (node) =>
    node.kind === "cast"
      ? !node.lenient && castCanFail(node.input.type, node.type)
      : node.kind === "call" && !isInfallible(node),
  );
}

function isInfallible(call: BoundCall): boolean {
  const { infallible = false } = traitsOf(call);
  return typeof infallible === "function" ? infallible(call) : infallible;
}

/** Whether a node is NULL wherever one of its children is. */
export function passesNull(node: Bound): boolean {
  if (node.kind === "cast") return true;
  const { kind, seesNulls } = traitsOf(node);
  return kind === "scalar" && !seesNulls;
}

/** The children that are computed for every row that the node is. */
export function eagerChildrenOf(node: Bound): readonly Bound[] {
  if (node.kind === "aggregate" && node.filter) return [node.filter];
  return traitsOf(node).lazy ? childrenOf(node).slice(0, 1) : childrenOf(node);
}

/** Whether the expression costs nothing to compute again. */
export function isLeaf({ kind }: Bound): boolean {
  return kind === "field" || kind === "literal";
}

/** The conditions that must all hold for this one to. */
export function conjunctsOf(condition: Bound): readonly Bound[] {
  return condition.kind === "call" && condition.name === "and"
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}

/** The inverse of `conjunctsOf`, for at least one condition. */
export function allOf(conditions: readonly Bound[]): Bound {
  return conditions.length === 1
    ? conditions[0]
    : { kind: "call", name: "and", args: conditions, type: nullable(BOOLEAN) };
}

/** Whether an expression reads no field but those with these ids. */
export function readsOnly(expression: Bound, ids: ReadonlySet<number>): boolean {
  return !contains(expression, (node) => node.kind === "field" && !ids.has(node.id));
}
