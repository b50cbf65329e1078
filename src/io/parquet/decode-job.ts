import { awaiting } from "../../exec/runtime/awaiting.js";
import { defineJob, type Job } from "../../exec/runtime/jobs.js";
import { SheafError } from "../../types/errors.js";
import { readFailure } from "../source.js";
import { loadDecompressor } from "./codecs.js";
import { type ChunkFormat, decodeChunk, type DecodedChunk } from "./decode.js";

/** One column chunk to decode, and what a message calls it. */
export interface EncodedChunk {
  readonly bytes: Uint8Array;
  readonly format: ChunkFormat;
  readonly file: string;
  readonly where: string;
  /** Whether the result goes into shared memory. */
  readonly isShared: boolean;
}

/** Says where a fault lies. Any error but Sheaf's own comes of bytes that break the format. */
export function parquetFailure(where: string, cause: unknown): SheafError {
  const { message } = cause as Error;
  if (cause instanceof SheafError)
    return new SheafError(cause.code, `Cannot read ${where}. ${message}`, { cause });
  return new SheafError(
    "FAILED_READ_FILE",
    `Cannot read ${where}: ${message}. The file is damaged, or is not Parquet.`,
    { cause },
  );
}

/** Decodes a chunk on whichever thread takes it. */
export const DECODE_CHUNK: Job<EncodedChunk, DecodedChunk> = defineJob(
  "decode parquet",
  function* ({ bytes, format, file, where, isShared }) {
    const decompress = yield* awaiting(() =>
      loadDecompressor(format.codec).catch((cause: unknown) => {
        throw cause instanceof SheafError ? parquetFailure(file, cause) : readFailure(file, cause);
      }),
    );
    try {
      return decodeChunk(bytes, format, decompress, isShared);
    } catch (cause) {
      throw parquetFailure(where, cause);
    }
  },
);
