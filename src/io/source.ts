import { checkSignal } from "../exec/pacing.js";
import { describeValue, invalidArgument, quote, SheafError } from "../types/errors.js";
import { filePieces, PIECE_BYTES } from "./file-pieces.js";
import { spool, type StoredBytes } from "./spool.js";

/**
 * Where a file's bytes come from: a path, a `file:`, `http:` or `https:` URL, the bytes themselves, a
 * `Blob`, or a web or Node stream. Gzip is recognised by its content, and opened.
 *
 * @example
 * ```ts
 * const source: Source = new Blob(["city,people\nOslo,717710\n"]);
 * (await readCsv(source)).show();
 * ```
 */
export type Source =
  | string
  | URL
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>;

/** Bytes in order, a piece at a time. */
export type Pieces = AsyncIterable<Uint8Array>;

/** A source that can be read many times. What can be had only once is stored first. */
export interface OpenSource {
  /** What messages call it. */
  readonly name: string;
  /** The bytes from the start, in pieces of `PIECE_BYTES` and then the rest. `report` takes the share read. */
  read(report?: (fraction: number) => void): Pieces;
  /** Present for a regular file, which other threads can open too. */
  readonly file?: LocalFile;
}

/** A regular file, as it was when it was opened. */
export interface LocalFile {
  readonly path: string;
  readonly size: number;
  checkUnchanged(): Promise<void>;
}

/** Finds a source, or says why it cannot be read. `signal` stops a download, or the storing of a stream. */
export async function openSource(source: Source, signal?: AbortSignal): Promise<OpenSource> {
  const name = nameOf(source);
  const raw = await rawReader(source, name, signal).catch((cause: unknown) => {
    checkSignal(signal);
    throw readFailure(name, cause);
  });
  async function* read(report?: (fraction: number) => void): Pieces {
    try {
      yield* gunzipped(counted(raw, report));
    } catch (cause) {
      throw readFailure(name, cause);
    }
  }
  return { name, read, file: raw.file };
}

async function* counted(raw: StoredBytes, report?: (fraction: number) => void): AsyncGenerator<Uint8Array> {
  let done = 0;
  for await (const piece of evenPieces(raw.read())) {
    report?.((done += piece.length) / raw.size);
    yield piece;
  }
}

const WEB_ADDRESS = /^https?:\/\//i;

