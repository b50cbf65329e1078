import type { Table } from "../arrow/layout/chunk.js";
import type { RunControl } from "../exec/execute-async.js";
import { scansIn } from "../physical/sources.js";
import type { Plan, Source } from "../plan/nodes.js";
import type { Settings } from "../types/options.js";

/** Rows that another engine holds. A plan that reads them runs there as a whole. */
export abstract class RemoteSource implements Source {
  abstract readonly description: string;
  /** The rows of a plan that reads this source, in tables that are never empty. */
  abstract run(plan: Plan, settings: Settings, control: RunControl): AsyncIterable<Table>;
}

/** The first remote source under a plan, if there is one. */
export function remoteSourceIn(plan: Plan): RemoteSource | undefined {
  return scansIn(plan)
    .map(({ source }) => source)
    .find((source) => source instanceof RemoteSource);
}
