import { escapeControls } from "../display/escape.js";
import { analyzeAsync } from "../exec/execute-async.js";
import { explain } from "../exec/execute.js";
import { whyNoWorkers } from "../exec/runtime/pool.js";
import { invalidArgument } from "../types/errors.js";
import { checkOptions, FLAG } from "../types/options.js";
import type { Relation } from "./relation.js";
import { remoteSourceIn } from "./remote.js";
import { controlFor, RUN_RULES, type RunOptions } from "./run-options.js";

/**
 * What `explain` shows.
 *
 * @example
 * ```ts
 * const options: ExplainOptions = { analyze: true };
 * console.log(DataFrame.fromColumns({ a: [2, 1] }).orderBy("a").explain(options));
 * ```
 */
export interface ExplainOptions {
  /** Runs the query, and gives each step's rows, time, memory and spills. */
  readonly analyze?: boolean;
}

/** A frame's plan as text. */
export function explainRelation(relation: Relation, options: ExplainOptions | undefined): string {
  const { analyze = false } = checkOptions("explain", options, { analyze: FLAG });
  return textOf(relation, explain(relation.plan, relation.settings, analyze));
}

/** As `explainRelation`, whatever the frame's sources. */
export async function explainRelationAsync(
  relation: Relation,
  options: (ExplainOptions & RunOptions) | undefined,
): Promise<string> {
  const { analyze, ...run } = checkOptions("explainAsync", options, { analyze: FLAG, ...RUN_RULES });
  if (!analyze) return explainRelation(relation, undefined);
  const remote = remoteSourceIn(relation.plan);
  if (remote)
    throw invalidArgument(
      `This frame reads ${remote.description}, so it is not run here and cannot be analyzed. Leave 'analyze' out.`,
    );
  const control = controlFor(run);
  try {
    return textOf(relation, await analyzeAsync(relation.plan, relation.settings, control));
  } finally {
    control.bar?.close();
  }
}

function textOf({ settings }: Relation, steps: readonly string[]): string {
  const reason = settings.threads > 1 && whyNoWorkers(settings);
  const notes = reason ? [`On one thread, since workers cannot start here (${reason})`] : [];
  return [...steps, ...notes].map(escapeControls).join("\n");
}
