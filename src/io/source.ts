import type { Readable } from "node:stream";
import { checkSignal } from "../exec/runtime/pacing.js";
import { describeValue, invalidArgument, quote, SheafError } from "../types/errors.js";
import { download } from "./download.js";
import { itemsOf } from "./iterate.js";
import { findLocalFile, type LocalFile } from "./local-file.js";
import { isLocation, isUrl, isWebAddress } from "./location.js";
import { evenPieces, gunzipped, type Pieces } from "./pieces.js";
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

/** A source that can be read many times. What can be had only once is stored first. */
export interface OpenSource {
  /** What messages call it. */
  readonly name: string;
  /** How many bytes it has as it is stored, before any gzip is opened. */
  readonly size: number;
  /** The bytes from the start, in pieces of `PIECE_BYTES` and then the rest. `report` takes the share read. */
  read(report?: (fraction: number) => void): Pieces;
  /** Present for a regular file, which other threads can open too. */
  readonly file?: LocalFile;
}

/** How a caller stops the reading of a source, and gets back what it took. */
export interface Access {
  readonly signal?: AbortSignal;
  /** Takes what frees a temporary file. Without it, the file lasts until the source is garbage. */
  readonly defer?: (release: () => Promise<void>) => void;
}

/** Finds a source, or says why it cannot be read. */
export async function openSource(source: Source, access: Access = {}): Promise<OpenSource> {
  const name = nameOf(source);
  const { bytes, file } = await findBytes(source, name, access).catch((cause: unknown) => {
    checkSignal(access.signal);
    throw readFailure(name, cause);
  });
  if (bytes.release) access.defer?.(bytes.release);
  async function* read(report?: (fraction: number) => void): Pieces {
    try {
      yield* gunzipped(counted(bytes, report));
    } catch (cause) {
      throw readFailure(name, cause);
    }
  }
  return { name, size: bytes.size, read, file };
}

async function* counted(raw: StoredBytes, report?: (fraction: number) => void): AsyncGenerator<Uint8Array> {
  let done = 0;
  for await (const piece of evenPieces(raw.read())) {
    report?.((done += piece.length) / raw.size);
    yield piece;
  }
}

/** What messages call a source. */
export function nameOf(source: Source, unnamed: string = "the input"): string {
  if (isLocation(source)) {
    // A URL's password and query may be secret.
    const text = String(source);
    const shown = isUrl(text) ? text.replace(/\/\/[^/?#]*@/, "//").replace(/[?#].*/s, "") : text;
    return quote(shown.length > 80 ? `…${shown.slice(-79)}` : shown);
  }
  const { name, path } = Object(source) as { name?: unknown; path?: unknown };
  const label = name ?? path;
  return typeof label === "string" ? nameOf(label) : unnamed;
}

/**
 * Takes charge of a stream that has yet to be read, and gives what closes it. Node ends the process at an error
 * that nothing listens for, so this must come before any waiting. Reading the stream reports the error.
 */
export function claimStream(source: unknown): () => Promise<void> {
  if (hasMethod(source, "on") && hasMethod(source, "destroy")) {
    const stream = source as Readable;
    stream.on("error", () => {});
    return async () => void stream.destroy();
  }
  const isWebStream = hasMethod(source, "getReader") && hasMethod(source, "cancel");
  return async () => void (isWebStream && (source as ReadableStream).cancel().catch(() => {}));
}

async function findBytes(
  source: Source,
  name: string,
  { signal }: Access,
): Promise<{ bytes: StoredBytes; file?: LocalFile }> {
  if (!isLocation(source)) return { bytes: await givenBytes(source, signal) };
  if (isWebAddress(source)) return { bytes: await store(await download(source, name, signal), signal) };
  const file = await findLocalFile(source, name);
  if (!file.isRegular) return { bytes: await store(file.stream(), signal) };
  return { bytes: { size: file.size, read: () => file.pieces() }, file };
}

async function givenBytes(source: Source, signal: AbortSignal | undefined): Promise<StoredBytes> {
  if (ArrayBuffer.isView(source) || hasTag(source, "ArrayBuffer"))
    return { size: asBytes(source).length, read: () => [asBytes(source)] };
  if (hasMethod(source, "stream"))
    return { size: (source as Blob).size, read: () => itemsOf<Uint8Array>((source as Blob).stream()) };
  if (hasMethod(source, "getReader") || hasMethod(source, Symbol.asyncIterator))
    return store(source as AsyncIterable<unknown>, signal);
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

function store(
  stream: AsyncIterable<unknown> | ReadableStream<unknown>,
  signal?: AbortSignal,
): Promise<StoredBytes> {
  const encoder = new TextEncoder();
  async function* encoded(): Pieces {
    let halfCharacter = "";
    for await (const item of itemsOf(stream, signal)) {
      if (typeof item === "string") {
        const text = halfCharacter + item;
        halfCharacter = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
        yield encoder.encode(text.slice(0, text.length - halfCharacter.length));
      } else yield new Uint8Array(asBytes(item)); // The producer may fill the same buffer again.
    }
  }
  return spool(evenPieces(encoded()));
}

/** Any failure to read a source, as an error that names it. */
export function readFailure(name: string, cause: unknown): SheafError {
  if (cause instanceof SheafError) return cause;
  const reasons = [cause, Object(cause).cause].map((error) => Object(error).message).filter(Boolean);
  return new SheafError("FAILED_READ_FILE", `Cannot read ${name}: ${reasons.join(": ") || String(cause)}.`, {
    cause,
  });
}
