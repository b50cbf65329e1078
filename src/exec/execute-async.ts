// Runs plans without holding the event loop.
import type { Table } from "../arrow/layout/chunk.js";
import { asQueryStep } from "../compute/query.js";
import { type Flow, isItem } from "../compute/task.js";
import { explainPlan } from "../physical/explain.js";
import { scansIn } from "../physical/sources.js";
import { checkEmits } from "../physical/streams/windowed-aggregate.js";
import type { Plan } from "../plan/nodes.js";
import type { Settings } from "../types/options.js";
import { Profile } from "./pipelines/profile.js";
import type { Run } from "./pipelines/run.js";
import { checkSignal, Pacer, unlessAborted } from "./runtime/pacing.js";
import { type Progress, ProgressMeter } from "./runtime/progress.js";
import { Readers } from "./runtime/readers.js";
import {
  discardRows,
  prepare,
  type Prepared,
  resultParts,
  resultTable,
  startRun,
  untouchedTable,
} from "./start.js";

/** How a caller watches and stops a run. */
export interface RunControl {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Optimizes a plan and runs it to its end. */
export async function executeAsync(plan: Plan, settings: Settings, control: RunControl): Promise<Table> {
  const prepared = prepare(plan, settings, true);
  const results = drive<Table>(prepared, settings, control, undefined, function* (run) {
    const table = untouchedTable(prepared.optimized);
    if (table) run.surroundings.meter!.scan(0).reach(table.length, 1);
    yield table ?? (yield* resultTable(run, prepared));
  });
  let result!: Table;
  for await (result of results);
  return result;
}

/** A plan's rows in tables, none empty. Little is read or computed until the next one is asked for. */
export async function* executeInParts(
  plan: Plan,
  settings: Settings,
  control: RunControl,
): AsyncGenerator<Table> {
  const prepared = prepare(plan, settings, true);
  checkEmits(prepared.optimized);
  yield* drive(prepared, settings, control, undefined, (run) => resultParts(run, prepared));
}

/** Runs a plan, and gives the lines that say what each of its nodes did. */
export async function analyzeAsync(plan: Plan, settings: Settings, control: RunControl): Promise<string[]> {
  const [prepared, profile] = [prepare(plan, settings, true), new Profile()];
  await drive(prepared, settings, control, profile, (run) => discardRows(run, prepared.physical)).next();
  return explainPlan(prepared.physical, (node) => profile.of(node));
}

/** Gives a flow's items, and at its pauses turns the event loop, looks at the signal and reports progress. */
async function* drive<Item extends object>(
  prepared: Prepared,
  settings: Settings,
  { signal, onProgress }: RunControl,
  profile: Profile | undefined,
  start: (run: Run) => Flow<Item>,
): AsyncGenerator<Item> {
  checkSignal(signal);
  const [pacer, readers] = [new Pacer(signal), new Readers()];
  const meter = new ProgressMeter(scansIn(prepared.optimized).length, onProgress);
  const run = startRun(prepared, settings, { readers, meter, profile });
  const flow = asQueryStep(() => start(run));
  try {
    for (let step; !(step = asQueryStep(() => flow.next())).done;) {
      meter.tick();
      if (isItem<Item>(step.value)) yield step.value;
      await pacer.breathe();
      if (typeof step.value === "function") await unlessAborted(step.value(), signal);
    }
    meter.finish();
  } finally {
    flow.return();
    run.close();
    await readers.closed();
  }
}
