// The way in to Parquet. The rest of this folder, and the libraries that it uses, are loaded on first use.
import { oneOf, wholeNumber } from "../../types/options.js";
import { withDeclared } from "../declared.js";
import type { Decoder, Encoder } from "../format.js";
import type { ParquetOptions, ParquetWriteOptions } from "./options.js";

/** Reads Parquet. */
export const PARQUET_DECODER: Decoder<ParquetOptions> = {
  rules: { nanoseconds: oneOf("exact", "truncate", "bigint") },
  extensions: [".parquet", ".parq"],
  async open(source, options, declared, opening = {}) {
    const file = await (await import("./file.js")).openParquet(source, options, opening);
    return withDeclared(file, declared, opening.isAlone);
  },
};

/** Writes Parquet. */
export const PARQUET_ENCODER: Encoder<ParquetWriteOptions> = {
  rules: { compression: oneOf("snappy", "zstd", "none"), rowGroupSize: wholeNumber(1, 2 ** 30) },
  async *encode(rows, options) {
    yield* (await import("./encode.js")).encodeParquet(rows, options);
  },
};
