import { checkDeclaredNames } from "../arrow/named-table.js";
import { unlessAborted } from "../exec/pacing.js";
import { checkCsvOptions, type CsvOptions } from "../io/csv/options.js";
import { FileSet, type NamedFile } from "../io/file-set.js";
import { findFiles, type ScanSource } from "../io/find-files.js";
import type { TableFile } from "../io/format.js";
import { nameOf, type Source } from "../io/source.js";
import { scanPlan } from "../plan/build.js";
import { describeValue, invalidArgument, SheafError } from "../types/errors.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { DataFrame } from "./data-frame.js";
import { declaredTypes, type SchemaOption } from "./declared-schema.js";
import { isRecord, Relation } from "./relation.js";
import { type RunOptions, runOptions } from "./run-options.js";
import type { Open } from "./selection-types.js";

/** A frame that reads files each time it is run. `extensions`, such as `".csv"`, pick them from a folder. */
export async function scanFiles<S>(
  source: ScanSource,
  extensions: readonly string[],
  open: (source: Source, isAlone: boolean) => Promise<TableFile>,
): Promise<DataFrame<S>> {
  const sources = await findFiles(source, extensions);
  const files: NamedFile[] = [];
  const isAlone = sources.length === 1;
  for (const [index, each] of sources.entries()) {
    try {
      files.push({
        name: nameOf(each, isAlone ? undefined : `input ${index + 1}`),
        file: await open(each, isAlone),
      });
    } catch (error) {
      // Spark writes an empty file for a partition with no rows.
      const isEmpty = error instanceof SheafError && error.code === "UNABLE_TO_INFER_SCHEMA";
      if (!isEmpty || (files.length === 0 && index === sources.length - 1)) throw error;
    }
  }
  const set = new FileSet(files);
  return new DataFrame(new Relation(scanPlan(set, set.columns), DEFAULT_SETTINGS));
}

/**
 * A frame that reads CSV or TSV files each time it is run, so they may be larger than memory. Opening reads them
 * through to find the types of the columns that `schema` does not declare; `signal` cancels that.
 *
 * @example
 * ```ts
 * const scores = await scanCsv(new Blob(["team,score\na,3\na,5\n"]), { schema: { score: "int" } });
 * (await scores.groupBy("team").agg(sum("score")).collectAsync()).show();
 * ```
 */
export async function scanCsv<const D extends Schema = Record<never, never>>(
  source: ScanSource,
  options: CsvOptions & SchemaOption<D> & Pick<RunOptions, "signal"> = {},
): Promise<DataFrame<Open<D>>> {
  if (!isRecord(options as unknown))
    throw invalidArgument(`The options of scanCsv are an object, not ${describeValue(options)}.`);
  const { schema, signal, ...format } = options;
  const [checked, declared] = [checkCsvOptions("scanCsv", format), declaredTypes("scanCsv", { schema })];
  runOptions("scanCsv", { signal });
  const { openCsv } = await import("../io/csv/scan.js");
  const frame = await scanFiles<Open<D>>(source, [".csv", ".tsv"], (file, isAlone) =>
    unlessAborted(openCsv(file, checked, declared, { signal, isAlone }), signal),
  );
  checkDeclaredNames(declared.keys(), frame.columns);
  return frame;
}
