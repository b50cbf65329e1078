import type { Address } from "./heap.js";
import { paddedSize } from "./scratch.js";
import type { Workspace } from "./workspace.js";

/**
 * An array in kernel memory that outlives a batch. It has a spare item at index -1,
 * so that a kernel can send the rows to skip to group -1 and needs no branch for them.
 */
export class Growable {
  /** The address of item 0. It changes when the array grows. */
  address: Address = 0;
  length = 0;
  private block: Address = 0;
  private capacity = -1;

  constructor(
    private readonly workspace: Workspace,
    /** The bytes in an item. */
    readonly width: number,
  ) {
    this.reserve(0);
    workspace.fill(0, this.block, this.address - this.block);
  }

  /** The address just past the last item. */
  get end(): Address {
    return this.address + this.length * this.width;
  }

  /** Makes room for that many items in all, without touching it. */
  reserve(capacity: number): void {
    if (capacity <= this.capacity) return;
    const { heap } = this.workspace;
    const grown = Math.max(capacity, Math.ceil(1.5 * this.capacity));
    const lead = Math.ceil(this.width / 16) * 16;
    const size = lead + paddedSize(grown, this.width);
    if (!heap.extend(this.block, size)) {
      const block = heap.allocate(size);
      this.workspace.move(this.block, this.end - this.block, block);
      heap.free(this.block);
      this.block = block;
      this.address = block + lead;
    }
    this.capacity = grown;
  }

  /** Sets the length. New items are all zero. */
  resize(length: number): void {
    this.reserve(length);
    if (length > this.length) this.workspace.fill(0, this.end, (length - this.length) * this.width);
    this.length = length;
  }

  /** Adds copies of the `count` items at `source`. */
  append(source: Address, count: number): void {
    this.reserve(this.length + count);
    this.workspace.move(source, count * this.width, this.end);
    this.length += count;
  }

  /** Gives the memory back. The array must not be used again. */
  free(): void {
    this.workspace.heap.free(this.block);
  }
}
