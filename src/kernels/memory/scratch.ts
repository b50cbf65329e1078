import { type Address, aligned, type Heap } from "./heap.js";

/** SIMD loops take up to this many rows at a step, and run on past the last row rather than have a tail. */
const ROWS_PER_STEP = 16;

/** The size of a block of `count` items, with the room past its end that kernels may read and write. */
export function paddedSize(count: number, width: number): number {
  return (count + ROWS_PER_STEP) * width;
}

const BLOCK_BYTES = 1 << 20;

/** A point to which scratch memory can be rolled back. */
export interface ScratchMark {
  readonly blocks: number;
  readonly next: Address;
  readonly end: Address;
  readonly leases: number;
}

/** Says whether the scratch memory that was in use when it was made still is. */
export interface Lease {
  isHeld: boolean;
}

/** Memory for one batch: taken by bumping a pointer, and given back all at once, so that it stays in cache. */
export class Scratch {
  private blocks: Address[] = [];
  private readonly leases: Lease[] = [];
  private next: Address = 0;
  private end: Address = 0;

  constructor(
    private readonly heap: Heap,
    private readonly blockBytes: number = BLOCK_BYTES,
  ) {}

  /** Room for `count` items of `width` bytes, uninitialised. */
  take(count: number, width: number): Address {
    const size = aligned(paddedSize(count, width));
    if (this.next + size > this.end) {
      const blockSize = Math.max(size, this.blockBytes);
      this.next = this.heap.allocateApart(blockSize);
      this.end = this.next + blockSize;
      this.blocks.push(this.next);
    }
    this.next += size;
    return this.next - size;
  }

  /** How many bytes of the heap it holds. */
  get usedBytes(): number {
    return this.heap.sizeOf(this.blocks);
  }

  /** Remembers what is in use now. */
  mark(): ScratchMark {
    return { blocks: this.blocks.length, next: this.next, end: this.end, leases: this.leases.length };
  }

  /** A lease on all that has been taken so far. It ends at the first release to an earlier mark. */
  lease(): Lease {
    const lease = { isHeld: true };
    this.leases.push(lease);
    return lease;
  }

  /** Gives back all that was taken since the mark. */
  release({ blocks, next, end, leases }: ScratchMark): void {
    while (this.leases.length > leases) this.leases.pop()!.isHeld = false;
    while (this.blocks.length > blocks) this.heap.free(this.blocks.pop()!);
    this.next = next;
    this.end = end;
  }

  /** Gives everything back. */
  clear(): void {
    this.release({ blocks: 0, next: 0, end: 0, leases: 0 });
  }

  /** Runs `work` and gives back all that it took. */
  scoped<T>(work: () => T): T {
    const mark = this.mark();
    try {
      return work();
    } finally {
      this.release(mark);
    }
  }
}
