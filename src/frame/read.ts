import { checkDeclaredNames, type Declared, type NamedTable } from "../arrow/named-table.js";
import { isPlainChunk, shareColumn } from "../arrow/shared.js";
import { unlessAborted } from "../exec/pacing.js";
import { threadsFor, wakeWorkers } from "../exec/threads/pool.js";
import type { CsvOptions } from "../io/csv/options.js";
import { loadFile } from "../io/declared.js";
import type { ScanSource } from "../io/find-files.js";
import type { TableFile } from "../io/format.js";
import { openArrowFile } from "../io/ipc/format.js";
import { JSON_RULES, type JsonOptions, openJson } from "../io/json/file.js";
import { openParquetFile, PARQUET_RULES, type ParquetOptions } from "../io/parquet/format.js";
import type { Source } from "../io/source.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { checkOptions, DEFAULT_SETTINGS, type OptionRule } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { DataFrame } from "./data-frame.js";
import { declaredTypes, SCHEMA, type SchemaOption } from "./declared-schema.js";
import { isRecord, Relation } from "./relation.js";
import { RUN_RULES, type RunOptions } from "./run-options.js";
import { scanFiles } from "./scan.js";
import type { Open } from "./selection-types.js";

const SIGNAL_RULE = { signal: RUN_RULES.signal };

/**
 * Reads a CSV or TSV file into memory. Its encoding, delimiter and column types are found from the whole file.
 *
 * @example
 * ```ts
 * const bytes = new TextEncoder().encode("team,score\na,3\nb,5\n");
 * const scores = await readCsv(bytes, { schema: { score: "int" } });
 * scores.agg(sum("score")).show();
 * ```
 */
export async function readCsv<const D extends Schema = Record<never, never>>(
  source: Source,
  options: CsvOptions & SchemaOption<D> = {},
): Promise<DataFrame<Open<D>>> {
  if (!isRecord(options as unknown))
    throw invalidArgument(`The options of readCsv are an object, not ${describeValue(options)}.`);
  const { schema, ...format } = options;
  const { loadCsv } = await import("../io/csv/load.js");
  return frameOfLoaded(await loadCsv(source, format, declaredTypes("readCsv", { schema })));
}

/**
 * Reads an array of objects, or JSON Lines, into memory. Types are found from the whole file, and no number
 * is rounded.
 *
 * @example
 * ```ts
 * const orders = await readJson(new Blob(['[{ "id": 1, "paid": 19.99 }]']), { schema: { paid: "decimal(9,2)" } });
 * orders.agg(sum("paid")).show();
 * ```
 */
export async function readJson<const D extends Schema = Record<never, never>>(
  source: Source,
  options?: JsonOptions & SchemaOption<D>,
): Promise<DataFrame<Open<D>>> {
  const { format, declared } = splitOptions<JsonOptions>("readJson", options, JSON_RULES);
  return frameOfFile(await openJson(source, format, declared));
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
  options?: JsonOptions & SchemaOption<D> & Pick<RunOptions, "signal">,
): Promise<DataFrame<Open<D>>> {
  const { format, declared } = splitOptions<JsonOptions & Pick<RunOptions, "signal">>("scanJson", options, {
    ...JSON_RULES,
    ...SIGNAL_RULE,
  });
  const { signal } = format;
  return scanFiles(source, [".json", ".jsonl", ".ndjson"], (file) =>
    unlessAborted(openJson(file, format, declared, signal), signal),
  );
}

/**
 * Reads an Arrow IPC file (Feather) or stream into memory. It may be compressed with LZ4 or Zstandard.
 *
 * @example
 * ```ts
 * const { readable, writable } = new TransformStream();
 * const writing = DataFrame.fromColumns({ a: [2, 1] }).writeArrow(writable);
 * (await readArrow(readable, { schema: { a: "double" } })).show();
 * await writing;
 * ```
 */
export async function readArrow<const D extends Schema = Record<never, never>>(
  source: Source,
  options?: SchemaOption<D>,
): Promise<DataFrame<Open<D>>> {
  return frameOfFile(await openArrowFile(source, declaredTypes("readArrow", options)));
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
  options?: SchemaOption<D> & Pick<RunOptions, "signal">,
): Promise<DataFrame<Open<D>>> {
  const {
    format: { signal },
    declared,
  } = splitOptions<Pick<RunOptions, "signal">>("scanArrow", options, SIGNAL_RULE);
  const frame = await scanFiles<Open<D>>(source, [".arrow", ".arrows", ".feather", ".ipc"], (file, isAlone) =>
    unlessAborted(openArrowFile(file, declared, { signal, isAlone }), signal),
  );
  checkDeclaredNames(declared.keys(), frame.columns);
  return frame;
}

/**
 * Reads a Parquet file into memory. To read only some of its columns or rows, use `scanParquet`.
 *
 * @example
 * ```ts
 * const { readable, writable } = new TransformStream();
 * const writing = DataFrame.fromColumns({ a: [2, 1] }).writeParquet(writable);
 * (await readParquet(readable, { schema: { a: "double" } })).show();
 * await writing;
 * ```
 */
export async function readParquet<const D extends Schema = Record<never, never>>(
  source: Source,
  options?: ParquetOptions & SchemaOption<D>,
): Promise<DataFrame<Open<D>>> {
  const { format, declared } = splitOptions<ParquetOptions>("readParquet", options, PARQUET_RULES);
  return frameOfFile(await openParquetFile(source, format, declared));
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
  options?: ParquetOptions & SchemaOption<D> & Pick<RunOptions, "signal">,
): Promise<DataFrame<Open<D>>> {
  const {
    format: { signal, ...format },
    declared,
  } = splitOptions<ParquetOptions & Pick<RunOptions, "signal">>("scanParquet", options, {
    ...PARQUET_RULES,
    ...SIGNAL_RULE,
  });
  const frame = await scanFiles<Open<D>>(source, [".parquet", ".parq"], (file, isAlone) =>
    unlessAborted(openParquetFile(file, format, declared, { signal, isAlone }), signal),
  );
  checkDeclaredNames(declared.keys(), frame.columns);
  return frame;
}

/** A frame that holds all of a file. */
async function frameOfFile<S>(file: TableFile): Promise<DataFrame<S>> {
  return frameOfLoaded(await loadFile(file));
}

/** A large table goes into shared memory now, and the workers start, so that its first query has every core. */
function frameOfLoaded<S>(loaded: NamedTable): DataFrame<S> {
  const { length, columns } = loaded.table;
  const threads = length >= DEFAULT_SETTINGS.tuning.dividedRows ? threadsFor(DEFAULT_SETTINGS) : 1;
  if (threads > 1) {
    wakeWorkers(threads - 1);
    for (const column of columns) if (column.chunks.every(isPlainChunk)) shareColumn(column);
  }
  return new DataFrame(Relation.of(loaded, DEFAULT_SETTINGS));
}

function splitOptions<Options extends object>(
  owner: string,
  options: (Options & SchemaOption) | undefined,
  rules: Record<keyof Options, OptionRule>,
): { format: Partial<Options>; declared: Declared } {
  const { schema, ...format } = checkOptions<SchemaOption>(owner, options, { ...rules, schema: SCHEMA });
  return { format: format as Partial<Options>, declared: declaredTypes(owner, { schema }) };
}
