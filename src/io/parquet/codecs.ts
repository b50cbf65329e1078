// Page compression. Snappy is a kernel; each other library is loaded when a file first needs it.
import { loadZstandard } from "../zstd.js";
import { unsupportedParquet } from "./leaf-types.js";
import type { ParquetWriteOptions } from "./options.js";
import { Codec } from "./thrift.js";

/** Lends `take` a page's bytes, of which there should be `size`. */
export type Decompress = (compressed: Uint8Array, size: number, take: (plain: Uint8Array) => void) => void;

/** Whether a codec needs `loadDecompressor`. The kernels read the others. */
export function needsLibrary(codec: Codec): boolean {
  return codec !== Codec.None && codec !== Codec.Snappy;
}

/** The library's function for a codec. */
export async function loadDecompressor(codec: Codec): Promise<Decompress> {
  if (codec === Codec.Zstd) return (await loadZstandard()).decompressWith;
  const zlib = globalThis.process?.getBuiltinModule?.("node:zlib");
  const native =
    codec === Codec.Gzip ? zlib?.gunzipSync : codec === Codec.Brotli ? zlib?.brotliDecompressSync : undefined;
  if (native) return (compressed, size, take) => take(native(compressed, { maxOutputLength: size }));
  const { decompressBrotli, decompressGzip, decompressLz4, decompressLz4Raw } =
    await import("hyparquet-compressors");
  const libraries: Partial<Record<Codec, (compressed: Uint8Array, size: number) => Uint8Array>> = {
    [Codec.Gzip]: decompressGzip,
    [Codec.Brotli]: decompressBrotli,
    [Codec.HadoopLz4]: decompressLz4,
    [Codec.Lz4]: decompressLz4Raw,
  };
  const portable = libraries[codec];
  if (portable) return (compressed, size, take) => take(portable(compressed, size));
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
