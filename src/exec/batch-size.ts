import { type Bound, childrenOf } from "../expr/bound.js";
import type { Plan } from "../plan/nodes.js";
import { expressionsOf, inputsOf } from "../plan/tree.js";
import type { Settings } from "../types/options.js";

/** Each node of an expression takes scratch memory for a batch. Plans get about this many values in all. */
const SCRATCH_VALUES = 1 << 23;
const LEAST_BATCH_ROWS = 64;
/** Under a memory limit, a batch has a row for each so many bytes of it. */
const LIMIT_BYTES_A_ROW = 1024;

/** The settings to run a plan with: one with thousands of expressions gets smaller batches, to bound its memory. */
export function withBatchSizeFor(plan: Plan, settings: Settings): Settings {
  const affordable = Math.max(
    LEAST_BATCH_ROWS,
    Math.floor(Math.min(SCRATCH_VALUES / sizeOf(plan), settings.memoryLimit / LIMIT_BYTES_A_ROW)),
  );
  return affordable >= settings.tuning.batchRows
    ? settings
    : { ...settings, tuning: { ...settings.tuning, batchRows: affordable } };
}

function sizeOf(plan: Plan): number {
  const nodesIn = (node: Bound): number =>
    childrenOf(node).reduce((total, child) => total + nodesIn(child), 1);
  // A field takes no memory of its own, and an expand reuses one variant's memory for the next.
  const computed = (plan.kind === "expand" ? plan.variants[0] : expressionsOf(plan)).filter(
    ({ kind }) => kind !== "field",
  );
  const below = inputsOf(plan).reduce((most, input) => Math.max(most, sizeOf(input)), 0);
  return computed.reduce((total, node) => total + nodesIn(node), below);
}
