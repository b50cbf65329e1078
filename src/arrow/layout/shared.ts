// Moving columns into memory that every thread can read.
import {
  type Bitmap,
  bytesOf,
  type Chunk,
  codeArrayFor,
  type Column,
  type FixedArray,
  type FixedValues,
  type ForeignChunk,
} from "./chunk.js";

/** Arrays start on a cache line. */
function aligned(bytes: number): number {
  return Math.ceil(bytes / 64) * 64;
}

/** The collector does not count shared memory. This much ordinary memory, never touched, stands for each such amount. */
const BALLAST_BYTES = 64 << 20;
const ballast = new WeakMap<object, ArrayBuffer>();
let weighedBytes = 0;

/** How many bytes this thread has shared or been sent. */
export function sharedBytes(): number {
  return weighedBytes;
}

/** Makes the collector feel, for as long as `holder` lives, that much more shared memory. */
export function weigh(holder: object, bytes: number): void {
  const steps = Math.floor((weighedBytes + bytes) / BALLAST_BYTES) - Math.floor(weighedBytes / BALLAST_BYTES);
  weighedBytes += bytes;
  if (steps > 0) ballast.set(holder, new ArrayBuffer(Math.min(steps, 16) * BALLAST_BYTES));
}

/** Memory that every thread can read. */
export function sharedBuffer(bytes: number): SharedArrayBuffer {
  const buffer = new SharedArrayBuffer(bytes);
  weigh(buffer, bytes);
  return buffer;
}

/** A message takes time for each buffer in it, so small arrays are cut from slabs of this size. */
const SLAB_BYTES = 8 << 20;
let slab: { buffer: WeakRef<SharedArrayBuffer>; used: number } | undefined;

/** A copy of some bytes in shared memory. */
export function sharedCopy(source: Uint8Array): Uint8Array {
  const size = aligned(source.length);
  let buffer = slab && slab.used + size <= SLAB_BYTES ? slab.buffer.deref() : undefined;
  if (!buffer) {
    buffer = sharedBuffer(Math.max(size, SLAB_BYTES));
    slab = { buffer: new WeakRef(buffer), used: 0 };
  }
  const copy = new Uint8Array(buffer, slab!.used, source.length);
  slab!.used += size;
  copyBytes(source, copy, 0);
  return copy;
}

/** Whether some bytes lie in shared memory. */
export function isShared({ buffer }: ArrayBufferView): boolean {
  return buffer[Symbol.toStringTag] === "SharedArrayBuffer";
}

/** The same bytes, fit for a `TextDecoder` or a `Blob`. A browser's refuse shared memory, so there they are copied. */
export function forWebApis(bytes: Uint8Array): Uint8Array {
  return isShared(bytes) && !globalThis.process?.versions?.node ? bytes.slice() : bytes;
}

/** Below this, the call costs more than it saves. */
const LEAST_FILLED_BYTES = 1024;

/** Copies bytes. `set` goes a word or a byte at a time when either side is shared; Node's `fill` does not. */
export function copyBytes(source: Uint8Array, target: Uint8Array, at: number): void {
  if (source.length >= LEAST_FILLED_BYTES && (isShared(source) || isShared(target)) && globalThis.Buffer)
    Buffer.from(target.buffer, target.byteOffset + at, source.length).fill(source);
  else target.set(source, at);
}

/** Whether a chunk is plain data, which a message can carry. */
export function isPlainChunk(chunk: Chunk | ForeignChunk): chunk is Chunk {
  if (chunk.layout === "list") return isPlainChunk(chunk.items);
  if (chunk.layout === "struct") return chunk.members.every(isPlainChunk);
  if (chunk.layout === "dictionary") return isPlainChunk(chunk.dictionary);
  return chunk.layout !== "foreign" && chunk.layout !== "opaque";
}

const sharedColumns = new WeakSet<Column>();

/** Whether every thread can read a column. */
export function isSharedColumn(column: Column): boolean {
  return sharedColumns.has(column) || (column.chunks.every(isPlainChunk) && privateArrays(column).size === 0);
}

/** The arrays of a column of plain chunks that are not yet shared. */
function privateArrays(column: Column): Set<ArrayBufferView> {
  const arrays = new Set<ArrayBufferView>();
  if (sharedColumns.has(column)) return arrays;
  mapArrays(column.chunks as Chunk[], (array) => {
    if (!isShared(array)) arrays.add(array);
    return array;
  });
  if (arrays.size === 0) sharedColumns.add(column);
  return arrays;
}

