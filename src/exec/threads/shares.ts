// Dividing rows by their values. Each row gets a UInt64, and a share is a range of those. A thread reads every row
// and keeps its own, so nothing is written out in between, and the shares need no merging.
import type { Chunk } from "../../arrow/chunk.js";
import type { Bound } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/growable.js";
import type { Address } from "../../kernels/heap.js";
import { loadFlat } from "../../kernels/load.js";
import { selectionOf } from "../../kernels/masks.js";
import { type AnyVector, gather, newVector, storageOf, type Vector } from "../../kernels/vector.js";
import { BOOLEAN, INT, isNested } from "../../types/data-type.js";
import { type Batch, selectRows, type Sink } from "../batch.js";
import type { Query } from "../query.js";
import { type Direction, leadingSortKeys } from "../row-order.js";
import { compile } from "../scalars/compile.js";

/** What rows are divided by: a hash of some values, or with `order`, where one value sorts. */
export interface Division {
  readonly values: readonly Bound[];
  readonly order?: Direction;
}

/** The rows of a division whose UInt64s lie in a range. */
export interface Share extends Division {
  readonly least: bigint;
  readonly greatest: bigint;
  /** About how many of the rows those are. */
  readonly fraction: number;
}

/** Gives the UInt64 of each row of a batch. */
export function divider(query: Query, { values, order }: Division): (batch: Batch) => Address {
  const { workspace, kernels } = query;
  const evaluators = values.map((value) => compile(value, query));
  if (order) return (batch) => leadingSortKeys(query, query.comparable(evaluators[0](batch, 0)), order);
  const hashers = values.map(({ type }) =>
    storageOf(type) === Storage.Bytes ? textHasher(query) : undefined,
  );
  return (batch) => {
    const hashes = workspace.filled(batch.length, 8, 0);
    evaluators.forEach((evaluate, i) => {
      const given = evaluate(batch, 0);
      const { type, values, validity } = hashers[i]?.(given) ?? query.flat(given);
      kernels.mixIntoHashes(storageOf(type), values, validity, batch.length, hashes);
    });
    return hashes;
  };
}

/** Turns text into Int32 hashes. A dictionary's entries are hashed once. */
function textHasher(query: Query): (vector: AnyVector) => Vector {
  const { workspace, kernels } = query;
  const entryHashes = new Growable(workspace, 4);
  let hashed: Chunk | undefined;
  const hash = ({ values, validity, length }: Vector): Vector => {
    const hashes = newVector(workspace, INT, length, validity);
    return (kernels.hashViews(values, length, hashes.values), hashes);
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
    kernels.markBetween(keysOf(batch), share.least, share.greatest, length, mask.values);
    note?.(mask);
    const selection = selectionOf(workspace, mask.values, length);
    return (
      selection.count === 0 || sink(selection.count === length ? batch : selectRows(query, batch, selection))
    );
  };
}

/** Up to that many shares of about one size, given the sorted UInt64s of a sample. */
export function splitEvenly(division: Division, sample: BigUint64Array, count: number): Share[] {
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
        least: start === 0 ? 0n : sample[start],
        greatest: end === sample.length ? 2n ** 64n - 1n : sample[end] - 1n,
        fraction: sample.length === 0 ? 1 : (end - start) / sample.length,
      };
    });
}

/** About how many different values there are, from how often they repeat in a sorted sample. */
export function estimateDistinct(sample: BigUint64Array): number {
  let repeats = 0;
  for (let i = 1; i < sample.length; i++) if (sample[i] === sample[i - 1]) repeats++;
  return 2 * repeats >= sample.length ? sample.length - repeats : sample.length ** 2 / (2 * repeats);
}
