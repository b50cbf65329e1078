// The build side of a hash join: its rows, an index from a key to an id, and the rows that have each id.
//
//     row   key        id   rows        The table is plain data, whose addresses are in the memory that it was built
//     0     70         0    1           in. Once built it is only read, but for `marks`, so any number of threads can
//     1     30    →    1    0, 2        probe it at once.
//     2     70
import type { Chunk } from "../../arrow/chunk.js";
import type { Field } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import type { Address, Region } from "../../kernels/memory/heap.js";
import { paddedSize } from "../../kernels/memory/scratch.js";
import { isEmpty, isFull, rowsWithId, selectionOf, without } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, sequence, sliceVector } from "../../kernels/vectors/vector.js";
import type { Batch } from "../batch.js";
import { KeptRows } from "../kept-rows.js";
import type { Range } from "../keys/key-layout.js";
import type { Query } from "../query.js";
import type { Task } from "../task.js";
import { type BandKeys, sortForBand } from "./bands.js";
import type { JoinIndex } from "./join-index.js";
import type { HashJoin } from "./join.js";
import {
  chooseEncoding,
  type EncodedKeys,
  encodedRange,
  KeyEncoder,
  type KeyEncoding,
  keyRange,
  sameKeys,
} from "./key-encoding.js";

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

/** A ranked index takes two bits for each key in its range. It may have this many for each row, or this many in all. */
const RANKED_KEYS_PER_ROW = 128;
const RANKED_KEYS_ANYWAY = 1 << 20;
const MOST_RANKED_KEYS = 2 ** 31;
const SLOT_BYTES = 12;
const GREATEST_LOAD = 0.6;

/** Builds one table, and owns its memory. */
export class JoinTableBuilder {
  private readonly region: Region = new Set();
  private readonly rows: KeptRows;

  constructor(
    private readonly query: Query,
    private readonly join: Pick<HashJoin, "build" | "nullSafe" | "band">,
    expectedRows: number,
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
    const ids = this.array(length, 4, 0xff);
    let encoding = chooseEncoding(vectors, ranges, nullSafe);
    let indexed = yield* this.index(encoding, vectors, ranges, ids);
    while (encoding.kind === "hashed" && !indexed.isUnique && (yield* this.hasCollision(vectors, ids))) {
      encoding = { ...encoding, seed: encoding.seed + 1 };
      indexed = yield* this.index(encoding, vectors, ranges, ids);
    }
    const { index, keyCount, isUnique } = indexed;
    const idCount = index.kind === "ranked" ? keyCount : length;
    const { offsets, members } = isUnique
      ? this.invert(ids, idCount, index)
      : yield* this.bucket(ids, idCount);
    const bandKeys =
      band && offsets
        ? sortForBand(query, rows, band, { ids, members }, () => this.array(length, 8, 0))
        : undefined;
    const columns = fields.map((field) => rows.column(field).contents());
    const marks = this.array(length, 1, 0);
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
  ): Task<{ index: JoinIndex; keyCount: number; isUnique: boolean }> {
    const { query } = this;
    const { workspace, kernels } = query;
    const { length } = this.rows;
    const encoder = new KeyEncoder(query, encoding);
    const eachStep = (work: (keys: EncodedKeys, start: number, count: number) => void): Task =>
      this.eachStep((start, count) => {
        const some = keys.map((key) => sliceVector(key, start, count));
        work(encoder.encode(some, count), start, count);
      });
    const range = encodedRange(encoding, ranges);
    const span = range ? Number(range.greatest - range.least) + 1 : Infinity;
    const mostKeys = Math.max(
      RANKED_KEYS_PER_ROW * length,
      Math.min(RANKED_KEYS_ANYWAY, 64 * query.settings.tuning.batchRows),
    );
    let index: JoinIndex;
    let [distinct, present] = [0, 0];
    const countPresent = (validity: Mask, count: number): void =>
      void (present += validity ? selectionOf(workspace, validity, count).count : count);
    if (span <= Math.min(mostKeys, MOST_RANKED_KEYS) && !query.settings.tuning.collideHashes) {
      const [least, cellCount] = [range!.least, Math.floor(span / 32) + 1];
      const cells = this.array(cellCount, 8, 0);
      yield* eachStep(({ wide, values, validity }, _, count) => {
        countPresent(validity, count);
        kernels.markRanked(cells, least, wide, values, validity, count);
      });
      distinct = kernels.countRanked(cells, cellCount);
      yield* eachStep(({ wide, values, validity }, start, count) =>
        kernels.idsInRanked(cells, least, wide, values, validity, count, ids + 4 * start),
      );
      index = { kind: "ranked", cells, least, span };
    } else {
      const slotBits = Math.max(6, Math.ceil(Math.log2(length / GREATEST_LOAD)));
      const [slots, filter] = [this.array(2 ** slotBits, SLOT_BYTES, 0), this.array(2 ** slotBits, 1, 0)];
      yield* eachStep(({ wide, values, validity }, start, count) => {
        countPresent(validity, count);
        distinct += kernels.insertHashed(
          slots,
          slotBits,
          filter,
          wide,
          values,
          validity,
          start,
          count,
          ids + 4 * start,
        );
      });
      index = { kind: "hashed", slots, slotBits, filter };
    }
    encoder.free();
    return { index, keyCount: distinct, isUnique: distinct === present };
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
  private invert(ids: Address, idCount: number, { kind }: JoinIndex): Pick<JoinTable, "offsets" | "members"> {
    const { workspace, kernels } = this.query;
    const { length } = this.rows;
    if (kind === "hashed") return { offsets: 0, members: 0 };
    const [rows, same] = [sequence(workspace, length), workspace.scratch.take(length, 1)];
    kernels.compareValues(Storage.Int32, false, false, ids, 1, rows, 1, length, same);
    if (isFull(workspace, same, length)) return { offsets: 0, members: 0 };
    const members = this.array(idCount, 4, 0xff);
    kernels.scatter(4, rows, ids, length, members);
    workspace.fill(0xff, members - 4, 4);
    return { offsets: 0, members };
  }

  /** The rows of each id. Those with no id come first, where no offset leads. */
  private *bucket(ids: Address, idCount: number): Task<Pick<JoinTable, "offsets" | "members">> {
    const { workspace, kernels } = this.query;
    const { length } = this.rows;
    const [offsets, members] = [this.array(idCount + 1, 4, 0), this.array(length, 4, 0xff)];
    kernels.groupOffsets(ids, length, idCount, offsets);
    yield;
    const cursors = workspace.filled(idCount + 1, 4, 0) + 4;
    workspace.move(offsets, 4 * idCount, cursors);
    kernels.bucketRows(ids, length, cursors, members);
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
  private array(count: number, width: number, byte: number): Address {
    const { workspace } = this.query;
    const size = 64 + paddedSize(count, width);
    const block = workspace.heap.inRegion(this.region, () => workspace.heap.allocate(size));
    workspace.fill(byte, block, size);
    return block + 64;
  }
}
