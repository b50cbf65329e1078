// The way in to Arrow IPC. The rest of this folder uses apache-arrow's inner modules, and is loaded on first use.
import { oneOf } from "../../types/options.js";
import { withDeclared } from "../declared.js";
import type { Decoder, Encoder } from "../format.js";
import type { ArrowWriteOptions } from "./options.js";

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