/** What messages call a source. */
export function nameOf(source: Source, unnamed: string = "the input"): string {
  if (typeof source === "string" || source instanceof URL) {
    // A URL's password and query may be secret.
    const text = String(source);
    const shown = WEB_ADDRESS.test(text) ? text.replace(/\/\/[^/?#]*@/, "//").replace(/[?#].*/s, "") : text;
    return quote(shown.length > 80 ? `…${shown.slice(-79)}` : shown);
  }
  const { name, path } = Object(source) as { name?: unknown; path?: unknown };
  const label = name ?? path;
  return typeof label === "string" ? nameOf(label) : unnamed;
}

async function rawReader(
  source: Source,
  name: string,
  signal?: AbortSignal,
): Promise<StoredBytes & { file?: LocalFile }> {
  if (typeof source === "string" || source instanceof URL) {
    if (WEB_ADDRESS.test(String(source))) return keep(await download(source, name, signal), signal);
    return fileReader(
      typeof source === "string" && /^file:\/\//i.test(source) ? new URL(source) : source,
      name,
    );
  }
  if (ArrayBuffer.isView(source) || hasTag(source, "ArrayBuffer"))
    return { size: asBytes(source).length, read: () => [asBytes(source)] };
  if (hasMethod(source, "stream"))
    return { size: (source as Blob).size, read: () => streamPieces((source as Blob).stream()) };
  if (hasMethod(source, "getReader")) return keep(streamPieces(source as ReadableStream<Uint8Array>), signal);
  if (hasMethod(source, Symbol.asyncIterator)) return keep(source as AsyncIterable<unknown>, signal);
  throw invalidArgument(
    `A source is a path, a URL, bytes, a Blob or a stream, not ${describeValue(source)}.`,
  );
}

function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof Object(value)[name] === "function";
}

/** Unlike `instanceof`, this knows objects from another realm, such as a notebook's. */
function hasTag(value: unknown, tag: string): boolean {
  return Object(value)[Symbol.toStringTag] === tag;
}

function asBytes(value: unknown): Uint8Array {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (hasTag(value, "ArrayBuffer")) return new Uint8Array(value as ArrayBuffer);
  throw invalidArgument(`A stream to read gives bytes or strings, not ${describeValue(value)}.`);
}

function keep(stream: AsyncIterable<unknown>, signal?: AbortSignal): Promise<StoredBytes> {
  const encoder = new TextEncoder();
  async function* encoded(): Pieces {
    let halfCharacter = "";
    for await (const item of stream) {
      checkSignal(signal);
      if (typeof item === "string") {
        const text = halfCharacter + item;
        halfCharacter = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
        yield encoder.encode(text.slice(0, text.length - halfCharacter.length));
      } else yield new Uint8Array(asBytes(item)); // The producer may fill the same buffer again.
    }
  }
  return spool(evenPieces(encoded()));
}

async function download(url: string | URL, name: string, signal?: AbortSignal): Promise<Pieces> {
  const response = await fetch(url, { signal });
  if (response.ok) return streamPieces(response.body ?? new Blob().stream());
  await response.body?.cancel();
  throw new SheafError(
    response.status === 404 ? "PATH_NOT_FOUND" : "FAILED_READ_FILE",
    `Cannot read ${name}: the server answered ${`${response.status} ${response.statusText}`.trim()}.`,
  );
}

async function fileReader(path: string | URL, name: string): Promise<StoredBytes & { file?: LocalFile }> {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs)
    throw invalidArgument(`There is no file system here to read ${name} from. Pass a full URL or a Blob.`);
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(String(path)) && !String(path).startsWith("file:")) {
    throw invalidArgument(`Cannot read ${name}: a URL starts with file:, http: or https:.`);
  }
  const first = await fs.promises.stat(path).catch((cause: NodeJS.ErrnoException) => {
    const isText = typeof path === "string" && path.includes("\n");
    if (!isText && cause.code !== "ENOENT" && cause.code !== "ENOTDIR") throw cause;
    const hint = isText
      ? "A string is a path: to read text, pass new Blob([text])."
      : "Check the path; a relative one starts at the working directory.";
    throw new SheafError("PATH_NOT_FOUND", `There is no file ${name}. ${hint}`, { cause });
  });
  if (first.isDirectory())
    throw new SheafError("FAILED_READ_FILE", `${name} is a folder. Name a file in it.`);
  if (!first.isFile()) return keep(fs.createReadStream(path, { highWaterMark: PIECE_BYTES }));
  const checkUnchanged = async (): Promise<void> => {
    const now = await fs.promises.stat(path);
    if (now.size !== first.size || now.mtimeMs !== first.mtimeMs) {
      throw new SheafError("FAILED_READ_FILE", `${name} changed while it was being read. Read it again.`);
    }
  };
  const read = async function* (): Pieces {
    await checkUnchanged();
    yield* filePieces(path, 0, Infinity);
  };
  const { size } = first;
  return { size, read, file: { path: await fs.promises.realpath(path), size, checkUnchanged } };
}

/** Not every browser can iterate over a stream. */
async function* streamPieces(stream: ReadableStream<Uint8Array>): Pieces {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

/** Cuts at the same places however the bytes arrive, so that every reading sees the same pieces. */
async function* evenPieces(pieces: Pieces | Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let waiting: Uint8Array[] = [];
  let room = PIECE_BYTES;
  for await (let piece of pieces) {
    while (piece.length >= room) {
      yield joinBytes([...waiting, piece.subarray(0, room)]);
      [piece, waiting, room] = [piece.subarray(room), [], PIECE_BYTES];
    }
    if (piece.length > 0) waiting.push(piece);
    room -= piece.length;
  }
  if (waiting.length > 0) yield joinBytes(waiting);
}

/** The pieces end to end. A single piece is not copied. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

async function* gunzipped(pieces: AsyncGenerator<Uint8Array>): Pieces {
  try {
    const first = await pieces.next();
    if (first.done) return;
    if (first.value[0] !== 0x1f || first.value[1] !== 0x8b) {
      yield first.value;
      return yield* pieces;
    }
    const compressed = new ReadableStream<BufferSource>({
      start: (controller) => controller.enqueue(first.value.slice()),
      async pull(controller) {
        const next = await pieces.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value.slice());
      },
    });
    yield* evenPieces(streamPieces(compressed.pipeThrough(new DecompressionStream("gzip"))));
  } finally {
    await pieces.return(undefined);
  }
}

/** Any failure to read a source, as an error that names it. */
export function readFailure(name: string, cause: unknown): SheafError {
  if (cause instanceof SheafError) return cause;
  const reasons = [cause, Object(cause).cause].map((error) => Object(error).message).filter(Boolean);
  return new SheafError("FAILED_READ_FILE", `Cannot read ${name}: ${reasons.join(": ") || String(cause)}.`, {
    cause,
  });
}
