// Compression of single buffers. Each library is loaded when it is first needed.
import { CompressionType } from "apache-arrow/fb/compression-type";
import { malformed } from "../../arrow/apache/arrow-data.js";
import { bytesOf } from "../../arrow/layout/chunk.js";
import type { SheafError } from "../../types/errors.js";
import { joinBytes } from "../pieces.js";
import { loadZstandard } from "../zstd.js";

/** Restores bytes that should come to `size`. */
export type Decompress = (bytes: Uint8Array, size: number) => Uint8Array;

/** The function that undoes a codec. */
export async function decompressorOf(codec: CompressionType): Promise<Decompress> {
  if (codec === CompressionType.ZSTD) return (await loadZstandard()).decompress;
  if (codec !== CompressionType.LZ4_FRAME) throw malformed(`its compression has the unknown number ${codec}`);
  const lz4 = await loadLz4();
  return (bytes, size) => readLz4Frames(lz4, bytes, size);
}

/** The function that applies a codec. */
export async function compressorOf(codec: CompressionType): Promise<(bytes: Uint8Array) => Uint8Array> {
  if (codec === CompressionType.ZSTD) return (await loadZstandard()).compress;
  const lz4 = await loadLz4();
  const hashes = new Uint32Array(1 << 16);
  return (bytes) => writeLz4Frame(lz4, bytes, hashes);
}

type Lz4 = Pick<typeof import("lz4js"), "compressBlock" | "decompressBlock">;

/** Node does not see the names in this CommonJS module on every version. */
async function loadLz4(): Promise<Lz4> {
  const module = await import("lz4js");
  return (module as { default?: Lz4 }).default ?? module;
}

const LZ4_MAGIC = 0x184d2204;
const Lz4Flag = { DictionaryId: 1, ContentChecksum: 4, ContentSize: 8, BlockChecksum: 16 } as const;
/** Marks the size of a block that is stored as it is. */
const STORED = 2 ** 31;
const LZ4_GREATEST_RATIO = 255;
/** The magic, then independent blocks of up to 4 MB, then the checksum of those two bytes. */
const LZ4_HEADER = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);
/** Well under the header's limit: lz4js may start a match nearer to a block's end than a full block allows. */
const LZ4_BLOCK_BYTES = 1 << 20;

/** lz4js does the blocks. Its own frame reader misplaces block checksums, and trusts every size. */
function readLz4Frames(lz4: Lz4, bytes: Uint8Array, size: number): Uint8Array {
  const corrupt = (): SheafError => malformed("an LZ4 frame is corrupt");
  if (size > LZ4_GREATEST_RATIO * bytes.length) throw corrupt();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const output = new Uint8Array(size);
  let [at, filled] = [0, 0];
  const word = (): number => {
    if ((at += 4) > bytes.length) throw corrupt();
    return view.getUint32(at - 4, true);
  };
  while (filled < size) {
    if (word() !== LZ4_MAGIC) throw corrupt();
    const flags = bytes[at];
    if (flags & Lz4Flag.DictionaryId) throw corrupt();
    at += flags & Lz4Flag.ContentSize ? 11 : 3;
    for (let block = word(); block !== 0; block = word()) {
      const stored = bytes.subarray(at, (at += block % STORED));
      if (block >= STORED) output.set(stored, filled);
      filled =
        block >= STORED
          ? filled + stored.length
          : lz4.decompressBlock(stored, output, 0, stored.length, filled);
      if (flags & Lz4Flag.BlockChecksum) word();
    }
    if (flags & Lz4Flag.ContentChecksum) word();
  }
  if (filled !== size) throw corrupt();
  return output;
}

function writeLz4Frame(lz4: Lz4, bytes: Uint8Array, hashes: Uint32Array): Uint8Array {
  const parts: Uint8Array[] = [LZ4_HEADER];
  for (let start = 0; start < bytes.length; start += LZ4_BLOCK_BYTES) {
    const block = bytes.subarray(start, start + LZ4_BLOCK_BYTES);
    const packed = new Uint8Array(block.length);
    const size = lz4.compressBlock(block, packed, 0, block.length, hashes.fill(0));
    const isSmaller = size > 0 && size < block.length;
    parts.push(bytesOf(Uint32Array.of(isSmaller ? size : STORED + block.length)));
    parts.push(isSmaller ? packed.subarray(0, size) : block);
  }
  return joinBytes([...parts, new Uint8Array(4)]);
}
