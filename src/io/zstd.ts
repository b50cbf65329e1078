// Zstandard: the reference implementation, compiled to WebAssembly and loaded on first use.

/** Both directions. */
export interface Zstandard {
  compress(bytes: Uint8Array): Uint8Array;
  /** `size` is the most that the frames may hold. They need not state it themselves. */
  decompress(bytes: Uint8Array, size: number): Uint8Array;
  /** As `decompress`, but lends the result to `take`, which saves fresh memory. */
  decompressWith<T>(bytes: Uint8Array, size: number, take: (result: Uint8Array) => T): T;
}

interface Block {
  readonly ptr: number;
  readonly size: number;
}

/**
 * What lies under the library's methods, which copy a result out through an array of numbers: twenty times
 * the work of decompressing it. These are not public, so package.json pins the version.
 */
interface Internals {
  readonly _mainModule: {
    malloc(size: number): Block;
    free(block: Block): void;
    heapView(block: Block): Uint8Array;
  };
  readonly _zstdClass: {
    compress(target: number, room: number, source: number, size: number, level: number): number;
    decompress(target: number, room: number, source: number, size: number): number;
    compressBound(size: number): number;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
}

/** The level that Zstandard itself takes by default. */
const LEVEL = 3;

/** Loads the codec. It throws a plain `Error` at corrupt input, for the caller to put in context. */
export async function loadZstandard(): Promise<Zstandard> {
  const { Zstd } = await import("@hpcc-js/wasm-zstd");
  const { _mainModule: heap, _zstdClass: zstd } = (await Zstd.load()) as unknown as Internals;
  const run = <T>(
    bytes: Uint8Array,
    room: number,
    take: (result: Uint8Array) => T,
    work: (target: number, source: number) => number,
  ): T => {
    const size = bytes.length + room;
    const block = size < 2 ** 31 ? heap.malloc(size) : undefined;
    if (!block?.ptr) throw new Error(`Zstandard cannot have ${size} bytes of memory`);
    try {
      heap.heapView(block).set(bytes);
      const result = work(block.ptr + bytes.length, block.ptr);
      if (zstd.isError(result)) throw new Error(`Zstandard says '${zstd.getErrorName(result)}'`);
      return take(heap.heapView(block).subarray(bytes.length, bytes.length + result));
    } finally {
      heap.free(block);
    }
  };
  const decompressWith = <T>(bytes: Uint8Array, size: number, take: (result: Uint8Array) => T): T =>
    run(bytes, size, take, (target, source) => zstd.decompress(target, size, source, bytes.length));
  const copy = (result: Uint8Array): Uint8Array => result.slice();
  return {
    compress(bytes) {
      const room = zstd.compressBound(bytes.length);
      return run(bytes, room, copy, (target, source) =>
        zstd.compress(target, room, source, bytes.length, LEVEL),
      );
    },
    decompress: (bytes, size) => decompressWith(bytes, size, copy),
    decompressWith,
  };
}