/** Moves a column of plain chunks into shared memory, in place, so that every frame that has it gains. */
export function shareColumn(column: Column): void {
  Array.from(copyingToShared(column));
}

/** Other layouts are converted this many rows at a time, and bytes are copied this many at a time. */
const [CONVERTED_ROWS, COPIED_BYTES] = [1 << 18, 8 << 20];

/** As `shareColumn`, for any column, with pauses. One that cannot be moved is left as it is. */
export function* sharing(column: Column): Generator<void> {
  if (isSharedColumn(column)) return;
  const chunks: Chunk[] = [];
  try {
    for (const chunk of column.chunks) {
      if (chunk.layout !== "foreign") chunks.push(chunk);
      else
        for (let start = 0; start < chunk.length; start += CONVERTED_ROWS)
          yield void chunks.push(chunk.read(start, Math.min(CONVERTED_ROWS, chunk.length - start)));
    }
    const plain = { type: column.type, chunks };
    if (chunks.every(isPlainChunk)) yield* copyingToShared(plain);
    Object.assign(column, plain);
  } catch {
    // The system has no room for a copy, or a value cannot be converted. A query that reads that value will say so.
  }
}

function* copyingToShared(column: Column): Generator<void> {
  const arrays = [...privateArrays(column)] as FixedValues[];
  if (arrays.length === 0) return;
  const narrowed = new Map<ArrayBufferView, FixedArray>();
  for (const chunk of column.chunks) {
    const CodeArray = chunk.layout === "dictionary" && (codeArrayFor(chunk.dictionary.length) as FixedArray);
    if (CodeArray && CodeArray.BYTES_PER_ELEMENT < chunk.codes.BYTES_PER_ELEMENT)
      narrowed.set(chunk.codes, CodeArray);
  }
  const kindOf = (array: FixedValues): FixedArray => narrowed.get(array) ?? (array.constructor as FixedArray);
  const sizeOf = (array: FixedValues): number => aligned(array.length * kindOf(array).BYTES_PER_ELEMENT);
  const buffer = sharedBuffer(arrays.reduce((total, array) => total + sizeOf(array), 0));
  const twins = new Map<ArrayBufferView, ArrayBufferView>();
  let at = 0;
  for (const array of arrays) {
    const twin = new (kindOf(array))(buffer, at, array.length);
    if (narrowed.has(array)) (twin as Int32Array).set(array as Int32Array);
    else
      for (let start = 0; start < array.byteLength; start += COPIED_BYTES)
        yield copyBytes(bytesOf(array).subarray(start, start + COPIED_BYTES), bytesOf(twin), start);
    twins.set(array, twin);
    at += sizeOf(array);
  }
  const chunks = mapArrays(column.chunks as Chunk[], (array) => (twins.get(array) as typeof array) ?? array);
  Object.assign(column, { chunks });
}

/** The same chunks over other arrays. Those that had one dictionary still do. */
function mapArrays(chunks: readonly Chunk[], change: <T extends ArrayBufferView>(array: T) => T): Chunk[] {
  const mapped = new Map<Chunk, Chunk>();
  const bits = ({ bytes, offset }: Bitmap): Bitmap => ({ bytes: change(bytes), offset });
  const map = (chunk: Chunk): Chunk => {
    const validity = chunk.validity && bits(chunk.validity);
    switch (chunk.layout) {
      case "bits":
        return { ...chunk, validity, values: bits(chunk.values) };
      case "fixed":
        return { ...chunk, validity, values: change(chunk.values) };
      case "bytes":
        return { ...chunk, validity, offsets: change(chunk.offsets), bytes: change(chunk.bytes) };
      case "list":
        return { ...chunk, validity, offsets: change(chunk.offsets), items: mapOnce(chunk.items) };
      case "struct":
        return { ...chunk, validity, members: chunk.members.map(map) };
      case "dictionary":
        return { ...chunk, validity, codes: change(chunk.codes), dictionary: mapOnce(chunk.dictionary) };
      case "opaque":
        return chunk;
    }
  };
  const mapOnce = (chunk: Chunk): Chunk => {
    if (!mapped.has(chunk)) mapped.set(chunk, map(chunk));
    return mapped.get(chunk)!;
  };
  return chunks.map(map);
}
