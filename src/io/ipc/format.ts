// The way in to Arrow IPC. The rest of this folder uses apache-arrow's inner modules, and is loaded on first use.
import type { Declared } from "../../arrow/named-table.js";
import { oneOf } from "../csv/options.js";
import { withDeclared } from "../declared.js";
import type { Encoder, Opening, TableFile } from "../format.js";
import type { Source } from "../source.js";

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

/** An Arrow file or stream under a declared schema. */
export async function openArrowFile(
  source: Source,
  declared: Declared,
  opening: Opening = {},
): Promise<TableFile> {
  const file = await (await import("./file.js")).openArrow(source, opening.signal);
  return withDeclared(file, declared, opening.isAlone);
}
