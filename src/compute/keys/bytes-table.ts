// Numbers the different values of a text, binary or nested column: 0, 1, 2 and so on, as they first appear.
// It takes the cheapest of four ways that the rows allow:
//
//     the rows                                     their ids are found
//     codes into a dictionary with no repeats,     by nothing: the codes are the ids. The dictionary is borrowed, and is
//       in a table that is still empty               indexed only if other rows come
//     codes into any other dictionary              once for each entry, and then gathered
//     values of up to 15 bytes                     in a `ShortIndex`, which compares 16 bytes at once
//     any values, once a longer one has come       in a `HashIndex`
//
// Invariants:
// - An id never changes, though the index that finds it may be rebuilt.
// - Unless a dictionary is borrowed, value `id` is `bytes` from `offsets[id]` up to `offsets[id + 1]`, and is indexed.
// - Every entry of a dictionary is numbered, whether a row uses it or not. So an id need not be any row's.
import type { BytesChunk, Chunk } from "../../arrow/layout/chunk.js";
import { sliceChunk } from "../../arrow/layout/slice.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { loadFlat } from "../../kernels/vectors/load.js";
import { checkedByteLength, storeInt32s } from "../../kernels/vectors/store.js";
import { type AnyVector, type CodedVector, gather, type Vector } from "../../kernels/vectors/vector.js";
import { BINARY, type DataType, isNested } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { HashIndex } from "./hash-index.js";
import { ShortIndex } from "./short-index.js";

const PROBED_ROWS = 4096;

/** The dictionaries that have been seen to repeat no entry. Their codes are ids as they are. */
export const distinctDictionaries = new WeakSet<Chunk>();

/** What is known of the last dictionary that was looked up. */
interface MappedDictionary {
  readonly dictionary: Chunk;
  /** If not, its new entries got -1, which stays right only while the table has this `size`. */
  readonly wasInserted: boolean;
  readonly size: number;
  /** Whether each entry's id is its own position. */
  readonly isIdentity: boolean;
}

/** The different values of a column, and the id of each. */
export class BytesTable {
  /** How many values have an id. */
  size = 0;
  /** The index, until the first value that is not short. */
  private short: ShortIndex | undefined;
  private readonly hashed: HashIndex;
  private readonly offsets: Growable;
  private readonly bytes: Growable;
  /** The id of each entry of the `mapped` dictionary. */
  private readonly entryIds: Growable;
  private mapped: MappedDictionary | undefined;
  /** What `values` last gave. Values are only added, so it is current if it has `size` rows. */
  private stored: BytesChunk | undefined;
  /** A distinct dictionary that stands for all the values, none of which is in the index yet. */
  private borrowed: { type: DataType; dictionary: BytesChunk } | undefined;

  constructor(private readonly query: Query) {
    this.short = query.settings.tuning.collideHashes ? undefined : new ShortIndex(query);
    this.hashed = new HashIndex(query);
    this.offsets = new Growable(query.workspace, 4);
    this.offsets.resize(1);
    this.bytes = new Growable(query.workspace, 1);
    this.entryIds = new Growable(query.workspace, 4);
  }

  /** The bytes of all the values. */
  get byteLength(): number {
    return this.bytes.length;
  }

  /** Each row's Int32 id. A new value is added if `insert`, and else gets -1. A NULL gets any id. */
  idsOf(vector: AnyVector, insert: boolean): Address {
    const { type, dictionary } = vector;
    if (insert && this.size === 0 && dictionary?.layout === "bytes" && distinctDictionaries.has(dictionary))
      [this.borrowed, this.stored, this.size] = [{ type, dictionary }, dictionary, dictionary.length];
    if (vector.dictionary && vector.dictionary === this.borrowed?.dictionary) return vector.codes;
    this.indexBorrowed();
    if (!vector.dictionary || isNested(type)) return this.probe(this.query.comparable(vector), insert);
    if (!this.isMapped(vector.dictionary, insert)) this.mapDictionary(vector, insert);
    if (this.mapped!.isIdentity) return vector.codes;
    return gather(this.query.workspace, 4, this.entryIds.address, vector.codes, vector.length);
  }

  /** The values, in the order of their ids. */
  values(): BytesChunk {
    const { workspace } = this.query;
    if (this.stored?.length === this.size) return this.stored;
    const offsets = storeInt32s(workspace, this.offsets.address, this.size + 1);
    const bytes = workspace.bytes.slice(this.bytes.address, this.bytes.end);
    return (this.stored = { layout: "bytes", length: this.size, validity: undefined, offsets, bytes });
  }

