import type { FileHandle } from "node:fs/promises";
import { checkSignal, unlessAborted } from "../exec/runtime/pacing.js";
import { describeValue, invalidArgument, SheafError } from "../types/errors.js";
import { isLocation, localPath } from "./location.js";
import type { Pieces } from "./pieces.js";
import { replaceFile } from "./replace-file.js";
import { nameOf } from "./source.js";

/**
 * Where a file's bytes go: a path, a `file:` URL, or a web or Node writable stream. A file is replaced only
 * once the new one is whole, and a name that ends in `.gz` is compressed. A stream is closed at the end,
 * unless it is standard output or standard error.
 *
 * @example
 * ```ts
 * const target: Target = new WritableStream({ write: (bytes) => console.log(bytes.length) });
 * await DataFrame.fromColumns({ a: [2, 1] }).writeCsv(target);
 * ```
 */
export type Target =
  | string
  | URL
  | WritableStream<Uint8Array>
  | { write(bytes: Uint8Array): unknown; end(): unknown; on(event: "error", listener: () => void): unknown };

/** A target that has not been touched yet. */
export interface OpenTarget {
  /** The file's extension in lower case, less any `.gz`, such as `tsv`. Empty if it has none. */
  readonly extension: string;
  /** Stores the bytes. A failure of `pieces` is passed on as it is. */
  write(pieces: Pieces, signal?: AbortSignal): Promise<void>;
}

type Sink = (pieces: Pieces, signal: AbortSignal | undefined) => Promise<void>;

/** These may lead to a file that a shell has opened for the process. */
const DESCRIPTOR = /^\/dev\/(?:stdout$|stderr$|fd\/)/;

/** Recognises a target, or says why it cannot be written. */
export function openTarget(target: Target): OpenTarget {
  const isPath = isLocation(target);
  const path = isPath ? pathOf(target) : (Object(target).path as unknown);
  const name = typeof path === "string" ? nameOf(path) : "the stream";
  const sink = isPath ? fileSink(path as string, name) : streamSink(target);

  async function write(pieces: Pieces, signal?: AbortSignal): Promise<void> {
    let upstream: { readonly error: unknown } | undefined;
    async function* watched(): Pieces {
      try {
        for await (const piece of pieces) if (piece.length > 0) yield piece;
      } catch (error) {
        upstream ??= { error };
        throw error;
      }
    }
    try {
      await sink(watched(), signal);
    } catch (cause) {
      checkSignal(signal);
      throw upstream && cause === upstream.error ? cause : writeFailure(name, cause);
    }
  }
  const extension = typeof path === "string" ? /\.(\w+)$/.exec(path.replace(/\.gz$/i, ""))?.[1] : undefined;
  return { extension: extension?.toLowerCase() ?? "", write };
}

function pathOf(target: string | URL): string {
  if (!globalThis.process?.getBuiltinModule?.("node:fs"))
    throw invalidArgument("There is no file system here to write to. Pass a WritableStream.");
  if (target === "") throw invalidArgument("The path to write to is empty.");
  const path = localPath(target);
  if (path !== undefined) return path;
  throw invalidArgument(`Cannot write to ${nameOf(target)}: a target is a path, a file: URL or a stream.`);
}

function streamSink(target: unknown): Sink {
  const { getWriter, write, end, on } = Object(target) as Record<string, unknown>;
  if (typeof getWriter === "function")
    return (pieces, signal) => writeWebStream(target as WritableStream<Uint8Array>, pieces, signal);
  const streams = globalThis.process?.getBuiltinModule?.("node:stream/promises");
  if (streams && [write, end, on].every((method) => typeof method === "function")) {
    const isShared = target === process.stdout || target === process.stderr;
    return (pieces, signal) =>
      streams.pipeline(pieces, target as NodeJS.WritableStream, { signal, end: !isShared });
  }
  throw invalidArgument(
    `A target is a path, a file: URL or a writable stream, not ${describeValue(target)}.`,
  );
}

async function writeWebStream(
  stream: WritableStream<Uint8Array>,
  pieces: Pieces,
  signal: AbortSignal | undefined,
): Promise<void> {
  const writer = stream.getWriter();
  // A stream whose reader has stalled never settles its write.
  try {
    for await (const piece of pieces) await unlessAborted(writer.write(piece), signal);
    await unlessAborted(writer.close(), signal);
  } catch (error) {
    writer.abort(error).catch(() => {});
    throw error;
  } finally {
    writer.releaseLock();
  }
}

function fileSink(path: string, name: string): Sink {
  const fs = process.getBuiltinModule("node:fs/promises");
  return async (pieces, signal) => {
    const fill = (file: FileHandle): Promise<void> => {
      const { pipeline } = process.getBuiltinModule("node:stream/promises");
      const store = async (bytes: Pieces): Promise<void> => {
        for await (const piece of bytes) await file.writeFile(piece, { signal });
      };
      if (!/\.gz$/i.test(path)) return store(pieces);
      return pipeline(pieces, process.getBuiltinModule("node:zlib").createGzip(), store);
    };
    const old = await fs.stat(path).catch((cause: NodeJS.ErrnoException) => {
      if (cause.code !== "ENOENT") throw cause;
    });
    if (old?.isDirectory() || path.endsWith("/"))
      throw new SheafError("TASK_WRITE_FAILED", `${name} is a folder. Name a file in it.`);
    if ((!old || old.isFile()) && !DESCRIPTOR.test(path))
      return replaceFile(path, old || undefined, fill, signal);
    // A pipe or a device must not be replaced.
    const device = await fs.open(path, "a");
    await fill(device).finally(() => device.close());
  };
}

function isSystemError(error: unknown): boolean {
  return typeof Object(error).syscall === "string";
}

function writeFailure(name: string, cause: unknown): SheafError {
  if (cause instanceof SheafError) return cause;
  const { code, message = String(cause) } = Object(cause) as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR")
    return new SheafError("PATH_NOT_FOUND", `Cannot write ${name}: its folder does not exist.`, { cause });
  // Node's message ends with the call and the temporary file, which mean nothing to the caller.
  const reason = isSystemError(cause) ? message.replace(/, \w+(?: '.*)?$/s, "") : message;
  return new SheafError("TASK_WRITE_FAILED", `Cannot write ${name}: ${reason}.`, { cause });
}
