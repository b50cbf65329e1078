import type { FileHandle } from "node:fs/promises";

/** Bytes that can be read many times. */
export interface StoredBytes {
  readonly size: number;
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Frees their temporary file, if they have one. */
  readonly release?: () => Promise<void>;
}

/** More than this goes to a temporary file. */
const MOST_BYTES_IN_MEMORY = 16 << 20;
const READ_BYTES = 1 << 20;

const closer = new FinalizationRegistry<FileHandle>((file) => void file.close().catch(() => {}));

/** Stores bytes that can be had only once: in memory if they are few, or if there is no folder to write to. */
export async function spool(source: AsyncIterable<Uint8Array>): Promise<StoredBytes> {
  const pieces: Uint8Array[] = [];
  let file: FileHandle | undefined;
  let size = 0;
  try {
    for await (const piece of source) {
      pieces.push(piece);
      const wasSmall = size <= MOST_BYTES_IN_MEMORY;
      size += piece.length;
      if (wasSmall && size > MOST_BYTES_IN_MEMORY) file = await namelessFile();
      if (file) for (const waiting of pieces.splice(0)) await file.writeFile(waiting);
    }
  } catch (error) {
    await file?.close();
    throw error;
  }
  return file ? new SpooledFile(file, size) : { size, read: () => pieces };
}

/** A file that is unlinked at once, so that the system frees it however the process ends. */
async function namelessFile(): Promise<FileHandle | undefined> {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs) return undefined;
  const path = `${process.getBuiltinModule("node:os").tmpdir()}/sheaf-${crypto.randomUUID()}`;
  const file = await fs.promises.open(path, "wx+", 0o600).catch(() => undefined);
  if (file) await fs.promises.unlink(path);
  return file;
}

class SpooledFile implements StoredBytes {
  constructor(
    private readonly handle: FileHandle,
    readonly size: number,
  ) {
    closer.register(this, handle);
  }

  readonly release = (): Promise<void> => this.handle.close();

  async *read(): AsyncGenerator<Uint8Array> {
    for (let position = 0; ;) {
      const { buffer, bytesRead } = await this.handle.read(
        new Uint8Array(READ_BYTES),
        0,
        READ_BYTES,
        position,
      );
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
}
