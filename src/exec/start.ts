// What every action does before any row is read.
import type { Table } from "../arrow/chunk.js";
import { analysisFor } from "../compute/constants.js";
import { isItem, type Task } from "../compute/task.js";
import type { Field } from "../expr/bound.js";
import { optimize } from "../optimizer/optimizer.js";
import { withBatchSizeFor } from "../physical/batch-size.js";
import { physicalNodesOf, type PhysicalPlan } from "../physical/nodes.js";
import { planPhysically } from "../physical/planner.js";
import { MemorySource } from "../physical/sources.js";
import type { Plan } from "../plan/nodes.js";
import { fieldsOf } from "../plan/tree.js";
import { hasOpaque } from "../types/data-type.js";
import type { Settings } from "../types/options.js";
import { inputOf } from "./lower.js";
import { budgetFor } from "./memory/budget.js";
import { streamTables } from "./operators/collect.js";
import { columnsOf } from "./operators/sources/scan.js";
import { Run, type Surroundings } from "./pipelines/run.js";
import { threadsFor } from "./runtime/pool.js";

/** A plan that is ready to be run. */
export interface Prepared {
  readonly optimized: Plan;
  readonly physical: PhysicalPlan;
}

/** Optimizes a plan, and chooses its algorithms. */
export function prepare(plan: Plan, settings: Settings, isAsync: boolean): Prepared {
  const optimized = optimize(plan, analysisFor(settings));
  return { optimized, physical: planPhysically(optimized, settings, isAsync) };
}

/** A run for a plan. It must be closed. */
export function startRun(
  { optimized, physical }: Prepared,
  settings: Settings,
  surroundings: Surroundings,
): Run {
  const nodes = physicalNodesOf(physical).map(({ node }) => node);
  const isSmall = nodes.every((node) => workOf(node) < 2 * settings.tuning.morselRows);
  // Values that no kernel knows are objects of apache-arrow, which a message cannot carry.
  const staysOnCaller = isSmall || nodes.some(({ fields }) => fields.some(({ type }) => hasOpaque(type)));
  const budget = budgetFor(settings, staysOnCaller ? 1 : threadsFor(settings), isSmall);
  return new Run(withBatchSizeFor(optimized, settings, budget.threads), budget, surroundings);
}

/** About how many rows a node goes through. */
function workOf({ step, inputs, estimatedRows }: PhysicalPlan): number {
  const pairsAll = step.kind === "hashJoin" && step.join.probe.keys.length === 0;
  return pairsAll ? inputs[0].estimatedRows * inputs[1].estimatedRows : estimatedRows;
}

/** The result of a plan that only picks columns of a table in memory, which is that table's own. */
export function untouchedTable(plan: Plan): Table | undefined {
  if (plan.kind === "scan") return plan.source instanceof MemorySource ? columnsOf(plan) : undefined;
  if (plan.kind !== "project" || !plan.outputs.every(({ value }) => value.kind === "field")) return undefined;
  const table = untouchedTable(plan.input);
  if (!table) return undefined;
  const byId = new Map(fieldsOf(plan.input).map(({ id }, i) => [id, table.columns[i]]));
  return { length: table.length, columns: plan.outputs.map(({ value }) => byId.get((value as Field).id)!) };
}

/** A task that reads all of a plan's rows and keeps none, as `explain` does to time it. */
export function* discardRows(run: Run, plan: PhysicalPlan): Task {
  for (const step of streamTables(run, inputOf(run, plan))) if (!isItem(step)) yield step;
}
