// The packed keys of one layout, in the order of their ids, and an index that finds a key among them. There are three:
//
//     index          used when                              a packed key is
//     bit set        it has few bits, and no id is wanted   the position of one bit
//     direct array   it has few bits                        the position of its id, or of -1
//     hash table     otherwise                              hashed, and compared with the stored keys
//
// "Few" grows with the number of keys and rows, so that a large array is never cleared for a handful. A table may thus
// start hashed and change once, rebuilding its index from the stored keys. It never changes back.
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { gather } from "../../kernels/vectors/vector.js";
import type { Query } from "../query.js";
import { HashIndex } from "./hash-index.js";
import type { Component } from "./key-column.js";
import type { ComponentShape, KeyLayout } from "./key-layout.js";

/** A direct array may have this many slots for each key that it holds or row that it is given. */
const DIRECT_SPARSENESS = 16;
const MOST_DIRECT_BITS = 25;
/** Where a slot is one bit and not an id, there is room for 2^5 times as many. */
const BITS_FOR_ID = 5;

/** Numbers packed keys. The layout must cover every component that it is given. */
export class PackedKeys {
  private readonly keys: Growable;
  /** Empty once either of the others exists. */
  private readonly hashed: HashIndex;
  private directArray: Address = 0;
  private bitSet: Address = 0;

  constructor(
    private readonly query: Query,
    private readonly shapes: readonly ComponentShape[],
    readonly layout: KeyLayout,
    /** How many keys are sure to come. */
    private readonly expectedSize: number = 0,
  ) {
    this.keys = new Growable(query.workspace, layout.keyBytes);
    this.hashed = new HashIndex(query);
  }

  /** How many different keys there are. */
  get size(): number {
    return this.keys.length;
  }

  /** Whether keys are found by position. Entering them all again is then cheap. */
  get isDirect(): boolean {
    return this.directArray !== 0 && this.bitSet === 0;
  }

  /** Each row's Int32 id, adding the keys that are new. */
  insert(components: readonly Component[], length: number): Address {
    const { workspace, kernels } = this.query;
    const { keys } = this;
    const direct = this.directArrayFor(length);
    keys.reserve(keys.length + length);
    if (!direct) return this.probeHashed(components, length, true);
    const ids = workspace.scratch.take(length, 4);
    const [slots, base] = this.slotsWithoutPacking(components) ?? [this.packSlots(components, length), 0];
    keys.length = kernels.insertDirect({
      index: direct,
      slots,
      base,
      count: length,
      keys: keys.address,
      size: keys.length,
      ids,
    });
    return ids;
  }

  /** Each row's Int32 id, or -1 if its key is not here. */
  find(components: readonly Component[], length: number): Address {
    const direct = this.directArrayFor(length);
    if (!direct) return this.probeHashed(components, length, false);
    return gather(this.query.workspace, 4, direct, this.packSlots(components, length), length);
  }

  /** Adds the keys that are new. Once this is used, `insert` and `find` must not be. */
  add(components: readonly Component[], length: number): void {
    const { keys } = this;
    const bitSet = this.bitSetFor(length);
    if (!bitSet) return void this.insert(components, length);
    keys.reserve(keys.length + length);
    const slots = this.packSlots(components, length);
    keys.length = this.query.kernels.insertBits({
      bits: bitSet,
      slots,
      count: length,
      keys: keys.address,
      size: keys.length,
    });
  }

  /** One component of the keys from id `start` on. */
  unpack(component: number, start: number, length: number): Address {
    const { base, bits, word, shift } = this.layout.places[component];
    const { isInt64 } = this.shapes[component];
    const out = this.query.workspace.scratch.take(length, isInt64 ? 8 : 4);
    const words = this.keys.address + start * this.keys.width + 8 * word;
    this.query.kernels.unpackComponent({
      wide: isInt64,
      words,
      keyBytes: this.keys.width,
      base,
      shift,
      bits,
      count: length,
      out,
    });
    return out;
  }

  /** Gives the memory back. */
  free(): void {
    for (const index of [this.directArray, this.bitSet]) this.query.workspace.heap.free(index);
    this.hashed.clear();
    this.keys.free();
  }

