import { distinctNames } from "../arrow/layout/named-table.js";
import { checkSignal } from "../exec/runtime/pacing.js";
import type { Encoder } from "../io/format.js";
import type { Pieces } from "../io/pieces.js";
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
  // The checks are among the pieces so that a refusal too aborts a stream, whose reader would wait for ever.
  async function* pieces(): Pieces {
    distinctNames({ columns });
    checkSignal(signal);
    const tables = relation.tables({ signal, onProgress, progress });
    yield* encoder.encode(
      { columns, tables, timeZone: settings.timeZone },
      format as Partial<Options>,
      opened.extension,
    );
  }
  await opened.write(pieces(), signal);
}
