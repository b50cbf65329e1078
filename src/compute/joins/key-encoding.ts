// A join's index takes one integer for each row. The keys become one in the first of these ways that applies:
//
//   itself   a lone integer, date or time
//   packed   several of those, each less its least value on the build side, in 62 bits together. No keys at all pack to 0
//   hashed   anything else. Different keys may then have the same integer, so a match must be checked with `sameKeys`
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, complement, either } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, storageOf } from "../../kernels/vectors/vector.js";
import type { Range } from "../keys/key-layout.js";
import { measureRange } from "../keys/measure-range.js";
import { RowHasher } from "../keys/row-hasher.js";
import type { Query } from "../query.js";
import { compare } from "../scalars/comparison.js";

/** How keys become integers. It is plain data. */
export type KeyEncoding =
  | { readonly kind: "itself" }
  | { readonly kind: "packed"; readonly ranges: readonly Range[] }
  | { readonly kind: "hashed"; readonly seed: number; readonly matchesNull: readonly boolean[] };

/** An Int32 or, if `wide`, an Int64 for each row. A row outside `validity` matches nothing. */
export interface EncodedKeys {
  readonly wide: boolean;
  readonly values: Address;
  readonly validity: Mask;
}

const MOST_PACKED_BITS = 62;
const ONLY_ZERO: Range = { least: 0n, greatest: 0n };

function isInteger({ type }: AnyVector): boolean {
  return storageOf(type) === Storage.Int32 || storageOf(type) === Storage.Int64;
}

function bitsFor({ least, greatest }: Range): number {
  return least === greatest ? 0 : (greatest - least).toString(2).length;
}

function asIntegers(query: Query, key: AnyVector): EncodedKeys {
  const { type, values, validity } = query.flat(key);
  return { wide: storageOf(type) === Storage.Int64, values, validity };
}

/** The least and the greatest of a key's values, if it is an integer, a date or a time and has any. */
export function keyRange(query: Query, key: AnyVector): Range | undefined {
  return isInteger(key) ? measureRange(query, asIntegers(query, key), key.length) : undefined;
}

/** The encoding for the build side's keys, given their `keyRange`s. `nullSafe` says of each whether NULL equals NULL. */
export function chooseEncoding(
  keys: readonly AnyVector[],
  known: readonly (Range | undefined)[],
  nullSafe: readonly boolean[],
): KeyEncoding {
  const matchesNull = keys.map(({ validity }, i) => nullSafe[i] && validity !== 0);
  if (keys.every(isInteger) && !matchesNull.includes(true)) {
    if (keys.length === 1) return { kind: "itself" };
    const ranges = known.map((range) => range ?? ONLY_ZERO);
    if (ranges.reduce((bits, range) => bits + bitsFor(range), 0) <= MOST_PACKED_BITS)
      return { kind: "packed", ranges };
  }
  return { kind: "hashed", seed: 0, matchesNull };
}

/** Encodes the keys of batch after batch. */
export class KeyEncoder {
  private readonly hasher: RowHasher | undefined;

  constructor(
    private readonly query: Query,
    private readonly encoding: KeyEncoding,
  ) {
    this.hasher = encoding.kind === "hashed" ? new RowHasher(query, encoding.seed) : undefined;
  }

  encode(keys: readonly AnyVector[], length: number): EncodedKeys {
    const { query, encoding } = this;
    if (encoding.kind === "itself") return asIntegers(query, keys[0]);
    if (encoding.kind === "packed") return this.pack(keys, encoding.ranges, length);
    const validity = keys.reduce(
      (mask, key, i) => (encoding.matchesNull[i] ? mask : both(query.workspace, mask, key.validity, length)),
      0,
    );
    return { wide: true, values: this.hasher!.hash(keys, length), validity };
  }

  /** Gives the memory back. */
  free(): void {
    this.hasher?.free();
  }

  private pack(keys: readonly AnyVector[], ranges: readonly Range[], length: number): EncodedKeys {
    const { workspace, kernels } = this.query;
    const words = workspace.filled(length, 8, 0);
    let hasAll: Mask = 0;
    let shift = 0;
    // The first key takes the top bits, so that rows which are sorted by their keys stay sorted.
    for (let i = keys.length - 1; i >= 0; i--) {
      const { wide, values, validity } = asIntegers(this.query, keys[i]);
      const { least, greatest } = ranges[i];
      kernels.packJoinKey({ wide, values, least, greatest, shift, count: length, words });
      hasAll = both(workspace, hasAll, validity, length);
      shift += bitsFor(ranges[i]);
    }
    return { wide: true, values: words, validity: hasAll };
  }
}

/** The mask of the rows in which two lists of keys are equal, or both NULL. */
export function sameKeys(
  query: Query,
  some: readonly AnyVector[],
  others: readonly AnyVector[],
  length: number,
): Mask {
  const { workspace } = query;
  return some.reduce((same: Mask, a, i) => {
    const b = others[i];
    const equal = both(
      workspace,
      compare(query, "equal", a, b),
      both(workspace, a.validity, b.validity, length),
      length,
    );
    const bothNull = complement(workspace, either(workspace, a.validity, b.validity, length), length);
    return both(workspace, same, either(workspace, equal, bothNull, length), length);
  }, 0);
}

/** A range that holds every encoded key of the build side, unless they are hashed. */
export function encodedRange(
  encoding: KeyEncoding,
  known: readonly (Range | undefined)[],
): Range | undefined {
  if (encoding.kind === "hashed") return undefined;
  if (encoding.kind === "itself") return known[0] ?? ONLY_ZERO;
  const greatest = encoding.ranges.reduce(
    (word, range) => (word << BigInt(bitsFor(range))) + range.greatest - range.least,
    0n,
  );
  return { least: 0n, greatest };
}

/** Encoded keys from a row on. */
export function keysFrom({ wide, values, validity }: EncodedKeys, start: number): EncodedKeys {
  return { wide, values: values + (wide ? 8 : 4) * start, validity: validity && validity + start };
}
