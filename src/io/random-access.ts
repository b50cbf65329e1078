// Reading parts of a source, for formats that say where their parts are.
import { bytesOf } from "../arrow/layout/chunk.js";
import { checkSignal } from "../exec/runtime/pacing.js";
import { fetchUrl } from "./download.js";
import { itemsOf } from "./iterate.js";
import { changedWhileRead, type LocalFile } from "./local-file.js";
import { isLocation, isWebAddress } from "./location.js";
import { isGzip, joinBytes } from "./pieces.js";
import { type Access, nameOf, type OpenSource, openSource, readFailure, type Source } from "./source.js";

/** The bytes from `start` up to `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** A source that can be read anywhere. It holds nothing open between reads. */
export interface RandomAccess {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** Present for a regular file that is read where it lies, so that other threads can open it too. */
  readonly file?: LocalFile;
  /** Whether a server has the bytes, and may change them at any time. */
  readonly isServed?: boolean;
  /** The bytes of each range, which must lie inside the source. */
  read(ranges: readonly ByteRange[], signal?: AbortSignal): Promise<Uint8Array[]>;
}

type Parts = Omit<RandomAccess, "name">;

/** Ranges this close are read as one. */
const GAP_BYTES = 16 << 10;

/** Node reads less than 2 GiB at a time. */
const LONGEST_READ = 1 << 30;

/** Finds a source. A stream, gzip, and a server that does not serve ranges are read whole into memory. */
export async function openRandomAccess(source: Source, access: Access): Promise<RandomAccess> {
  const name = nameOf(source);
  return accessTo(name, await findParts(source, name, access).catch(failing(name, access.signal)));
}

/** A regular file to be read anywhere, unless it is gzip. */
export async function seekIn(file: LocalFile): Promise<RandomAccess | undefined> {
  const seekable = accessToFile(file);
  return (await holdsGzip(seekable)) ? undefined : seekable;
}

/** The bytes of a regular file as they lie. */
export function accessToFile(file: LocalFile): RandomAccess {
  return accessTo(file.name, fileParts(file));
}

function accessTo(name: string, { read, ...facts }: Parts): RandomAccess {
  return {
    name,
    ...facts,
    read: (ranges, signal) => readJoined(read, ranges, signal).catch(failing(name, signal)),
  };
}

function failing(name: string, signal: AbortSignal | undefined): (cause: unknown) => never {
  return (cause) => {
    checkSignal(signal);
    throw readFailure(name, cause);
  };
}

async function findParts(source: Source, name: string, access: Access): Promise<Parts> {
  const { signal } = access;
  let parts: Parts | undefined;
  let opened: OpenSource | undefined;
  if (isLocation(source) && isWebAddress(source)) {
    const response = await fetchUrl(source, name, { headers: { Range: "bytes=0-1" }, signal });
    if (response.status === 200) return findParts(new Uint8Array(await response.arrayBuffer()), name, access);
    await response.body?.cancel();
    parts = serverParts(source, name, response);
  } else if (isLocation(source)) {
    opened = await openSource(source, access);
    parts = opened.file && fileParts(opened.file);
  } else if (ArrayBuffer.isView(source)) parts = memoryParts(bytesOf(source));
  else if (typeof Object(source).stream === "function") parts = blobParts(source as Blob);
  if (parts && !(await holdsGzip(parts, signal))) return parts;
  // This also says what is wrong with a source that cannot be read at all.
  opened ??= await openSource(source, access);
  const pieces: Uint8Array[] = [];
  for await (const piece of itemsOf(opened.read(), signal)) pieces.push(piece);
  return memoryParts(joinBytes(pieces));
}

async function holdsGzip({ size, read }: Parts, signal?: AbortSignal): Promise<boolean> {
  const [start] = await read([{ start: 0, end: Math.min(2, size) }], signal);
  return isGzip(start);
}

function memoryParts(bytes: Uint8Array): Parts {
  return {
    size: bytes.length,
    read: async (ranges) => ranges.map(({ start, end }) => bytes.subarray(start, end)),
  };
}

function blobParts(blob: Blob): Parts {
  const readOne = async ({ start, end }: ByteRange): Promise<Uint8Array> =>
    new Uint8Array(await blob.slice(start, end).arrayBuffer());
  return { size: blob.size, read: (ranges) => Promise.all(ranges.map(readOne)) };
}

function fileParts(local: LocalFile): Parts {
  const read: Parts["read"] = async (ranges) => {
    const file = await process.getBuiltinModule("node:fs").promises.open(local.path);
    const readOne = async ({ start, end }: ByteRange): Promise<Uint8Array> => {
      const bytes = new Uint8Array(end - start);
      for (let at = 0; at < bytes.length;) {
        const { bytesRead } = await file.read(
          bytes,
          at,
          Math.min(bytes.length - at, LONGEST_READ),
          start + at,
        );
        if (bytesRead === 0) throw changedWhileRead(local.name);
        at += bytesRead;
      }
      return bytes;
    };
    try {
      const parts = await Promise.all(ranges.map(readOne));
      await local.checkUnchanged();
      return parts;
    } finally {
      await file.close();
    }
  };
  return { size: local.size, file: local, read };
}

/** A page from another origin may not be shown `Content-Range`, and then has to download the whole file. */
function serverParts(url: string | URL, name: string, first: Response): Parts | undefined {
  const sizeIn = ({ headers }: Response): number =>
    Number(/\/(\d+)$/.exec(headers.get("Content-Range") ?? "")?.[1]);
  const versionIn = ({ headers }: Response): string | null =>
    headers.get("ETag") ?? headers.get("Last-Modified");
  const size = sizeIn(first);
  if (first.status !== 206 || !(size > 0)) return undefined;
  const read: Parts["read"] = async (ranges, signal) => {
    const parts: Uint8Array[] = [];
    for (const { start, end } of ranges) {
      const response = await fetch(url, { headers: { Range: `bytes=${start}-${end - 1}` }, signal });
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      const isPart = response.status === 206;
      if ((isPart ? sizeIn(response) : bytes.length) !== size || versionIn(response) !== versionIn(first))
        throw changedWhileRead(name);
      if (
        isPart &&
        !(response.headers.get("Content-Range")?.includes(` ${start}-`) && bytes.length === end - start)
      )
        throw new Error("the server sent other bytes than those asked for");
      parts.push(isPart ? bytes : bytes.subarray(start, end));
    }
    return parts;
  };
  return { size, isServed: true, read };
}

/** Reads neighbouring ranges as one. */
async function readJoined(
  read: Parts["read"],
  ranges: readonly ByteRange[],
  signal: AbortSignal | undefined,
): Promise<Uint8Array[]> {
  const joined: { start: number; end: number }[] = [];
  const places = new Map<ByteRange, number>();
  for (const range of ranges.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && range.start <= last.end + GAP_BYTES && range.end - last.start <= LONGEST_READ)
      last.end = Math.max(last.end, range.end);
    else joined.push({ ...range });
    places.set(range, joined.length - 1);
  }
  const parts = joined.length > 0 ? await read(joined, signal) : [];
  return ranges.map((range) => {
    const place = places.get(range);
    if (place === undefined) return new Uint8Array();
    return parts[place].subarray(range.start - joined[place].start, range.end - joined[place].start);
  });
}
