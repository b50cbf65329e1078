import { bytesOf } from "../../arrow/layout/chunk.js";
import { copyBytes, sharedCopy } from "../../arrow/layout/shared.js";
import { SheafError } from "../../types/errors.js";
import { compiledKernels, compiledSharedKernels, instantiateKernels } from "../compile.js";
import type { Kernels } from "../generated/module.js";
import { type Address, Heap } from "./heap.js";
import { Scratch } from "./scratch.js";

const PAGE_BYTES = 1 << 16;
const INITIAL_BYTES = 16 << 20;
/** One page short of what 32 bits address, so that the end of a block never wraps to 0. */
const ADDRESSABLE_BYTES = 2 ** 32 - PAGE_BYTES;
/** Fresh pages are slow to touch, so a workspace is kept for the next query. Above this size, only for a while. */
const KEPT_BYTES = 128 << 20;
const KEPT_MS = 5000;
/** A query may hold a few at once: for its joins' tables, and for pipelines that feed each other. */
const MOST_IDLE = 4;

/** The constructor of any typed array. */
export interface ViewConstructor<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * One instance of the kernels with its own memory. A query has a workspace to itself.
 * Kernels never allocate: the host hands them addresses.
 */
export class Workspace {
  private static idle: Workspace[] = [];
  private static trimming: ReturnType<typeof setTimeout> | undefined;

  readonly kernels: Kernels;
  /** Memory that lasts until it is freed or the query ends. */
  readonly heap: Heap = new Heap((end) => this.reach(end));
  /** Memory that lasts for a batch. */
  scratch: Scratch = new Scratch(this.heap);
  /** All of kernel memory. Replaced when it grows, so never hold it across an allocation. */
  bytes: Uint8Array;

  /** Whether `copyOut` writes to memory that every thread can read. */
  sharesResults = false;

  readonly memory: WebAssembly.Memory;
  private memoryLimit = Infinity;
  /** How many bytes of the query's input are here now, and the most that have been. */
  private input = { bytes: 0, most: 0 };

  /** With `isShared`, other threads can be given the memory, but only this one allocates in it. */
  private constructor(readonly isShared: boolean) {
    const limits = isShared ? { shared: true, maximum: 2 ** 32 / PAGE_BYTES } : {};
    this.memory = new WebAssembly.Memory({ initial: INITIAL_BYTES / PAGE_BYTES, ...limits });
    this.kernels = instantiateKernels(isShared ? compiledSharedKernels() : compiledKernels(), this.memory);
    this.bytes = new Uint8Array(this.memory.buffer);
  }

  /** Takes an idle workspace, or makes one if other queries have them all. Call `release` when done. */
  static acquire(memoryLimit: number = Infinity, isShared: boolean = false): Workspace {
    const index = Workspace.idle.findLastIndex((idle) => idle.isShared === isShared);
    const workspace = index < 0 ? new Workspace(isShared) : Workspace.idle.splice(index, 1)[0];
    workspace.memoryLimit = memoryLimit;
    workspace.input = { bytes: 0, most: 0 };
    workspace.sharesResults = false;
    return workspace;
  }

  /** Frees every block and offers the workspace to the next query. */
  release(): void {
    this.scratch.clear();
    this.heap.clear();
    if (Workspace.idle.push(this) > MOST_IDLE) Workspace.idle.shift();
    if (this.bytes.length <= KEPT_BYTES) return;
    clearTimeout(Workspace.trimming);
    const trim = (): void =>
      void (Workspace.idle = Workspace.idle.filter(({ bytes }) => bytes.length <= KEPT_BYTES));
    Workspace.trimming = setTimeout(trim, KEPT_MS);
    Workspace.trimming.unref?.();
  }

  /** A typed array over kernel memory, good until the next allocation. */
  view<T>(Constructor: ViewConstructor<T>, address: Address, length: number): T {
    return new Constructor(this.bytes.buffer as ArrayBuffer, address, length);
  }

  /** A copy of some kernel memory that outlives the query. */
  copyOut<T>(Constructor: ViewConstructor<T>, address: Address, length: number): T {
    const source = this.bytes.subarray(address, address + length * Constructor.BYTES_PER_ELEMENT);
    const copy = this.sharesResults ? sharedCopy(source) : source.slice();
    return new Constructor(copy.buffer as ArrayBuffer, copy.byteOffset, length);
  }

  /** Copies a typed array into scratch memory. */
  copyIn(values: ArrayBufferView & { readonly length: number; readonly BYTES_PER_ELEMENT: number }): Address {
    const address = this.scratch.take(values.length, values.BYTES_PER_ELEMENT);
    copyBytes(bytesOf(values), this.bytes, address);
    return address;
  }

  /** Scratch memory for `count` items of `width` bytes, with every byte set to `byte`. */
  filled(count: number, width: number, byte: number): Address {
    const address = this.scratch.take(count, width);
    this.fill(byte, address, count * width);
    return address;
  }

  /** Sets `count` bytes. */
  fill(byte: number, start: Address, count: number): void {
    this.kernels.fillBytes({ byte, start, count });
  }

  /** Copies `count` bytes within kernel memory. */
  move(source: Address, count: number, target: Address): void {
    this.kernels.moveBytes({ source, count, target });
  }

  /** Runs `work` with its scratch memory taken from `arena`, so that what it makes outlives the batch. */
  within<T>(arena: Scratch, work: () => T): T {
    const usual = this.scratch;
    this.scratch = arena;
    try {
      return work();
    } finally {
      this.scratch = usual;
    }
  }

  /** Counts bytes of a file that must be here whole, or takes them off if negative. The limit leaves input aside. */
  holdInput(bytes: number): void {
    this.input.most = Math.max(this.input.most, (this.input.bytes += bytes));
  }

  private reach(end: Address): void {
    if (end > this.memoryLimit + this.input.most) {
      throw outOfMemory(
        `its memoryLimit of ${this.memoryLimit} bytes. Raise the limit, or query less data at once`,
      );
    }
    if (end <= this.bytes.length) return;
    if (end > ADDRESSABLE_BYTES)
      throw outOfMemory("the 4 GiB that WebAssembly addresses. Query less data at once");
    const size = Math.min(ADDRESSABLE_BYTES, Math.max(end, 2 * this.bytes.length));
    try {
      this.memory.grow(Math.ceil((size - this.bytes.length) / PAGE_BYTES));
    } catch (cause) {
      throw outOfMemory("the system will give. Query less data at once", cause);
    }
    this.bytes = new Uint8Array(this.memory.buffer);
  }
}

/** Whether an error says that a query needs more working memory. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof SheafError && error.code === "UNABLE_TO_ACQUIRE_MEMORY";
}

/** The error for a query that needs more than some limit, whose description ends with the way out. */
export function outOfMemory(limit: string, cause?: unknown): SheafError {
  return new SheafError("UNABLE_TO_ACQUIRE_MEMORY", `The query needs more working memory than ${limit}.`, {
    cause,
  });
}
