import { type Bound, childrenOf } from "../expr/bound.js";
import type { Plan } from "../plan/nodes.js";
import { expressionsOf, nodesOf } from "../plan/tree.js";
import type { Settings } from "../types/options.js";

/** Each node of an expression takes scratch memory for a batch. Plans get about this many values in all. */
const SCRATCH_VALUES = 1 << 23;
const LEAST_BATCH_ROWS = 64;
/** Under a memory limit, a batch has a row for each so many bytes of a thread's part of it. */
const LIMIT_BYTES_A_ROW = 1024;

/** The settings to run a plan with: one with thousands of expressions gets smaller batches, to bound its memory. */
export function withBatchSizeFor(plan: Plan, settings: Settings, threads: number): Settings {
  const affordable = Math.max(
    LEAST_BATCH_ROWS,
    Math.floor(Math.min(SCRATCH_VALUES / sizeOf(plan), settings.memoryLimit / threads / LIMIT_BYTES_A_ROW)),
  );
  return affordable >= settings.tuning.batchRows
    ? settings
    : { ...settings, tuning: { ...settings.tuning, batchRows: affordable } };
}

/** The most expression nodes on any way down from the top of a plan. */
function sizeOf(plan: Plan): number {
  const totals = [0];
  let most = 0;
  for (const { node, depth } of nodesOf(plan)) {
    totals[depth + 1] = totals[depth] + computedBy(node).reduce((total, value) => total + nodesIn(value), 0);
    most = Math.max(most, totals[depth + 1]);
  }
  return most;
}

/** A field takes no memory of its own, and an expand reuses one variant's memory for the next. */
function computedBy(node: Plan): Bound[] {
  return (node.kind === "expand" ? node.variants[0] : expressionsOf(node)).filter(
    ({ kind }) => kind !== "field",
  );
}

function nodesIn(value: Bound): number {
  return childrenOf(value).reduce((total, child) => total + nodesIn(child), 1);
}
