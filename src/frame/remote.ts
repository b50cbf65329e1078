import type { Table } from "../arrow/chunk.js";
import type { RunControl } from "../exec/execute-async.js";
import type { Plan, Source } from "../plan/nodes.js";
import { inputsOf } from "../plan/tree.js";
import type { Settings } from "../types/options.js";

/** Rows that another engine holds. A plan that reads them runs there as a whole. */
export abstract class RemoteSource implements Source {
  abstract readonly description: string;
  /** The rows of a plan that reads this source, in tables that are never empty. */
  abstract run(plan: Plan, settings: Settings, control: RunControl): AsyncIterable<Table>;
}

const found = new WeakMap<Plan, RemoteSource | undefined>();

/** The first remote source under a plan, if there is one. */
export function remoteSourceIn(plan: Plan): RemoteSource | undefined {
  if (plan.kind === "scan") return plan.source instanceof RemoteSource ? plan.source : undefined;
  if (!found.has(plan)) found.set(plan, inputsOf(plan).map(remoteSourceIn).find(Boolean));
  return found.get(plan);
}
