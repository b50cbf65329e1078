import type { SortKey } from "../expr/nodes.js";
import { Storage } from "../kernels/codes.js";
import type { Address } from "../kernels/memory/heap.js";
import { complement, isFull } from "../kernels/vectors/masks.js";
import { storeInt32s } from "../kernels/vectors/store.js";
import {
  type AnyVector,
  type CodedVector,
  gather,
  sequence,
  storageOf,
  type Vector,
} from "../kernels/vectors/vector.js";
import { INT } from "../types/data-type.js";
import type { Query } from "./query.js";

/** What the radix sort needs for its histograms, at its deepest. */
export const COUNTS_BYTES = 64 << 10;

/** The way that one key sorts. */
export type Direction = Omit<SortKey, "value">;

/** Smallest first, with NULLs before them. */
export const ASCENDING: Direction = { descending: false, nullsFirst: true };

/** A UInt64 for each row that never sorts against its value. Different values may tie, and NULL ties with an extreme. */
export function leadingSortKeys(
  { workspace, kernels }: Query,
  vector: Vector,
  { descending, nullsFirst }: Direction,
): Address {
  const { values, validity, length } = vector;
  const [storage, keys] = [storageOf(vector.type), workspace.scratch.take(length, 8)];
  if (storage === Storage.Bytes || storage === Storage.Int128)
    kernels.coarseSortKeys({ storage, values, descending, count: length, keys });
  else if (storage === Storage.Float64) kernels.doubleSortKeys({ values, descending, count: length, keys });
  else
    kernels.sortKeys({
      storage,
      values,
      validity: 0,
      descending,
      order: sequence(workspace, length),
      count: length,
      keys,
    });
  if (validity)
    kernels.blend({
      width: 8,
      values: workspace.filled(2, 8, nullsFirst ? 0 : 0xff),
      step: 0,
      mask: complement(workspace, validity, length),
      count: length,
      out: keys,
    });
  return keys;
}

/** A stable order of rows, built up one key at a time. It lives in scratch memory. */
export class RowOrder {
  /** The Int32 row at each position. */
  readonly rows: Address;
  /** A mask of the positions that differ from the one before, in the keys so far. */
  readonly starts: Address;

  constructor(
    private readonly query: Query,
    readonly length: number,
    /** A mask of the rows that start a run. Rows never leave their run. */
    runs: Address = 0,
  ) {
    this.rows = sequence(query.workspace, length);
    this.starts = query.workspace.filled(length, 1, 0);
    if (runs) query.workspace.bytes.copyWithin(this.starts, runs, runs + length);
    query.workspace.bytes[this.starts] = 1;
  }

  /** Breaks the ties that remain by one more key. `key` is not called if there are none. */
  thenBy(key: () => AnyVector, direction: Direction = ASCENDING): this {
    const { workspace } = this.query;
    if (!isFull(workspace, this.starts, this.length))
      workspace.scratch.scoped(() => this.refine(key(), direction));
    return this;
  }

  /** As `thenBy`, by a UInt64 for each row. */
  thenByKeys(byRow: Address): this {
    const { rows, starts, length } = this;
    const { workspace, kernels } = this.query;
    workspace.scratch.scoped(() => {
      const [spare, counts] = [workspace.scratch.take(length, 12), workspace.scratch.take(COUNTS_BYTES, 1)];
      kernels.refineByKeys({
        keys: gather(workspace, 8, byRow, rows, length),
        order: rows,
        starts,
        count: length,
        spare,
        counts,
      });
    });
    return this;
  }

  /** For each row, how many different keys come before its own, as Int32s. */
  ranks(): Address {
    const ranks = this.query.workspace.scratch.take(this.length, 4);
    this.query.kernels.rankRows({ order: this.rows, starts: this.starts, count: this.length, ranks });
    return ranks;
  }

  /** The Int32 position of each row: the inverse of `rows`. */
  positions(): Address {
    const { workspace, kernels } = this.query;
    const positions = workspace.scratch.take(this.length, 4);
    workspace.scratch.scoped(() =>
      kernels.scatter({
        width: 4,
        values: sequence(workspace, this.length),
        rows: this.rows,
        count: this.length,
        out: positions,
      }),
    );
    return positions;
  }

  /** A copy of the order on the host. */
  toArray(): Int32Array {
    return storeInt32s(this.query.workspace, this.rows, this.length);
  }

  private refine(key: AnyVector, { descending, nullsFirst }: Direction): void {
    const { query, rows, starts, length } = this;
    const { kernels, workspace } = query;
    const ranksEntries = key.dictionary && key.dictionary.length > 0 && 2 * key.dictionary.length <= length;
    const { type, values, validity } = ranksEntries ? this.rankEntries(key) : query.comparable(key);
    const keys = workspace.scratch.take(length, 8);
    const [spare, counts] = [workspace.scratch.take(length, 12), workspace.scratch.take(COUNTS_BYTES, 1)];
    const split = (): void =>
      kernels.refineByKeys({ keys, order: rows, starts, count: length, spare, counts });
    if (!isFull(workspace, validity, length)) {
      kernels.sortKeys({
        storage: Storage.Bool,
        values: validity,
        validity: 0,
        descending: !nullsFirst,
        order: rows,
        count: length,
        keys,
      });
      split();
    }
    const storage = storageOf(type);
    if (storage === Storage.Bytes) {
      kernels.refineByBytes({
        views: values,
        validity,
        descending,
        keys,
        order: rows,
        starts,
        count: length,
        spare,
        counts,
      });
    } else if (storage === Storage.Int128) {
      for (const high of [true, false]) {
        kernels.halfSortKeys({ high, values, validity, descending, order: rows, count: length, keys });
        split();
      }
    } else {
      kernels.sortKeys({ storage, values, validity, descending, order: rows, count: length, keys });
      split();
    }
  }

  /** Sorts a dictionary once, so that its rows sort as integers. */
  private rankEntries({ type, length, codes, validity, dictionary }: CodedVector): Vector {
    const { query } = this;
    const entries = new RowOrder(query, dictionary.length).thenBy(() => query.load(type, dictionary));
    return {
      type: INT,
      length,
      validity,
      values: gather(query.workspace, 4, entries.ranks(), codes, length),
    };
  }
}
