import type { Table } from "../arrow/chunk.js";
import type { Encoder } from "../io/format.js";
import { openTarget, type Target } from "../io/target.js";
import { checkOptions, type OptionRule } from "../types/options.js";
import type { Relation } from "./relation.js";

/**
 * What every `write*` method takes.
 *
 * @example
 * ```ts
 * const options: WriteOptions = { signal: AbortSignal.timeout(60_000) };
 * await DataFrame.fromColumns({ a: [2, 1] }).writeCsv(new WritableStream(), options);
 * ```
 */
export interface WriteOptions {
  /** Stops the write, and leaves any old file as it was. */
  readonly signal?: AbortSignal;
}

const SIGNAL: OptionRule = ["an AbortSignal", (value) => typeof Object(value).aborted === "boolean"];

/** Runs a plan into a target, a table at a time. `owner` is the method's name. */
export async function writeRelation<Options extends object>(
  owner: string,
  relation: Relation,
  encoder: Encoder<Options>,
  target: Target,
  options: (Options & WriteOptions) | undefined,
): Promise<void> {
  const { signal, ...format } = checkOptions<WriteOptions>(owner, options, {
    ...encoder.rules,
    signal: SIGNAL,
  });
  const opened = openTarget(target);
  async function* tables(): AsyncIterable<Table> {
    yield relation.run().table;
  }
  const rows = { columns: relation.fields, tables: tables(), timeZone: relation.settings.timeZone };
  await opened.write(encoder.encode(rows, format as Partial<Options>, opened.extension), signal);
}
