import { distinctNames } from "../arrow/named-table.js";
import { checkSignal } from "../exec/pacing.js";
import type { Encoder } from "../io/format.js";
import { openTarget, type Target } from "../io/target.js";
import { checkOptions } from "../types/options.js";
import type { Relation } from "./relation.js";
import { RUN_RULES, type RunOptions } from "./run-options.js";

/** Runs a plan into a target, a table at a time. `owner` is the method's name. */
export async function writeRelation<Options extends object>(
  owner: string,
  relation: Relation,
  encoder: Encoder<Options>,
  target: Target,
  options: (Options & RunOptions) | undefined,
): Promise<void> {
  const { signal, onProgress, progress, ...format } = checkOptions<RunOptions>(owner, options, {
    ...encoder.rules,
    ...RUN_RULES,
  });
  const opened = openTarget(target);
  const { fields: columns, settings } = relation;
  distinctNames({ columns });
  checkSignal(signal);
  const rows = {
    columns,
    tables: relation.tables({ signal, onProgress, progress }),
    timeZone: settings.timeZone,
  };
  await opened.write(encoder.encode(rows, format as Partial<Options>, opened.extension), signal);
}
