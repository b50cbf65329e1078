import {
  type Bound,
  type BoundWindow,
  contains,
  fingerprint,
  newField,
  replaceNodes,
} from "../expr/bound.js";
import type { AggregateNode, WindowFrame } from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import type { Analysis } from "../functions/definition.js";
import { analyzeWindow } from "../functions/windows/analysis.js";
import { quote, SheafError } from "../types/errors.js";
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

/** Refuses a window function in a place that cannot see other rows. */
export function refuseWindows(place: string, value: Bound): void {
  if (!hasWindow(value)) return;
  throw new SheafError(
    "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `${place} cannot hold a window function, as ${quote(spell(value))} does. Compute it as a column first.`,
  );
}

/** A plain call of an aggregate or a window function, before analysis. */
export function plainCall(name: string, args: readonly Bound[], filter?: Bound): AggregateNode<Bound> {
  return { kind: "aggregate", name, args, distinct: false, orderBy: [], filter };
}

/** A function over a window whose keys all ascend, for the verbs that are built on windows. */
export function boundWindow(
  name: string,
  args: readonly Bound[],
  over: { partitionBy: readonly Bound[]; orderBy?: readonly Bound[]; frame?: WindowFrame<Bound> },
  analysis: Analysis,
): BoundWindow {
  const orderBy = (over.orderBy ?? []).map((value) => ({ value, descending: false, nullsFirst: true }));
  return analyzeWindow(
    {
      kind: "window",
      call: plainCall(name, args),
      partitionBy: over.partitionBy,
      orderBy,
      frame: over.frame,
    },
    analysis,
  );
}
