import { Narrow, Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { complement, isFull } from "../../kernels/vectors/masks.js";
import {
  type AnyVector,
  type Mask,
  newVector,
  storageOf,
  type Vector,
} from "../../kernels/vectors/vector.js";
import { type DataType, isNested } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { BytesTable } from "./bytes-table.js";
import type { LaneShape, Range } from "./key-layout.js";

/** One integer for each row. Rows outside `validity` do not count; with no `values`, none does. */
export interface Lane {
  readonly values: Address;
  readonly validity: Mask;
  /** Set when it is known without looking at the values. */
  readonly range?: Range;
}

const NO_NULLS: Lane = { values: 0, validity: 0, range: { least: 0n, greatest: 0n } };
const SOME_NULLS: Range = { least: 0n, greatest: 1n };

/** Turns one key column into integer lanes and back. The first lane says which rows are NULL. */
export class KeyColumn {
  readonly shapes: readonly LaneShape[];
  private readonly storage: Storage;
  private readonly bytes: BytesTable | undefined;

  constructor(
    private readonly query: Query,
    private readonly type: DataType,
  ) {
    const storage = (this.storage = storageOf(type));
    this.bytes = storage === Storage.Bytes ? new BytesTable(query) : undefined;
    const wide = storage === Storage.Int64 || storage === Storage.Float64 || storage === Storage.Int128;
    const value = { wide, dense: this.bytes !== undefined, range: undefined };
    const nulls = { wide: false, dense: true, range: undefined };
    this.shapes = storage === Storage.Int128 ? [nulls, value, value] : [nulls, value];
  }

  /** How many different texts have a number. The unused entries of a dictionary are among them. */
  get numbered(): number {
    return this.bytes?.size ?? 0;
  }

  /** The column's lanes. Unless `insert`, text that is new gets a value outside its lane's range. */
  encode(vector: AnyVector, insert: boolean): Lane[] {
    const { length } = vector;
    const lanes = this.valueLanes(vector, insert);
    return [this.nullLane(lanes[0].validity, length), ...lanes];
  }

  /** The lane that says which rows are NULL. */
  nullLane(validity: Mask, length: number): Lane {
    if (!validity) return NO_NULLS;
    const values = this.widenMask(complement(this.query.workspace, validity, length), length);
    return { values, validity: 0, range: SOME_NULLS };
  }

  /** The other lanes. */
  valueLanes(vector: AnyVector, insert: boolean): Lane[] {
    const { query, bytes } = this;
    const validity = isFull(query.workspace, vector.validity, vector.length) ? 0 : vector.validity;
    if (!bytes) return this.numberLanes(query.flat(vector)).map((values) => ({ values, validity }));
    const values = bytes.idsOf(vector, insert);
    return [{ values, validity, range: { least: 0n, greatest: BigInt(Math.max(0, bytes.size - 1)) } }];
  }

  /** The inverse of `encode`. `mayBeNull` is false if no NULL was ever met. */
  decode([nulls, first, second]: readonly Address[], length: number, mayBeNull: boolean): AnyVector {
    const { type, query } = this;
    const { workspace, kernels } = query;
    const validity = mayBeNull ? complement(workspace, this.narrowMask(nulls, length), length) : 0;
    if (this.bytes) {
      const coded = { type, length, validity, codes: first, dictionary: this.bytes.values() };
      // The entries of a nested key are its encoded bytes, which are not a dictionary of its type.
      return isNested(type) ? query.flat(coded) : coded;
    }
    if (this.storage === Storage.Bool)
      return { type, length, validity, values: this.narrowMask(first, length) };
    if (this.storage === Storage.Float64) kernels.laneToDoubles(first, length, first);
    if (this.storage !== Storage.Int128) return { type, length, validity, values: first };
    const joined = newVector(workspace, type, length, validity);
    [first, second].forEach((half, i) => kernels.copyWords(half, 8, length, joined.values + 8 * i, 16));
    return joined;
  }

  /** Lanes that were unpacked, fit to be packed again: the values of NULL rows do not count. */
  relane([nulls, ...rest]: readonly Address[], length: number): Lane[] {
    const validity = complement(this.query.workspace, this.narrowMask(nulls, length), length);
    return [{ values: nulls, validity: 0 }, ...rest.map((values) => ({ values, validity }))];
  }

  /** Gives the memory back. */
  free(): void {
    this.bytes?.free();
  }

  private numberLanes({ values, length }: Vector): Address[] {
    const { workspace, kernels } = this.query;
    const made = (fill: (lane: Address) => void): Address => {
      const lane = workspace.scratch.take(length, 8);
      fill(lane);
      return lane;
    };
    switch (this.storage) {
      case Storage.Bool:
        return [this.widenMask(values, length)];
      case Storage.Float64:
        return [made((lane) => kernels.doublesToLane(values, length, lane))];
      case Storage.Int128:
        return [0, 8].map((offset) =>
          made((lane) => kernels.copyWords(values + offset, 16, length, lane, 8)),
        );
      default:
        return [values];
    }
  }

  private widenMask(mask: Address, length: number): Address {
    const lane = this.query.workspace.scratch.take(length, 4);
    this.query.kernels.widen(Narrow.Uint8, mask, length, lane);
    return lane;
  }

  private narrowMask(lane: Address, length: number): Address {
    const mask = this.query.workspace.scratch.take(length, 1);
    this.query.kernels.narrow(Narrow.Uint8, lane, length, mask);
    return mask;
  }
}
