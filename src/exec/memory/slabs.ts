// Host memory for stored rows. Touching fresh pages costs more than filling them, and the collector hardly sees shared
// memory, so each thread keeps its slabs and uses them again. A slab goes back when its store says so, through a word
// that every thread can read: no message is needed.
import { sharedBuffer } from "../../arrow/layout/shared.js";
import { aligned } from "../../kernels/memory/heap.js";

/** The first word of a store's state. */
export enum Life {
  InUse,
  Ended,
  /** Ended while a worker may still have been reading, so its slabs are left to the collector. */
  Abandoned,
}

/** Who a slab is lent to. */
export interface Borrower {
  readonly id: string;
  readonly state: Int32Array;
}

interface Slab {
  readonly bytes: Uint8Array;
  used: number;
  borrower: Borrower | undefined;
}

/** Free slabs are let go after this long. */
const KEPT_MS = 5000;

let slabs: Slab[] = [];
let trimming: ReturnType<typeof setTimeout> | undefined;

/** Room in a slab that the borrower already has on this thread. */
export function takeFromOwnSlab({ id }: Borrower, size: number): Uint8Array | undefined {
  const slab = slabs.find(({ borrower, used, bytes }) => borrower?.id === id && used + size <= bytes.length);
  return slab && cut(slab, size);
}

/** Room at the start of another slab of `slabBytes`. */
export function takeFromNewSlab(borrower: Borrower, size: number, slabBytes: number): Uint8Array {
  reclaim();
  const isShared = typeof SharedArrayBuffer === "function";
  let slab = slabs.find(({ borrower, bytes }) => !borrower && bytes.length === slabBytes);
  if (!slab) {
    const bytes = new Uint8Array(isShared ? sharedBuffer(slabBytes) : new ArrayBuffer(slabBytes));
    slabs.push((slab = { bytes, used: 0, borrower }));
    trimLater();
  }
  [slab.used, slab.borrower] = [0, borrower];
  return cut(slab, size);
}

function cut(slab: Slab, size: number): Uint8Array {
  const start = slab.used;
  slab.used += aligned(size);
  return slab.bytes.subarray(start, start + size);
}

function reclaim(): void {
  slabs = slabs.filter((slab) => {
    const life = slab.borrower ? Atomics.load(slab.borrower.state, 0) : Life.Ended;
    if (life === Life.Ended) slab.borrower = undefined;
    return life !== Life.Abandoned;
  });
}

/** Lets go of the slabs that have stayed free for a whole period. */
function trimLater(): void {
  if (trimming) return;
  trimming = setTimeout(() => {
    trimming = undefined;
    slabs = slabs.filter(({ borrower }) => borrower);
    reclaim();
    if (slabs.length > 0) trimLater();
  }, KEPT_MS);
  trimming.unref?.();
}
