import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { gather } from "../../kernels/vectors/vector.js";
import type { Query } from "../query.js";
import { HashIndex } from "./hash-index.js";
import type { Lane } from "./key-column.js";
import type { KeyLayout, LaneShape } from "./key-layout.js";

/** A direct index may have this many slots for each key that it holds or row that it is given. */
const DIRECT_SPARSENESS = 16;
const MOST_DIRECT_BITS = 25;
/** Where a slot is one bit and not an id, there is room for 2^5 times as many. */
const BITS_FOR_ID = 5;

/** Numbers keys of one layout. Few bits index an array directly; more go through a hash table. */
export class PackedKeys {
  private readonly keys: Growable;
  private readonly hashed: HashIndex;
  private direct: Address = 0;
  private bits: Address = 0;

  constructor(
    private readonly query: Query,
    private readonly shapes: readonly LaneShape[],
    readonly layout: KeyLayout,
  ) {
    this.keys = new Growable(query.workspace, layout.keyBytes);
    this.hashed = new HashIndex(query);
  }

  /** How many different keys there are. */
  get size(): number {
    return this.keys.length;
  }

  /** Each row's Int32 id. A new key is added if `insert`, and else gets -1. The layout must hold the lanes. */
  idsOf(lanes: readonly Lane[], length: number, insert: boolean): Address {
    const { workspace, kernels } = this.query;
    const { keys, hashed } = this;
    this.chooseIndex(length);
    if (insert) keys.reserve(keys.length + length);
    if (this.direct && !insert)
      return gather(workspace, 4, this.direct, this.packSlots(lanes, length), length);
    const ids = workspace.scratch.take(length, 4);
    if (this.direct) {
      const [slots, base] = this.ownSlots(lanes) ?? [this.packSlots(lanes, length), 0];
      keys.length = kernels.insertDirect(this.direct, slots, base, length, keys.address, keys.length, ids);
      return ids;
    }
    hashed.reserve(keys.length + (insert ? length : 0));
    const rows = this.packWords(lanes, length);
    const hashes = hashed.hashes(length, (out) => kernels.hashKeys(rows, keys.width, length, out));
    keys.length = kernels.probeKeys(
      hashed.entries,
      hashed.slotBits,
      hashes,
      rows,
      keys.width,
      length,
      keys.address,
      keys.length,
      insert,
      ids,
    );
    return ids;
  }

  /** Adds the keys that are new. Once this is used, no ids can be had. */
  add(lanes: readonly Lane[], length: number): void {
    const { workspace, kernels } = this.query;
    const { keys, layout } = this;
    if (!this.bits && this.canAfford(layout.totalBits - BITS_FOR_ID, length)) {
      const bytes = Math.max(4, 2 ** layout.totalBits / 8);
      this.hashed.clear();
      this.bits = workspace.heap.allocate(bytes);
      workspace.bytes.fill(0, this.bits, this.bits + bytes);
      kernels.fillBits(this.bits, keys.address, keys.length);
    }
    if (!this.bits) return void this.idsOf(lanes, length, true);
    keys.reserve(keys.length + length);
    keys.length = kernels.insertBits(
      this.bits,
      this.packSlots(lanes, length),
      length,
      keys.address,
      keys.length,
    );
  }

  /** Makes room for that many keys in all, if they are hashed. */
  expect(size: number): void {
    if (!this.hashed.entries) return;
    this.hashed.reserve(size);
    this.keys.reserve(size);
  }

  /** One lane of the keys from id `start` on. */
  unpack(lane: number, start: number, length: number): Address {
    const { base, bits, word, shift } = this.layout.places[lane];
    const { wide } = this.shapes[lane];
    const out = this.query.workspace.scratch.take(length, wide ? 8 : 4);
    const words = this.keys.address + start * this.keys.width + 8 * word;
    this.query.kernels.unpackLane(wide, words, this.keys.width, base, shift, bits, length, out);
    return out;
  }

  /** Gives the memory back. */
  free(): void {
    for (const index of [this.direct, this.bits]) this.query.workspace.heap.free(index);
    this.hashed.clear();
    this.keys.free();
  }

  private chooseIndex(rows: number): void {
    const { workspace, kernels } = this.query;
    const slots = 2 ** this.layout.totalBits;
    if (this.direct || !this.canAfford(this.layout.totalBits, rows)) return;
    this.hashed.clear();
    this.direct = workspace.heap.allocate(4 * slots);
    workspace.bytes.fill(0xff, this.direct, this.direct + 4 * slots);
    kernels.fillDirect(this.direct, this.keys.address, this.size);
  }

  /** The position of the Int32 lane that has all the bits, or -1. */
  private loneLane(): number {
    const { places, totalBits } = this.layout;
    return places.findIndex(({ bits }, i) => bits > 0 && bits === totalBits && !this.shapes[i].wide);
  }

  /** A lone lane is its own slots, less its base. */
  private ownSlots(lanes: readonly Lane[]): [slots: Address, base: number] | undefined {
    const only = this.loneLane();
    if (only < 0 || !lanes[only].values || lanes[only].validity) return undefined;
    return [lanes[only].values, Number(BigInt.asIntN(32, this.layout.places[only].base))];
  }

  private canAfford(slotBits: number, rows: number): boolean {
    const isSparse = 2 ** slotBits > DIRECT_SPARSENESS * Math.max(rows, this.size);
    return slotBits <= MOST_DIRECT_BITS && !isSparse && !this.query.settings.tuning.collideHashes;
  }

  private packSlots(lanes: readonly Lane[], length: number): Address {
    const slots = this.query.workspace.filled(length, 4, 0);
    this.layout.places.forEach(({ base, bits, shift }, i) => {
      const { values, validity } = lanes[i];
      if (bits > 0 && values)
        this.query.kernels.packIntoSlots(this.shapes[i].wide, values, validity, base, shift, length, slots);
    });
    return slots;
  }

  private packWords(lanes: readonly Lane[], length: number): Address {
    const { keyBytes, places } = this.layout;
    const rows = this.query.workspace.filled(length, keyBytes, 0);
    places.forEach(({ base, bits, word, shift }, i) => {
      const { values, validity } = lanes[i];
      if (bits === 0 || !values) return;
      this.query.kernels.packIntoWords(
        this.shapes[i].wide,
        values,
        validity,
        base,
        shift,
        length,
        rows + 8 * word,
        keyBytes,
      );
    });
    return rows;
  }
}
