// What every function that reads or scans files takes, and how it lets go of its sources.
import type { Declared } from "../arrow/layout/named-table.js";
import { checkSignal, unlessAborted } from "../exec/runtime/pacing.js";
import type { ScanSource } from "../io/find-files.js";
import type { OptionRules } from "../io/format.js";
import { type Access, claimStream } from "../io/source.js";
import { checkOptions } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { declaredTypes, SCHEMA, type SchemaOption } from "./declared-schema.js";
import { RUN_RULES } from "./run-options.js";

/**
 * The options of every function that reads or scans files.
 *
 * @example
 * ```ts
 * const options: ReadOptions<{ id: "bigint" }> = { schema: { id: "bigint" }, signal: AbortSignal.timeout(60_000) };
 * (await readCsv(new Blob(["id\n1\n"]), options)).printSchema();
 * ```
 */
export interface ReadOptions<D extends Schema = Schema> extends SchemaOption<D> {
  /** Stops the call, which then fails with `OPERATION_CANCELED`. The actions on a scan take their own. */
  readonly signal?: AbortSignal;
}

/** A call's options, checked and sorted by who needs them. */
export interface ReadCall<Options> {
  readonly format: Partial<Options>;
  readonly declared: Declared;
  readonly access: Access;
}

/**
 * Runs the function named `owner`. Its streams and temporary files are let go when it ends, unless it
 * succeeds and `readsAgain`.
 */
export async function runRead<Options, Result>(
  call: { owner: string; source: ScanSource; options: ReadOptions | undefined; readsAgain: boolean },
  rules: OptionRules<Options>,
  work: (call: ReadCall<Options>) => Promise<Result>,
): Promise<Result> {
  const { owner, source, options, readsAgain } = call;
  const releases = [source].flat().map(claimStream);
  try {
    const { schema, signal, ...format } = checkOptions(owner, options, {
      ...rules,
      schema: SCHEMA,
      signal: RUN_RULES.signal,
    });
    const declared = declaredTypes(owner, { schema });
    checkSignal(signal);
    const access: Access = { signal, defer: (release) => releases.push(release) };
    const result = await unlessAborted(work({ format, declared, access }), signal);
    if (readsAgain) releases.length = 0;
    return result;
  } finally {
    await Promise.allSettled(releases.map((release) => release()));
  }
}
