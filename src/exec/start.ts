// What every action does before any row is read.
import type { Table } from "../arrow/layout/chunk.js";
import { analysisFor } from "../compute/constants.js";
import { flatMapFlow, type Flow, isItem, type Task } from "../compute/task.js";
import type { Field } from "../expr/bound.js";
import { optimize } from "../optimizer/optimizer.js";
import { withBatchSizeFor } from "../physical/batch-size.js";
import { physicalNodesOf, type PhysicalPlan } from "../physical/nodes.js";
import { planPhysically } from "../physical/planner.js";
import { withRowHandles } from "../physical/row-handles.js";
import { MemorySource } from "../physical/sources.js";
import type { Plan } from "../plan/nodes.js";
import { withinStack } from "../plan/size.js";
import { fieldsOf } from "../plan/tree.js";
import { hasOpaque } from "../types/data-type.js";
import type { Settings } from "../types/options.js";
import { inputOf } from "./lower.js";
import { budgetFor } from "./memory/budget.js";
import { collectTable, streamTables } from "./operators/collect.js";
import { columnsOf } from "./operators/sources/scan.js";
import { Run, type Surroundings } from "./pipelines/run.js";
import { threadsFor } from "./runtime/pool.js";

/** A plan that is ready to be run. */
export interface Prepared {
  readonly optimized: Plan;
  readonly physical: PhysicalPlan;
  /** Set if `physical` carries row handles in place of opaque values. It puts those back in a table of the result. */
  readonly withValues?: (table: Table) => Table;
}

/** Optimizes a plan, and chooses its algorithms. */
export function prepare(plan: Plan, settings: Settings, isAsync: boolean): Prepared {
  const optimized = optimize(plan, analysisFor(settings));
  const physical = planPhysically(optimized, settings, isAsync);
  const wantsHandles = carriesOpaque(physical) && !isSmall(physical, settings) && threadsFor(settings) > 1;
  const handled = wantsHandles && withinStack(() => withRowHandles(optimized));
  if (!handled) return { optimized, physical };
  return {
    optimized,
    physical: planPhysically(handled.plan, settings, isAsync),
    withValues: handled.withValues,
  };
}

/** A run for a plan. It must be closed. */
export function startRun(
  { optimized, physical }: Prepared,
  settings: Settings,
  surroundings: Surroundings,
): Run {
  const small = isSmall(physical, settings);
  const budget = budgetFor(settings, small || carriesOpaque(physical) ? 1 : threadsFor(settings), small);
  return new Run(withBatchSizeFor(optimized, settings, budget.threads), budget, surroundings);
}

/** All the rows of a plan's result. */
export function* resultTable(run: Run, { physical, withValues }: Prepared): Task<Table> {
  const table = yield* collectTable(run, inputOf(run, physical));
  return withValues?.(table) ?? table;
}

/** The same rows in tables, as they come. */
export function resultParts(run: Run, { physical, withValues }: Prepared): Flow<Table> {
  const tables = streamTables(run, inputOf(run, physical));
  return withValues ? flatMapFlow<Table, Table>(tables, (table) => [withValues(table)]) : tables;
}

function isSmall(plan: PhysicalPlan, { tuning }: Settings): boolean {
  return physicalNodesOf(plan).every(({ node }) => workOf(node) < 2 * tuning.morselRows);
}

/** Values that no kernel knows are objects of apache-arrow, which a message cannot carry. */
function carriesOpaque(plan: PhysicalPlan): boolean {
  return physicalNodesOf(plan).some(({ node }) => node.fields.some(({ type }) => hasOpaque(type)));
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
