// A key column as integer components, which are equal exactly where the values are the same key. The first is a NULL flag.
//
//     values                                  the other components
//     booleans, integers, dates and times     the value itself
//     floating point                          an Int64 that is the same for both zeros, and for all NaNs
//     decimals of 128 bits                    the low word and the high word
//     text, bytes and nested values           the number that a `BytesTable` gives the value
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
import type { ComponentShape, Range } from "./key-layout.js";

/** One integer of each row's key. A row outside `validity` is packed as 0, and so is every row if `values` is 0. */
export interface Component {
  readonly values: Address;
  readonly validity: Mask;
  /** Set when it is known without looking at the values. */
  readonly range?: Range;
}

const NO_NULLS: Component = { values: 0, validity: 0, range: { least: 0n, greatest: 0n } };
const SOME_NULLS: Range = { least: 0n, greatest: 1n };

/** Turns one key column into components and back. */
export class KeyColumn {
  readonly shapes: readonly ComponentShape[];
  private readonly storage: Storage;
  private readonly bytes: BytesTable | undefined;

  constructor(
    private readonly query: Query,
    private readonly type: DataType,
  ) {
    const storage = (this.storage = storageOf(type));
    this.bytes = storage === Storage.Bytes ? new BytesTable(query) : undefined;
    const isInt64 = storage === Storage.Int64 || storage === Storage.Float64 || storage === Storage.Int128;
    const value = { isInt64, startsAtZero: this.bytes !== undefined, range: undefined };
    const nulls = { isInt64: false, startsAtZero: true, range: undefined };
    this.shapes = storage === Storage.Int128 ? [nulls, value, value] : [nulls, value];
  }

  /** How many different texts have a number. The unused entries of a dictionary are among them. */
  get textCount(): number {
    return this.bytes?.size ?? 0;
  }

  /** All the components. Unless `addsText`, text that is new gets -1, which is outside its range. */
  encode(vector: AnyVector, addsText: boolean): Component[] {
    const { length } = vector;
    const components = this.valueComponents(vector, addsText);
    return [this.nullFlags(components[0].validity, length), ...components];
  }

  /** The first component: 1 for each NULL, and 0 for each value. */
  nullFlags(validity: Mask, length: number): Component {
    if (!validity) return NO_NULLS;
    const values = this.widenMask(complement(this.query.workspace, validity, length), length);
    return { values, validity: 0, range: SOME_NULLS };
  }

  /** The components after the first. */
  valueComponents(vector: AnyVector, addsText: boolean): Component[] {
    const { query, bytes } = this;
    const validity = isFull(query.workspace, vector.validity, vector.length) ? 0 : vector.validity;
    if (!bytes) return this.integersOf(query.flat(vector)).map((values) => ({ values, validity }));
    const values = bytes.idsOf(vector, addsText);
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
    if (this.storage === Storage.Float64)
      kernels.componentToDoubles({ values: first, count: length, out: first });
    if (this.storage !== Storage.Int128) return { type, length, validity, values: first };
    const joined = newVector(workspace, type, length, validity);
    [first, second].forEach((half, i) =>
      kernels.copyWords({
        source: half,
        sourceStride: 8,
        count: length,
        out: joined.values + 8 * i,
        outStride: 16,
      }),
    );
    return joined;
  }

  /** Components that were unpacked, fit to be packed again. A NULL row unpacks to the base, so it is masked out. */
  asComponents([nulls, ...rest]: readonly Address[], length: number): Component[] {
    const validity = complement(this.query.workspace, this.narrowMask(nulls, length), length);
    return [{ values: nulls, validity: 0 }, ...rest.map((values) => ({ values, validity }))];
  }

  /** Gives the memory back. */
  free(): void {
    this.bytes?.free();
  }

  private integersOf({ values, length }: Vector): Address[] {
    const { workspace, kernels } = this.query;
    const made = (fill: (integers: Address) => void): Address => {
      const integers = workspace.scratch.take(length, 8);
      fill(integers);
      return integers;
    };
    switch (this.storage) {
      case Storage.Bool:
        return [this.widenMask(values, length)];
      case Storage.Float64:
        return [made((integers) => kernels.doublesToComponent({ values, count: length, out: integers }))];
      case Storage.Int128:
        return [0, 8].map((offset) =>
          made((integers) =>
            kernels.copyWords({
              source: values + offset,
              sourceStride: 16,
              count: length,
              out: integers,
              outStride: 8,
            }),
          ),
        );
      default:
        return [values];
    }
  }

  private widenMask(mask: Address, length: number): Address {
    const integers = this.query.workspace.scratch.take(length, 4);
    this.query.kernels.widen({ from: Narrow.Uint8, values: mask, count: length, out: integers });
    return integers;
  }

  private narrowMask(integers: Address, length: number): Address {
    const mask = this.query.workspace.scratch.take(length, 1);
    this.query.kernels.narrow({ to: Narrow.Uint8, values: integers, count: length, out: mask });
    return mask;
  }
}
