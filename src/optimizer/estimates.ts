// How many rows a plan gives. An estimate steers a choice of algorithm, and never an answer.
import type { Bound } from "../expr/bound.js";
import type { Plan } from "../plan/nodes.js";
import { inputsOf } from "../plan/tree.js";

/** What a source is taken to have when it cannot say. */
const UNKNOWN_ROWS = 1e7;

/** About how many rows a plan gives. */
export function estimateRows(plan: Plan): number {
  while ("input" in plan && plan.kind !== "aggregate" && plan.kind !== "limit") plan = plan.input;
  if (plan.kind === "scan") return plan.source.statistics?.rows ?? UNKNOWN_ROWS;
  if (plan.kind === "limit") return plan.count;
  if (plan.kind === "aggregate" && plan.keys.length === 0) return 1;
  return inputsOf(plan).reduce((most, input) => Math.max(most, estimateRows(input)), 0);
}

/** About how many different values some expressions take together, over a plan's rows. */
export function estimateGroups(plan: Plan, keys: readonly Bound[]): number {
  return keys.length === 0 ? 1 : estimateRows(plan);
}
