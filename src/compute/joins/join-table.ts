// The build side of a hash join: its rows, an index from a key to an id, and the rows that have each id.
//
//     row   key        id   rows        The table is plain data, whose addresses are in the memory that it was built
//     0     70         0    1           in. Once built it is only read, but for `marks`, so any number of threads can
//     1     30    →    1    0, 2        probe it at once.
//     2     70
import type { Chunk } from "../../arrow/layout/chunk.js";
import type { Field } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import type { Address, Region } from "../../kernels/memory/heap.js";
import { paddedSize } from "../../kernels/memory/scratch.js";
import { isEmpty, isFull, onlyIds, rowsWithId, selectionOf, without } from "../../kernels/vectors/masks.js";
import { type AnyVector, sequence, sliceVector } from "../../kernels/vectors/vector.js";
import type { Batch } from "../batch.js";
import { KeptRows } from "../kept-rows.js";
import type { Range } from "../keys/key-layout.js";
import type { Query } from "../query.js";
import { runThrough, type Task } from "../task.js";
import { type BandKeys, sortForBand } from "./bands.js";
import type { HashedIndex, JoinIndex } from "./join-index.js";
import type { HashJoin } from "./join.js";
import {
  chooseEncoding,
  type EncodedKeys,
  encodedRange,
  KeyEncoder,
  type KeyEncoding,
  keyRange,
  keysFrom,
  sameKeys,
} from "./key-encoding.js";
import { enterSetAside, type IndexHelp, SET_ASIDE_WORDS } from "./parallel-index.js";

/** A finished table. */
export interface JoinTable {
  readonly length: number;
  readonly fields: readonly Field[];
  /** Each field's values. Row -1 holds zeros. */
  readonly columns: readonly (AnyVector | Chunk)[];
  readonly keys: readonly Field[];
  /** The range of each key that is an integer, a date or a time. */
  readonly ranges: readonly (Range | undefined)[];
  /** How many different keys it has. */
  readonly keyCount: number;
  readonly encoding: KeyEncoding;
  readonly index: JoinIndex;
  /** The Int32 id of each row, or -1 if its key matches nothing. */
  readonly ids: Address;
  /** Id `i` has the `members` from `offsets[i]` up to `offsets[i + 1]`. With 0, no two rows have one key, and it has member `i`. */
  readonly offsets: Address;
  /** Int32 rows, with -1 at position -1. With 0, each position is its own row. */
  readonly members: Address;
  readonly bandKeys: BandKeys | undefined;
  /** A byte for each id or row, for a probe to set. The one at -1 stays clear. */
  readonly marks: Address;
}

/** An index, and what it found of the keys. */
interface Indexed {
  readonly index: JoinIndex;
  readonly keyCount: number;
  readonly isUnique: boolean;
}

/** A ranked index takes two bits for each key in its range. It may have this many for each row, and a small table more. */
const RANKED_KEYS_PER_ROW = 128;
/** Clearing the bits of this many keys costs less than hashing one row that is looked up, while they stay in cache. */
const RANKED_KEYS_PER_PROBE = 8;
const MOST_CACHED_KEYS = 2 ** 23;
const MOST_RANKED_KEYS = 2 ** 31;
const SLOT_BYTES = 12;
const GREATEST_LOAD = 0.6;
/** Fresh pages are slow to touch, so a large array is filled this much at a time, with pauses. */
const FILLED_BYTES = 1 << 22;

/** Builds one table, and owns its memory. */
export class JoinTableBuilder {
  private readonly region: Region = new Set();
  private readonly rows: KeptRows;

  constructor(
    private readonly query: Query,
    private readonly join: Pick<HashJoin, "build" | "nullSafe" | "band">,
    expectedRows: number,
    /** About how many rows will be looked up. */
    private readonly probeRows: number = 0,
    private readonly help?: IndexHelp,
  ) {
    this.rows = new KeptRows(query, join.build.fields, expectedRows);
  }

  /** Adds rows. */
  add(batch: Batch): void {
    this.rows.append(batch);
  }

