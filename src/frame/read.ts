import type { NamedTable } from "../arrow/layout/named-table.js";
import { isPlainChunk, shareColumn } from "../arrow/layout/shared.js";
import { threadsFor, wakeWorkers } from "../exec/runtime/pool.js";
import { CSV_DECODER } from "../io/csv/format.js";
import type { CsvOptions } from "../io/csv/options.js";
import { loadFile } from "../io/declared.js";
import type { Decoder } from "../io/format.js";
import { ARROW_DECODER } from "../io/ipc/format.js";
import { JSON_DECODER, type JsonOptions } from "../io/json/file.js";
import { PARQUET_DECODER } from "../io/parquet/format.js";
import type { ParquetOptions } from "../io/parquet/options.js";
import type { Source } from "../io/source.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { DataFrame } from "./data-frame.js";
import { type ReadOptions, runRead } from "./read-options.js";
import { Relation } from "./relation.js";
import type { Open } from "./selection-types.js";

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
  options?: CsvOptions & ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("readCsv", 2, arguments);
  return readFile("readCsv", CSV_DECODER, source, options);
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
  options?: JsonOptions & ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("readJson", 2, arguments);
  return readFile("readJson", JSON_DECODER, source, options);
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
  options?: ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("readArrow", 2, arguments);
  return readFile("readArrow", ARROW_DECODER, source, options);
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
  options?: ParquetOptions & ReadOptions<D>,
): Promise<DataFrame<Open<D>>> {
  checkArgumentCount("readParquet", 2, arguments);
  return readFile("readParquet", PARQUET_DECODER, source, options);
}

function readFile<Options, S>(
  owner: string,
  decoder: Decoder<Options>,
  source: Source,
  options: ReadOptions | undefined,
): Promise<DataFrame<S>> {
  return runRead(
    { owner, source, options, readsAgain: false },
    decoder.rules,
    async ({ format, declared, access }) =>
      frameOfLoaded<S>(
        decoder.load
          ? await decoder.load(source, format, declared, access)
          : await loadFile(await decoder.open(source, format, declared, access), access.signal),
      ),
  );
}

/** A large table goes into shared memory now, and the workers start, so that its first query has every core. */
function frameOfLoaded<S>(loaded: NamedTable): DataFrame<S> {
  const { length, columns } = loaded.table;
  const threads = length >= DEFAULT_SETTINGS.tuning.morselRows * 8 ? threadsFor(DEFAULT_SETTINGS) : 1;
  if (threads > 1) {
    wakeWorkers(threads - 1);
    for (const column of columns) if (column.chunks.every(isPlainChunk)) shareColumn(column);
  }
  return new DataFrame(Relation.of(loaded, DEFAULT_SETTINGS));
}