  /** Gives the memory back. */
  free(): void {
    this.short?.free();
    this.hashed.clear();
    for (const array of [this.offsets, this.bytes, this.entryIds]) array.free();
  }

  /** Whether `entryIds` still has the answer for a dictionary. */
  private isMapped(dictionary: Chunk, insert: boolean): boolean {
    const { mapped } = this;
    return (
      mapped?.dictionary === dictionary && (mapped.wasInserted || (!insert && mapped.size === this.size))
    );
  }

  /** Its entries are all different and are entered in order, so they keep their ids. */
  private indexBorrowed(): void {
    const { borrowed } = this;
    if (!borrowed) return;
    [this.borrowed, this.size] = [undefined, 0];
    this.mapDictionary(borrowed, true);
  }

  private mapDictionary(
    { type, dictionary }: Pick<CodedVector, "type" | "dictionary">,
    insert: boolean,
  ): void {
    const { workspace, settings } = this.query;
    const wasEmpty = this.size === 0;
    this.entryIds.length = 0;
    for (let start = 0; start < dictionary.length; start += settings.tuning.batchRows) {
      const slice = sliceChunk(
        dictionary,
        start,
        Math.min(settings.tuning.batchRows, dictionary.length - start),
      );
      workspace.scratch.scoped(() =>
        this.entryIds.append(this.probe(loadFlat(workspace, type, slice), insert), slice.length),
      );
    }
    const isIdentity = wasEmpty && this.size === dictionary.length;
    if (isIdentity && dictionary.layout === "bytes" && !dictionary.validity) {
      distinctDictionaries.add(dictionary);
      this.stored = dictionary;
    }
    this.mapped = { dictionary, wasInserted: insert, size: this.size, isIdentity };
  }

  /** A few thousand rows at a time, since the index must have room for them all to be new. */
  private probe({ values, validity, length }: Vector, insert: boolean): Address {
    const { scratch } = this.query.workspace;
    const ids = scratch.take(length, 4);
    for (let first = 0; first < length; first += PROBED_ROWS) {
      const rows = {
        values: values + 8 * first,
        validity: validity && validity + first,
        length: Math.min(PROBED_ROWS, length - first),
      };
      scratch.scoped(() => this.probeRows(rows, insert, ids + 4 * first));
    }
    return ids;
  }

  private probeRows({ values, validity, length }: Omit<Vector, "type">, insert: boolean, ids: Address): void {
    const { workspace, kernels } = this.query;
    const keys = workspace.scratch.take(length, 16);
    if (this.short && !kernels.shortKeys({ views: values, count: length, keys })) this.indexByHash();
    const { short, hashed, offsets, bytes, size } = this;
    (short ?? hashed).reserve(size + (insert ? length : 0));
    if (
      short &&
      kernels.findShortAtHome({
        slots: short.slots,
        slotBits: short.slotBits,
        known: short.known.address,
        keys,
        count: length,
        ids,
      })
    )
      return;
    if (insert) {
      const most = short ? 16 * length : kernels.totalViewLength({ views: values, validity, count: length });
      offsets.reserve(offsets.length + length);
      bytes.reserve(checkedByteLength(bytes.length + most));
    }
    const rest = {
      validity,
      count: length,
      offsets: offsets.address,
      bytes: bytes.address,
      size,
      insert,
      ids,
    };
    if (short) {
      const { slots, slotBits, known } = short;
      this.size = kernels.probeShort({ slots, slotBits, known: known.address, keys, ...rest });
      known.length = this.size;
    } else {
      const hashes = hashed.hashes(length, (out) =>
        kernels.hashViews({ views: values, count: length, hashes: out }),
      );
      const { entries, slotBits } = hashed;
      this.size = kernels.probeViews({ entries, slotBits, hashes, views: values, ...rest });
    }
    offsets.length = this.size + 1;
    bytes.length = workspace.view(Int32Array, offsets.end - 4, 1)[0];
  }

  /** Enters the values so far, in their order, into an index that takes any length. */
  private indexByHash(): void {
    const { query } = this;
    const known = this.values();
    this.short!.free();
    this.short = undefined;
    [this.size, this.offsets.length, this.bytes.length] = [0, 1, 0];
    query.workspace.scratch.scoped(() => this.probe(loadFlat(query.workspace, BINARY, known), true));
  }
}
