// Runs plans without holding the event loop.
import type { Table } from "../arrow/chunk.js";
import type { Plan } from "../plan/nodes.js";
import { optimize } from "../optimizer/optimizer.js";
import { fieldsOf } from "../plan/tree.js";
import type { Settings } from "../types/options.js";
import { withBatchSizeFor } from "./batch-size.js";
import type { Task } from "../compute/task.js";
import { storeColumn } from "../compute/batch.js";
import { analysisFor } from "../compute/constants.js";
import { checkSignal, Pacer, unlessAborted } from "./runtime/pacing.js";
import type { PlanExecutor } from "./plan-executor.js";
import { type Progress, ProgressMeter } from "./runtime/progress.js";
import { Query } from "../compute/query.js";
import { Readers } from "./reading.js";
import { checkEmits } from "./streams/plans.js";
import { TableBuilder } from "../compute/table-builder.js";
import { executorFor } from "./threads/dividing-executor.js";

/** How a caller watches and stops a run. */
export interface RunControl {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Optimizes a plan and runs it to its end. */
export async function executeAsync(plan: Plan, settings: Settings, control: RunControl): Promise<Table> {
  const optimized = optimize(plan, analysisFor(settings));
  const run = drive(optimized, settings, control, (executor) => executor.materialize(optimized));
  for (;;) {
    const step = await run.next();
    if (step.done) return step.value;
  }
}

/** A plan's rows in tables, none empty. Nothing more is read or computed until the next one is asked for. */
export async function* executeInParts(
  plan: Plan,
  settings: Settings,
  control: RunControl,
): AsyncGenerator<Table> {
  const optimized = optimize(plan, analysisFor(settings));
  checkEmits(optimized);
  const fields = fieldsOf(optimized);
  const types = fields.map(({ type }) => type);
  let ready = new TableBuilder(types);
  const run = drive(optimized, settings, control, function* (executor): Task {
    yield* executor.stream(optimized, (batch) => {
      ready.append(
        batch.length,
        fields.map((field) => storeColumn(executor.query, batch, field)),
      );
      return true;
    });
    yield;
  });
  try {
    while (!(await run.next()).done) {
      if (ready.length === 0) continue;
      const table = ready.toTable();
      ready = new TableBuilder(types);
      yield table;
    }
  } finally {
    await run.return(undefined);
  }
}

/** Runs a task in kernel memory of its own. It yields at each of the task's pauses, before any waiting. */
async function* drive<Result>(
  plan: Plan,
  settings: Settings,
  { signal, onProgress }: RunControl,
  start: (executor: PlanExecutor) => Task<Result>,
): AsyncGenerator<void, Result> {
  checkSignal(signal);
  const [pacer, meter] = [new Pacer(signal), new ProgressMeter(plan, onProgress)];
  const readers = new Readers(meter);
  const query = new Query(withBatchSizeFor(plan, settings));
  const task = start(executorFor(plan, query, readers));
  try {
    for (;;) {
      const step = query.attempt(() => task.next());
      if (step.done) {
        meter.finish();
        return step.value;
      }
      meter.tick();
      yield;
      await pacer.breathe();
      if (step.value) await unlessAborted(step.value(), signal);
    }
  } finally {
    task.return(undefined as Result);
    const closed = readers.closeAll();
    query.workspace.release();
    await closed;
  }
}
