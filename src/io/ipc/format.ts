// The way in to Arrow IPC. The rest of this folder uses apache-arrow's inner modules, and is loaded on first use.
import { oneOf } from "../../types/options.js";
import { withDeclared } from "../declared.js";
import type { Decoder, Encoder } from "../format.js";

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

/** Writes a record batch for each table. */
export const ARROW_ENCODER: Encoder<ArrowWriteOptions> = {
  rules: { format: oneOf("file", "stream"), compression: oneOf("none", "lz4", "zstd") },
  async *encode(rows, options, extension) {
    const { format = extension === "arrows" ? "stream" : "file", compression = "none" } = options;
    yield* (await import("./write.js")).arrowPieces(rows, { format, compression });
  },
};

/** Reads the file format and the stream format. */
export const ARROW_DECODER: Decoder<object> = {
  rules: {},
  extensions: [".arrow", ".arrows", ".feather", ".ipc"],
  async open(source, _options, declared, opening = {}) {
    const file = await (await import("./file.js")).openArrow(source, opening);
    return withDeclared(file, declared, opening.isAlone);
  },
};