  /** The direct array, which is made if it is now worth having. Otherwise 0. */
  private directArrayFor(rows: number): Address {
    const { totalBits } = this.layout;
    if (this.directArray || !this.canAfford(totalBits, rows)) return this.directArray;
    this.directArray = this.replaceHashTable(4 * 2 ** totalBits, 0xff);
    this.query.kernels.fillDirect({ index: this.directArray, keys: this.keys.address, size: this.size });
    return this.directArray;
  }

  /** The same for the bit set. */
  private bitSetFor(rows: number): Address {
    const { totalBits } = this.layout;
    if (this.bitSet || !this.canAfford(totalBits - BITS_FOR_ID, rows)) return this.bitSet;
    this.bitSet = this.replaceHashTable(Math.max(4, 2 ** totalBits / 8), 0);
    this.query.kernels.fillBits({ bits: this.bitSet, keys: this.keys.address, size: this.size });
    return this.bitSet;
  }

  private canAfford(slotBits: number, rows: number): boolean {
    const isSparse = 2 ** slotBits > DIRECT_SPARSENESS * Math.max(rows, this.size, this.expectedSize);
    return slotBits <= MOST_DIRECT_BITS && !isSparse && !this.query.settings.tuning.collideHashes;
  }

  /** Memory for another index, with every byte set to what means "empty" there. */
  private replaceHashTable(bytes: number, empty: number): Address {
    const { workspace } = this.query;
    this.hashed.clear();
    const index = workspace.heap.allocate(bytes);
    workspace.bytes.fill(empty, index, index + bytes);
    return index;
  }

  private probeHashed(components: readonly Component[], length: number, insert: boolean): Address {
    const { workspace, kernels } = this.query;
    const { keys, hashed } = this;
    const ids = workspace.scratch.take(length, 4);
    hashed.reserve(keys.length + (insert ? length : 0));
    const rows = this.packWords(components, length);
    const hashes = hashed.hashes(length, (out) =>
      kernels.hashKeys({ keys: rows, keyBytes: keys.width, count: length, hashes: out }),
    );
    keys.length = kernels.probeKeys({
      entries: hashed.entries,
      slotBits: hashed.slotBits,
      hashes,
      rows,
      keyBytes: keys.width,
      count: length,
      keys: keys.address,
      size: keys.length,
      insert,
      ids,
    });
    return ids;
  }

  /** If one Int32 component has all the bits and no NULL, a row's slot is just its value minus the base. */
  private slotsWithoutPacking(components: readonly Component[]): [values: Address, base: number] | undefined {
    const { places, totalBits } = this.layout;
    const only = places.findIndex(({ bits }, i) => bits > 0 && bits === totalBits && !this.shapes[i].isInt64);
    if (only < 0 || !components[only].values || components[only].validity) return undefined;
    return [components[only].values, Number(BigInt.asIntN(32, places[only].base))];
  }

  /** Each row's packed key as an Int32, for a direct array or a bit set. */
  private packSlots(components: readonly Component[], length: number): Address {
    const { workspace, kernels } = this.query;
    const slots = workspace.filled(length, 4, 0);
    this.layout.places.forEach(({ base, bits, shift }, i) => {
      const { values, validity } = components[i];
      if (bits > 0 && values)
        kernels.packIntoSlots({
          wide: this.shapes[i].isInt64,
          values,
          validity,
          base,
          shift,
          count: length,
          slots,
        });
    });
    return slots;
  }

  /** Each row's packed key as whole words, for the hash table. */
  private packWords(components: readonly Component[], length: number): Address {
    const { workspace, kernels } = this.query;
    const { keyBytes, places } = this.layout;
    const rows = workspace.filled(length, keyBytes, 0);
    places.forEach(({ base, bits, word, shift }, i) => {
      const { values, validity } = components[i];
      const { isInt64 } = this.shapes[i];
      if (bits > 0 && values)
        kernels.packIntoWords({
          wide: isInt64,
          values,
          validity,
          base,
          shift,
          count: length,
          words: rows + 8 * word,
          keyBytes,
        });
    });
    return rows;
  }
}