  /** Indexes the rows. */
  *finish(): Task<JoinTable> {
    const { query, rows } = this;
    const { scratch } = query.workspace;
    const { length, fields } = rows;
    const {
      build: { keys },
      nullSafe,
      band,
    } = this.join;
    const mark = scratch.mark();
    const vectors = keys.map((key) => rows.column(key).all());
    const ranges = vectors.map((vector) => keyRange(query, vector));
    const ids = yield* this.array(length, 4, 0xff);
    let encoding = chooseEncoding(vectors, ranges, nullSafe);
    let indexed = yield* this.index(encoding, vectors, ranges, ids);
    while (encoding.kind === "hashed" && !indexed.isUnique && (yield* this.hasCollision(vectors, ids))) {
      encoding = { ...encoding, seed: encoding.seed + 1 };
      indexed = yield* this.index(encoding, vectors, ranges, ids);
    }
    const { index, keyCount, isUnique } = indexed;
    const idCount = index.kind === "ranked" ? keyCount : length;
    const { offsets, members } = isUnique
      ? yield* this.invert(ids, idCount, index)
      : yield* this.bucket(ids, idCount);
    const bandKeys =
      band && offsets
        ? sortForBand(query, rows, band, { ids, members }, () => runThrough(this.array(length, 8, 0)))
        : undefined;
    const columns = fields.map((field) => rows.column(field).contents());
    const marks = yield* this.array(length, 1, 0);
    scratch.release(mark);
    return {
      length,
      fields,
      columns,
      keys,
      ranges,
      keyCount,
      encoding,
      index,
      ids,
      offsets,
      members,
      bandKeys,
      marks,
    };
  }

  /** How much memory the table takes. */
  get bytes(): number {
    return this.rows.bytes + this.query.workspace.heap.sizeOf(this.region);
  }

  /** Gives the memory back. */
  free(): void {
    this.rows.free();
    this.query.workspace.heap.freeRegion(this.region);
  }

  private *index(
    encoding: KeyEncoding,
    keys: readonly AnyVector[],
    ranges: JoinTable["ranges"],
    ids: Address,
  ): Task<Indexed> {
    const { query } = this;
    const { length } = this.rows;
    const { batchRows, collideHashes } = query.settings.tuning;
    const encoder = new KeyEncoder(query, encoding);
    const encoded = encoder.encode(keys, length);
    encoder.free();
    yield;
    const present = encoded.validity
      ? query.workspace.scratch.scoped(() => selectionOf(query.workspace, encoded.validity, length).count)
      : length;
    const range = encodedRange(encoding, ranges);
    const span = range && !collideHashes ? Number(range.greatest - range.least) + 1 : Infinity;
    const mostKeys = Math.max(
      RANKED_KEYS_PER_ROW * Math.max(length, Math.min(batchRows, 64 * length)),
      Math.min(RANKED_KEYS_PER_PROBE * this.probeRows, MOST_CACHED_KEYS),
    );
    const { index, keyCount } =
      span <= Math.min(mostKeys, MOST_RANKED_KEYS)
        ? yield* this.rankedIndex(encoded, range!.least, span, ids)
        : yield* this.hashedIndex(encoded, present, ids);
    return { index, keyCount, isUnique: keyCount === present };
  }

  private *rankedIndex(
    keys: EncodedKeys,
    least: bigint,
    span: number,
    ids: Address,
  ): Task<Omit<Indexed, "isUnique">> {
    const { kernels } = this.query;
    const cellCount = Math.floor(span / 32) + 1;
    const cells = yield* this.array(cellCount, 8, 0);
    yield* this.eachStep((start, count) => {
      const { wide, values, validity } = keysFrom(keys, start);
      kernels.markRanked({ cells, least, wide, keys: values, validity, count });
    });
    const keyCount = kernels.countRanked({ cells, count: cellCount });
    yield* this.eachStep((start, count) => {
      const { wide, values, validity } = keysFrom(keys, start);
      kernels.idsInRanked({ cells, least, wide, keys: values, validity, count, ids: ids + 4 * start });
    });
    return { index: { kind: "ranked", cells, least, span }, keyCount };
  }

  private *hashedIndex(keys: EncodedKeys, present: number, ids: Address): Task<Omit<Indexed, "isUnique">> {
    const { query, help } = this;
    const { workspace, kernels } = query;
    const { length } = this.rows;
    let [index, keyCount] = [yield* this.emptySlots(), 0];
    if (help) {
      const { stretchBits } = help;
      const filling = {
        index,
        keys,
        length,
        stretchBits,
        setAside: yield* this.array(SET_ASIDE_WORDS << stretchBits, 4, 0),
      };
      const added = yield* help.fill(filling);
      const late = added === undefined ? undefined : enterSetAside(query, filling);
      if (late === undefined) index = yield* this.emptySlots();
      else keyCount = added! + late;
    }
    // Where no key repeats, each row is its own id. Otherwise one pass finds the ids, and enters what is missing.
    if (keyCount === present)
      yield* this.eachStep((start, count) => {
        const own = onlyIds(
          workspace,
          sequence(workspace, count, start),
          keysFrom(keys, start).validity,
          count,
        );
        workspace.move(own, 4 * count, ids + 4 * start);
      });
    else {
      yield* this.eachStep((start, count) => {
        const { wide, values, validity } = keysFrom(keys, start);
        keyCount += kernels.insertHashed({
          slots: index.slots,
          slotBits: index.slotBits,
          filter: index.filter,
          wide,
          keys: values,
          validity,
          first: start,
          count,
          ids: ids + 4 * start,
        });
      });
    }
    return { index, keyCount };
  }

