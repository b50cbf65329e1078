import {
  type Bound,
  type BoundWindow,
  contains,
  fingerprint,
  newField,
  replaceNodes,
} from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import type { Output, Plan, Window } from "./nodes.js";

/** Whether an expression has a window function in it. */
export function hasWindow(value: Bound): boolean {
  return contains(value, ({ kind }) => kind === "window");
}

/**
 * Moves the window functions in some expressions into `Window` nodes above `input`, one for each partitioning
 * and order, and returns the expressions rewritten to read their results.
 */
export function extractWindows(
  input: Plan,
  values: readonly Bound[],
): { plan: Plan; values: readonly Bound[] } {
  if (!values.some(hasWindow)) return { plan: input, values };
  const bySort = new Map<string, Map<string, Output<BoundWindow>>>();
  const extract = (node: Bound): Bound | undefined => {
    if (node.kind !== "window") return undefined;
    const outputs = bySort.get(sortOf(node)) ?? new Map<string, Output<BoundWindow>>();
    bySort.set(sortOf(node), outputs);
    if (!outputs.has(fingerprint(node)))
      outputs.set(fingerprint(node), { field: newField(spell(node), node.type), value: node });
    return outputs.get(fingerprint(node))!.field;
  };
  const rewritten = values.map((value) => replaceNodes(value, extract));
  const stack = (below: Plan, outputs: Map<string, Output<BoundWindow>>): Window =>
    Object.freeze({ kind: "window", input: below, outputs: [...outputs.values()] });
  return { plan: [...bySort.values()].reduce(stack, input), values: rewritten };
}

/** Text that two windows share exactly when one sort serves both. */
export function sortOf({ partitionBy, orderBy }: BoundWindow): string {
  const order = orderBy.map(({ value, descending, nullsFirst }) => [
    fingerprint(value),
    descending,
    nullsFirst,
  ]);
  return JSON.stringify([partitionBy.map(fingerprint).sort(), order]);
}
