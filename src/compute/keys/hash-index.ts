import type { Address } from "../../kernels/memory/heap.js";
import type { Query } from "../query.js";

/** A slot holds a hash and an id. */
const SLOT_BYTES = 8;
const LEAST_SLOT_BITS = 6;

/** Up to this many slots a table is in cache, and can afford to be sparse. */
const CACHED_SLOT_BITS = 16;

/** The slots of an open-addressing table. Its owner keeps the keys. */
export class HashIndex {
  /** There are 2^`slotBits` slots here, or none before the first `reserve`. */
  entries: Address = 0;
  slotBits = 0;

  constructor(private readonly query: Query) {}

  /** Makes room for that many keys in all. */
  reserve(size: number): void {
    const { workspace, kernels } = this.query;
    let bits = Math.max(this.slotBits, LEAST_SLOT_BITS);
    while (size > 2 ** bits * (bits < CACHED_SLOT_BITS ? 1 / 3 : 2 / 3)) bits++;
    if (bits === this.slotBits) return;
    const grown = workspace.heap.allocate(2 ** bits * SLOT_BYTES);
    workspace.bytes.fill(0, grown, grown + 2 ** bits * SLOT_BYTES);
    if (this.entries)
      kernels.rehash({ entries: this.entries, slotBits: this.slotBits, grown, grownBits: bits });
    this.clear();
    this.entries = grown;
    this.slotBits = bits;
  }

  /** The rows' hashes, as `hash` writes them. A test can have them all collide instead. */
  hashes(count: number, hash: (out: Address) => void): Address {
    const { workspace, settings } = this.query;
    const hashes = workspace.scratch.take(count, 4);
    if (settings.tuning.collideHashes) workspace.bytes.fill(0, hashes, hashes + 4 * count);
    else hash(hashes);
    return hashes;
  }

  /** Forgets every key and gives the memory back. */
  clear(): void {
    this.query.workspace.heap.free(this.entries);
    this.entries = this.slotBits = 0;
  }
}
