// Where the rows of one operator wait between two pipelines. Any thread can put bytes in, and any can read them. They
// stay in memory while the query's budget lasts, and go to a temporary file after that. Where they are changes no
// answer, so this is the one choice that may depend on timing.
import { copyBytes } from "../../arrow/layout/shared.js";
import type { Address } from "../../kernels/memory/heap.js";
import { outOfMemory, type Workspace } from "../../kernels/memory/workspace.js";
import { SheafError } from "../../types/errors.js";
import { type Budget, isMachineShort } from "./budget.js";
import { type Borrower, Life, takeFromNewSlab, takeFromOwnSlab } from "./slabs.js";
import {
  appendToSpillFile,
  canSpill,
  closeSpillFile,
  isOpen,
  openSpillFile,
  readSpillFile,
  SPILL_FILE_WORDS,
  spilledBytes,
  type SpillFile,
} from "./spill-file.js";

/** A store, as plain data. */
export interface RowStore extends Borrower {
  readonly file: SpillFile;
  readonly budget: Budget;
  /** One word for the whole query: the kilobytes that all its stores hold in memory. */
  readonly account: Int32Array;
  /** Why the file could not be opened, in case it is needed. */
  readonly refusal?: { readonly code: string; readonly message: string };
}

/** Some bytes in a store: the bytes themselves, or their position in its file. */
export type Stored = Uint8Array | number;

/** After its `Life`, a store's state has the kilobytes that it has reserved, those not yet filled, and then its file's. */
const [KILOBYTES, SPARE_KILOBYTES, FILE] = [1, 2, 3];

/** The sizes of slab, of which a query takes the largest that its budget has many of. */
const SLAB_SIZES = [16 << 20, 1 << 20, 64 << 10];
const SLABS_PER_THREAD = 6;

/** Tells this thread's stores from those of a program that runs on another. */
const ORIGIN = Math.random();
let lastId = 0;

/** Words that every thread can read, if there are other threads. */
export function sharedWords(count: number, { threads }: Budget): Int32Array {
  return threads > 1 ? new Int32Array(new SharedArrayBuffer(4 * count)) : new Int32Array(count);
}

/** An empty store. Call `endStore` afterwards. */
export function newStore(budget: Budget, account: Int32Array, folder: string): RowStore {
  const state = sharedWords(FILE + SPILL_FILE_WORDS, budget);
  const store = {
    id: `${ORIGIN}/${++lastId}`,
    state,
    file: { folder, words: state.subarray(FILE) },
    budget,
    account,
  };
  if (!budget.isLimited || budget.threads === 1) return store;
  // A worker cannot open the file, and under a limit it may need it at once.
  try {
    if (canSpill()) openSpillFile(store.file);
    return store;
  } catch (error) {
    const { code, message } = error as SheafError;
    return { ...store, refusal: { code, message } };
  }
}

/** Opens a store's file if the workers will soon need it. The calling thread calls this now and then. */
export function prepareToSpill({ budget, account, file, state }: RowStore): void {
  if (budget.isLimited || isOpen(file) || Atomics.load(state, KILOBYTES) === 0 || !canSpill()) return;
  if (1024 * Atomics.load(account, 0) > 0.9 * budget.stored) openSpillFile(file);
}

/** How many bytes a store has in memory, and on disk. */
export function sizeOfStore({ state, file }: RowStore): { memory: number; spilled: number } {
  const kilobytes = Atomics.load(state, KILOBYTES) - Math.max(0, Atomics.load(state, SPARE_KILOBYTES));
  return { memory: 1024 * kilobytes, spilled: spilledBytes(file) };
}

/** Frees a store. With `isQuiet`, no thread can still be reading it. */
export function endStore({ state, account, file }: RowStore, isQuiet: boolean): void {
  Atomics.store(state, 0, isQuiet ? Life.Ended : Life.Abandoned);
  Atomics.sub(account, 0, Atomics.load(state, KILOBYTES));
  closeSpillFile(file);
}

/** Counts memory against the query's budget, if there is room for it. */
export function reserve(store: RowStore, bytes: number, isCaller: boolean): boolean {
  const { account, budget, state, file, refusal } = store;
  const kilobytes = Math.ceil(bytes / 1024);
  const total = 1024 * (Atomics.add(account, 0, kilobytes) + kilobytes);
  const isShort = total > budget.stored || (!budget.isLimited && total > SLAB_SIZES[0] && isMachineShort());
  try {
    if (isShort && refusal) throw new SheafError(refusal.code, refusal.message);
    if (isShort && isCaller && canSpill()) openSpillFile(file);
    if (isShort && isOpen(file)) return false;
    // With nowhere to spill to, rows may take the whole limit.
    if (budget.isLimited && total > 4 * budget.stored)
      throw outOfMemory(
        "its memoryLimit, and there are no temporary files here. Raise the limit, or query less data at once",
      );
    Atomics.add(account, 0, kilobytes);
    Atomics.add(state, KILOBYTES, kilobytes);
    return true;
  } finally {
    Atomics.sub(account, 0, kilobytes);
  }
}

/** Copies bytes into a store. */
export function putBytes(store: RowStore, bytes: Uint8Array, isCaller: boolean): Stored {
  const { stored, threads } = store.budget;
  const usual = SLAB_SIZES.find((size) => size * SLABS_PER_THREAD * threads <= stored) ?? SLAB_SIZES.at(-1)!;
  const slabBytes = Math.ceil(Math.max(1, bytes.length) / usual) * usual;
  let room = takeFromOwnSlab(store, bytes.length);
  // Slabs of odd sizes are seldom used again, and under a limit they would pile up.
  const prefersDisk = slabBytes > usual && store.budget.isLimited && isOpen(store.file);
  if (!room && !prefersDisk && reserve(store, slabBytes, isCaller)) {
    room = takeFromNewSlab(store, bytes.length, slabBytes);
    Atomics.add(store.state, SPARE_KILOBYTES, slabBytes / 1024);
  }
  if (!room) return appendToSpillFile(store.file, bytes);
  Atomics.sub(store.state, SPARE_KILOBYTES, Math.ceil(bytes.length / 1024));
  copyBytes(bytes, room, 0);
  return room;
}

/** Copies part of stored bytes into kernel memory. */
export function getBytes(
  store: RowStore,
  stored: Stored,
  { start, size }: { start: number; size: number },
  workspace: Workspace,
  target: Address,
): void {
  if (typeof stored !== "number") copyBytes(stored.subarray(start, start + size), workspace.bytes, target);
  else readSpillFile(store.file, stored + start, workspace.bytes.subarray(target, target + size));
}
