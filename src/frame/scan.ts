import { checkDeclaredNames } from "../arrow/layout/named-table.js";
import { checkSignal } from "../exec/runtime/pacing.js";
import { CSV_DECODER } from "../io/csv/format.js";
import type { CsvOptions } from "../io/csv/options.js";
import { FileSet, type NamedFile } from "../io/file-set.js";
import { findFiles, type ScanSource } from "../io/find-files.js";
import type { Decoder } from "../io/format.js";
import { ARROW_DECODER } from "../io/ipc/format.js";
import { JSON_DECODER, type JsonOptions } from "../io/json/file.js";
import { PARQUET_DECODER } from "../io/parquet/format.js";
import type { ParquetOptions } from "../io/parquet/options.js";
import { nameOf } from "../io/source.js";
import { scanPlan } from "../plan/build.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { SheafError } from "../types/errors.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { DataFrame } from "./data-frame.js";
import { type ReadOptions, runRead } from "./read-options.js";
import { Relation } from "./relation.js";
import type { Open } from "./selection-types.js";

/**
 * A frame that reads CSV or TSV files each time it is run, so they may be larger than memory. Opening reads them
 * through to find the types of the columns that `schema` does not declare.
 *
 * @example
 * ```ts
 * const scores = await scanCsv(new Blob(["team,score\na,3\na,5\n"]), { schema: { score: "int" } });
 * (await scores.groupBy("team").agg(sum("score")).collectAsync()).show();
 * ```
 */
export async function scanCsv<const D extends Schema = Record<never, never>>(
  source: ScanSource,
  options?: CsvOptions & ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("scanCsv", 2, arguments);
  return scanFiles("scanCsv", CSV_DECODER, source, options);
}

/**
 * A frame over JSON files of any size. They are read once now, for their types, and again by each action.
 *
 * @example
 * ```ts
 * const events = await scanJson(new Blob(['{ "kind": "click" }\n{ "kind": "view" }\n']));
 * (await events.groupBy("kind").agg(count()).collectAsync()).show();
 * ```
 */
export async function scanJson<const D extends Schema = Record<never, never>>(
  source: ScanSource,
  options?: JsonOptions & ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("scanJson", 2, arguments);
  return scanFiles("scanJson", JSON_DECODER, source, options);
}

/**
 * A frame over Arrow IPC files or streams of any size. Each action reads them a record batch at a time.
 *
 * @example
 * ```ts
 * const { readable, writable } = new TransformStream();
 * const writing = DataFrame.fromColumns({ a: [2, 1] }).writeArrow(writable);
 * (await (await scanArrow(readable)).agg(sum("a")).collectAsync()).show();
 * await writing;
 * ```
 */
export async function scanArrow<const D extends Schema = Record<never, never>>(
  source: ScanSource,
  options?: ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("scanArrow", 2, arguments);
  return scanFiles("scanArrow", ARROW_DECODER, source, options);
}

/**
 * A frame over Parquet files of any size. Each action reads only the columns and row groups that it needs.
 *
 * @example
 * ```ts
 * const { readable, writable } = new TransformStream();
 * const writing = DataFrame.fromColumns({ a: [2, 1] }).writeParquet(writable);
 * (await (await scanParquet(readable)).filter(col("a").gt(1)).collectAsync()).show();
 * await writing;
 * ```
 */
export async function scanParquet<const D extends Schema = Record<never, never>>(
  source: ScanSource,
  options?: ParquetOptions & ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("scanParquet", 2, arguments);
  return scanFiles("scanParquet", PARQUET_DECODER, source, options);
}

/** A frame that reads files each time it is run. `owner` is the function's name. */
export function scanFiles<Options, S>(
  owner: string,
  decoder: Decoder<Options>,
  source: ScanSource,
  options?: ReadOptions,
): Promise<DataFrame<S>> {
  return runRead(
    { owner, source, options, readsAgain: true },
    decoder.rules,
    async ({ format, declared, access }) => {
      const sources = await findFiles(source, decoder.extensions);
      const files: NamedFile[] = [];
      for (const [index, each] of sources.entries()) {
        checkSignal(access.signal);
        // The last file is alone too if all the others were empty.
        const isAlone = files.length === 0 && index === sources.length - 1;
        const name = nameOf(each, sources.length === 1 ? undefined : `input ${index + 1}`);
        try {
          files.push({ name, file: await decoder.open(each, format, declared, { ...access, isAlone }) });
        } catch (error) {
          // Spark writes an empty file for a partition with no rows.
          const isEmpty = error instanceof SheafError && error.code === "UNABLE_TO_INFER_SCHEMA";
          if (!isEmpty || isAlone) throw error;
        }
      }
      const set = new FileSet(files);
      checkDeclaredNames(
        declared.keys(),
        set.columns.map(({ name }) => name),
      );
      return new DataFrame<S>(new Relation(scanPlan(set, set.columns), DEFAULT_SETTINGS));
    },
  );
}
