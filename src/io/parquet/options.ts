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
