import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { Query } from "../query.js";

const LEAST_SLOT_BITS = 6;

/** Slots are small, so there can be this many for each key, and nearly every key lies in its home slot. */
const SLOTS_PER_KEY = 4;

/** An open-addressing table of values of up to 15 bytes. */
export class ShortIndex {
  /** The 16-byte key of each id. */
  readonly known: Growable;
  slots: Address = 0;
  slotBits = 0;

  constructor(private readonly query: Query) {
    this.known = new Growable(query.workspace, 16);
  }

  /** Makes room for that many keys in all. */
  reserve(size: number): void {
    const { workspace, kernels } = this.query;
    const { known } = this;
    known.reserve(size);
    const bits = Math.max(LEAST_SLOT_BITS, Math.ceil(Math.log2(SLOTS_PER_KEY * size)));
    if (bits <= this.slotBits) return;
    workspace.heap.free(this.slots);
    [this.slots, this.slotBits] = [workspace.heap.allocate(4 * 2 ** bits), bits];
    workspace.bytes.fill(0, this.slots, this.slots + 4 * 2 ** bits);
    kernels.fillShort({ slots: this.slots, slotBits: bits, known: known.address, size: known.length });
  }

  /** Gives the memory back. */
  free(): void {
    this.query.workspace.heap.free(this.slots);
    this.known.free();
  }
}
