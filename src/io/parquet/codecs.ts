// Page compression. Snappy is a kernel; each other library is loaded when a file first needs it.
import { loadZstandard } from "../zstd.js";
import type { ParquetWriteOptions } from "./format.js";
import { unsupportedParquet } from "./leaf-types.js";
import { Codec } from "./thrift.js";

/** Gives a page's bytes, of which there should be `size`. */
export type Decompress = (compressed: Uint8Array, size: number) => Uint8Array;

/** What `decodeChunk` needs for a codec: nothing, if the kernels read it. */
export async function loadDecompressor(codec: Codec): Promise<Decompress | undefined> {
  if (codec === Codec.None || codec === Codec.Snappy) return undefined;
  if (codec === Codec.Zstd) return (await loadZstandard()).decompress;
  const zlib = globalThis.process?.getBuiltinModule?.("node:zlib");
  const native =
    codec === Codec.Gzip ? zlib?.gunzipSync : codec === Codec.Brotli ? zlib?.brotliDecompressSync : undefined;
  if (native) return (compressed, size) => native(compressed, { maxOutputLength: size });
  const { decompressBrotli, decompressGzip, decompressLz4, decompressLz4Raw } =
    await import("hyparquet-compressors");
  const portable: Partial<Record<Codec, Decompress>> = {
    [Codec.Gzip]: decompressGzip,
    [Codec.Brotli]: decompressBrotli,
    [Codec.HadoopLz4]: decompressLz4,
    [Codec.Lz4]: decompressLz4Raw,
  };
  if (portable[codec]) return portable[codec];
  throw unsupportedParquet(codec === Codec.Lzo ? "LZO compression" : `compression number ${codec}`);
}

/** A codec with its compressor. */
export interface Compressor {
  readonly codec: Codec;
  compress(page: Uint8Array): Uint8Array;
}

/** The compressor that an option names. */
export async function loadCompressor(name: ParquetWriteOptions["compression"]): Promise<Compressor> {
  if (name === "none") return { codec: Codec.None, compress: (page) => page };
  if (name === "zstd") return { codec: Codec.Zstd, compress: (await loadZstandard()).compress };
  return { codec: Codec.Snappy, compress: (await import("hyparquet-writer/src/snappy.js")).snappyCompress };
}
