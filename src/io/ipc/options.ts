/**
 * How to write Arrow IPC.
 *
 * @example
 * ```ts
 * const options: ArrowWriteOptions = { format: "stream", compression: "zstd" };
 * await DataFrame.fromColumns({ a: [2, 1] }).writeArrow(new WritableStream(), options);
 * ```
 */
export interface ArrowWriteOptions {
  /** The file format, also known as Feather, unless the name ends in `.arrows`. */
  readonly format?: "file" | "stream";
  /** `"none"` by default, which every Arrow library reads. */
  readonly compression?: "none" | "lz4" | "zstd";
}
