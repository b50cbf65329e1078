// Dividing rows by their values. Each row gets an unsigned number, and a share is a range of those. A thread reads every row
// and keeps its own, so nothing is written out in between, and the shares need no merging.
import type { Chunk } from "../../arrow/chunk.js";
import type { Bound } from "../../expr/bound.js";
import { Narrow, Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { loadFlat } from "../../kernels/vectors/load.js";
import { onlyIds, selectionOf } from "../../kernels/vectors/masks.js";
import {
  type AnyVector,
  gather,
  newVector,
  storageOf,
  type Vector,
  widthOf,
} from "../../kernels/vectors/vector.js";
import { BOOLEAN, INT, isNested } from "../../types/data-type.js";
import { type Batch, selectRows } from "../../compute/batch.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { type Direction, leadingSortKeys } from "../../compute/row-order.js";
import { compile } from "../../compute/scalars/compile.js";

/** What rows are divided by: 32 bits made of some values, or with `order`, 64 that sort as one value does. */
export interface Division {
  readonly values: readonly Bound[];
  readonly order?: Direction;
}

/** The rows of a division whose numbers lie in a range. */
export interface Share extends Division {
  readonly least: bigint;
  readonly greatest: bigint;
  /** About how many of the rows those are. */
  readonly fraction: number;
}

/** The numbers of some rows, in order. */
export type Sample = Uint32Array | BigUint64Array;

/** Gives the number of each row of a batch. A lone integer is its own, since the ranges are fitted to the data. */
export function divider(query: Query, { values, order }: Division): (batch: Batch) => Address {
  const { workspace, kernels } = query;
  const evaluators = values.map((value) => compile(value, query));
  if (order) return (batch) => leadingSortKeys(query, query.comparable(evaluators[0](batch, 0)), order);
  const narrowers = values.map(({ type }) =>
    storageOf(type) === Storage.Bytes ? textHasher(query) : numberFolder(query),
  );
  return (batch) =>
    evaluators
      .map((evaluate, i) => narrowers[i](evaluate(batch, 0)))
      .map(({ values, validity, length }) => onlyIds(workspace, values, validity, length))
      .reduce((hashes, more) => {
        const out = workspace.scratch.take(batch.length, 4);
        kernels.mixIntoHashes(hashes, more, batch.length, out);
        return out;
      });
}

/** Turns values of a fixed width into Int32s. Those that are one key get one. */
function numberFolder(query: Query): (vector: AnyVector) => Vector {
  const { workspace, kernels } = query;
  return (given) => {
    const vector = query.flat(given);
    const { values, length, type } = vector;
    if (storageOf(type) === Storage.Int32) return vector;
    const out = workspace.scratch.take(length, 8);
    if (storageOf(type) === Storage.Bool) kernels.widen(Narrow.Uint8, values, length, out);
    else if (storageOf(type) !== Storage.Float64) kernels.foldWords(values, widthOf(type) / 8, length, out);
    else {
      kernels.doublesToLane(values, length, out);
      kernels.foldWords(out, 1, length, out);
    }
    return { ...vector, type: INT, values: out };
  };
}

/** Turns text into Int32 hashes. A dictionary's entries are hashed once. */
function textHasher(query: Query): (vector: AnyVector) => Vector {
  const { workspace, kernels } = query;
  const entryHashes = new Growable(workspace, 4);
  let hashed: Chunk | undefined;
  const hash = ({ values, validity, length }: Vector): Vector => {
    const hashes = newVector(workspace, INT, length, validity);
    kernels.hashViews(values, length, hashes.values);
    // A range of these very hashes would fill only a part of a hash table.
    kernels.mixIntoHashes(hashes.values, hashes.values, length, hashes.values);
    return hashes;
  };
  return (vector) => {
    const { type, length, validity, dictionary } = vector;
    if (!dictionary || isNested(type) || dictionary.length === 0) return hash(query.comparable(vector));
    if (dictionary !== hashed) {
      [hashed, entryHashes.length] = [dictionary, 0];
      workspace.scratch.scoped(() =>
        entryHashes.append(hash(loadFlat(workspace, type, dictionary)).values, dictionary.length),
      );
    }
    return {
      type: INT,
      length,
      validity,
      values: gather(workspace, 4, entryHashes.address, vector.codes, length),
    };
  };
}

/** Passes on a share's rows. `note` is shown the mask of them in each batch. */
export function shareInto(query: Query, share: Share, sink: Sink, note?: (mask: Vector) => void): Sink {
  const { workspace, kernels } = query;
  const keysOf = divider(query, share);
  return (batch) => {
    const { length } = batch;
    const mask = newVector(workspace, BOOLEAN, length);
    kernels.markBetween(!!share.order, keysOf(batch), share.least, share.greatest, length, mask.values);
    note?.(mask);
    const selection = selectionOf(workspace, mask.values, length);
    return (
      selection.count === 0 || sink(selection.count === length ? batch : selectRows(query, batch, selection))
    );
  };
}

/** Up to that many shares of about one size, given the sorted numbers of a sample. */
export function splitEvenly(division: Division, sample: Sample, count: number): Share[] {
  const cuts = new Set([0]);
  for (let part = 1; part < count; part++) {
    const target = Math.floor((part * sample.length) / count);
    let [before, after] = [target, target];
    while (before > 0 && sample[before - 1] === sample[target]) before--;
    while (after < sample.length && sample[after] === sample[target]) after++;
    const cut = before > 0 && (target - before <= after - target || after === sample.length) ? before : after;
    if (cut < sample.length) cuts.add(cut);
  }
  return [...cuts]
    .sort((a, b) => a - b)
    .map((start, i, starts) => {
      const end = starts[i + 1] ?? sample.length;
      return {
        ...division,
        least: start === 0 ? 0n : BigInt(sample[start]),
        greatest: end === sample.length ? 2n ** (division.order ? 64n : 32n) - 1n : BigInt(sample[end]) - 1n,
        fraction: sample.length === 0 ? 1 : (end - start) / sample.length,
      };
    });
}

/** How many different numbers a sample has. */
export function countDifferent(sample: Sample): number {
  let different = 0;
  for (let i = 0; i < sample.length; i++) if (sample[i] !== sample[i - 1]) different++;
  return different;
}
