// Runs plans over data in memory, straight through.
import type { Table } from "../arrow/layout/chunk.js";
import { asQueryStep } from "../compute/query.js";
import { runThrough, type Task } from "../compute/task.js";
import { explainPlan } from "../physical/explain.js";
import { sourceToWaitFor } from "../physical/sources.js";
import type { Plan } from "../plan/nodes.js";
import { SheafError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import { Profile } from "./pipelines/profile.js";
import type { Run, Surroundings } from "./pipelines/run.js";
import { prepare, type Prepared, resultTable, startRun, untouchedTable } from "./start.js";

/** Optimizes a plan and runs it to its end. */
export function execute(plan: Plan, settings: Settings): Table {
  refuseWaiting(plan, "Use (await frame.collectAsync()) in its place, or loop over frame.stream().");
  const prepared = prepare(plan, settings, false);
  return (
    untouchedTable(prepared.optimized) ?? drive(prepared, settings, {}, (run) => resultTable(run, prepared))
  );
}

/** The lines of a plan's explanation. With `analyze`, it is run, and each says what its node did. */
export function explain(plan: Plan, settings: Settings, analyze: boolean): string[] {
  if (!analyze) return explainPlan(prepare(plan, settings, true).physical);
  refuseWaiting(plan, "Use (await frame.explainAsync({ analyze: true })) in its place.");
  const [prepared, profile] = [prepare(plan, settings, false), new Profile()];
  drive(prepared, settings, { profile }, (run) => resultTable(run, prepared));
  return explainPlan(prepared.physical, (node) => profile.of(node));
}

function drive<Result>(
  prepared: Prepared,
  settings: Settings,
  surroundings: Surroundings,
  start: (run: Run) => Task<Result>,
): Result {
  const run = startRun(prepared, settings, surroundings);
  try {
    return asQueryStep(() => runThrough(start(run)));
  } finally {
    run.close();
  }
}

function refuseWaiting(plan: Plan, remedy: string): void {
  const awaited = sourceToWaitFor(plan);
  if (!awaited) return;
  throw new SheafError(
    "ASYNC_ACTION_REQUIRED",
    `This frame reads ${awaited.description} when it is run, so it must be waited for. ${remedy}`,
  );
}