  private *emptySlots(): Task<HashedIndex> {
    const slotBits = Math.max(6, Math.ceil(Math.log2(this.rows.length / GREATEST_LOAD)));
    const slots = yield* this.array(2 ** slotBits, SLOT_BYTES, 0);
    const filter = yield* this.array(2 ** slotBits, 1, 0);
    return { kind: "hashed", slots, slotBits, filter };
  }

  /** Whether two different keys have one hash. In a hashed index, an id is the first row that has it. */
  private *hasCollision(keys: readonly AnyVector[], ids: Address): Task<boolean> {
    const { query } = this;
    const { workspace } = query;
    let collides = false;
    yield* this.eachStep((start, count) => {
      const firsts = ids + 4 * start;
      const own = keys.map((key) => sliceVector(key, start, count));
      const theirs = this.join.build.keys.map((key) => this.rows.column(key).vector(firsts, count, true));
      const differ = without(
        workspace,
        rowsWithId(workspace, firsts, count),
        sameKeys(query, own, theirs, count),
        count,
      );
      collides ||= !isEmpty(workspace, differ, count);
    });
    return collides;
  }

  /** The one row of each id. */
  private *invert(
    ids: Address,
    idCount: number,
    { kind }: JoinIndex,
  ): Task<Pick<JoinTable, "offsets" | "members">> {
    const { workspace, kernels } = this.query;
    if (kind === "hashed") return { offsets: 0, members: 0 };
    let isInOrder = true;
    yield* this.eachStep((start, count) => {
      if (!isInOrder) return;
      const [rows, same] = [sequence(workspace, count, start), workspace.scratch.take(count, 1)];
      kernels.compareValues({
        storage: Storage.Int32,
        less: false,
        negated: false,
        a: ids + 4 * start,
        stepA: 1,
        b: rows,
        stepB: 1,
        count,
        out: same,
      });
      isInOrder = isFull(workspace, same, count);
    });
    if (isInOrder) return { offsets: 0, members: 0 };
    const members = yield* this.array(idCount, 4, 0xff);
    yield* this.eachStep((start, count) =>
      kernels.scatter({
        width: 4,
        values: sequence(workspace, count, start),
        rows: ids + 4 * start,
        count,
        out: members,
      }),
    );
    workspace.fill(0xff, members - 4, 4);
    return { offsets: 0, members };
  }

  /** The rows of each id. Those with no id come first, where no offset leads. */
  private *bucket(ids: Address, idCount: number): Task<Pick<JoinTable, "offsets" | "members">> {
    const { workspace, kernels } = this.query;
    const { length } = this.rows;
    const [offsets, members] = [yield* this.array(idCount + 1, 4, 0), yield* this.array(length, 4, 0xff)];
    kernels.groupOffsets({ owners: ids, count: length, groupCount: idCount, offsets });
    yield;
    const cursors = workspace.filled(idCount + 1, 4, 0) + 4;
    workspace.move(offsets, 4 * idCount, cursors);
    kernels.bucketRows({ ids, count: length, cursors, members });
    return { offsets, members };
  }

  private *eachStep(work: (start: number, count: number) => void): Task {
    const { workspace, settings } = this.query;
    const { length } = this.rows;
    for (let start = 0; start < length; start += settings.tuning.batchRows) {
      workspace.scratch.scoped(() => work(start, Math.min(settings.tuning.batchRows, length - start)));
      yield;
    }
  }

  /** An array with every byte set, that of a spare item at -1 too. */
  private *array(count: number, width: number, byte: number): Task<Address> {
    const { workspace } = this.query;
    const size = 64 + paddedSize(count, width);
    const block = workspace.heap.inRegion(this.region, () => workspace.heap.allocate(size));
    for (let start = 0; start < size; start += FILLED_BYTES) {
      if (start > 0) yield;
      workspace.fill(byte, block + start, Math.min(FILLED_BYTES, size - start));
    }
    return block + 64;
  }
}
