// The way in to Parquet. The rest of this folder, and the libraries that it uses, are loaded on first use.
import type { Declared } from "../../arrow/named-table.js";
import { type OptionRule, wholeNumber } from "../../types/options.js";
import { withDeclared } from "../declared.js";
import type { Encoder, Opening, TableFile } from "../format.js";
import type { Source } from "../source.js";

/**
 * How a Parquet file is read.
 *
 * @example
 * ```ts
 * const options: ParquetOptions = { nanoseconds: "truncate" };
 * const pipe = new TransformStream();
 * const writing = DataFrame.fromColumns({ at: [new Date(0)] }).writeParquet(pipe.writable);
 * (await readParquet(pipe.readable, options)).show();
 * await writing;
 * ```
 */
export interface ParquetOptions {
  /**
   * What becomes of times stored in nanoseconds, since Sheaf's are in microseconds. With `"exact"`, the default,
   * a value that would lose a digit is an error. `"truncate"` rounds it down, and `"bigint"` reads the count.
   */
  readonly nanoseconds?: "exact" | "truncate" | "bigint";
}

/**
 * How a Parquet file is written.
 *
 * @example
 * ```ts
 * const options: ParquetWriteOptions = { compression: "zstd", rowGroupSize: 100_000 };
 * await DataFrame.fromColumns({ a: [2, 1] }).writeParquet(new WritableStream(), options);
 * ```
 */
export interface ParquetWriteOptions {
  /** The default is `"snappy"`. */
  readonly compression?: "snappy" | "zstd" | "none";
  /** The most rows in a row group, which is what a scan can skip. The default is 1,048,576. */
  readonly rowGroupSize?: number;
}

function oneOf(...choices: readonly string[]): OptionRule {
  return [
    `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`,
    (value) => choices.includes(value as string),
  ];
}

/** The options of reading. */
export const PARQUET_RULES: Readonly<Record<keyof ParquetOptions, OptionRule>> = {
  nanoseconds: oneOf("exact", "truncate", "bigint"),
};

/** Reads a file's footer, and finds its columns. */
export async function openParquetFile(
  source: Source,
  options: ParquetOptions,
  declared: Declared,
  opening: Opening = {},
): Promise<TableFile> {
  const file = await (await import("./file.js")).openParquet(source, options, opening.signal);
  return withDeclared(file, declared, opening.isAlone);
}

/** Writes Parquet. */
export const PARQUET_ENCODER: Encoder<ParquetWriteOptions> = {
  rules: { compression: oneOf("snappy", "zstd", "none"), rowGroupSize: wholeNumber(1, 2 ** 30) },
  async *encode(rows, options) {
    yield* (await import("./encode.js")).encodeParquet(rows, options);
  },
};
