import type { Chunk } from "../../arrow/layout/chunk.js";
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { paddedSize } from "../../kernels/memory/scratch.js";
import { loadFlat } from "../../kernels/vectors/load.js";
import { type AnyVector, gather, storageOf, widthOf } from "../../kernels/vectors/vector.js";
import { isNested } from "../../types/data-type.js";
import type { Query } from "../query.js";

/** Hashes rows by some columns, to 64 bits. Rows that are one group get one hash, however they are encoded. */
export class RowHasher {
  /** For each column, its last dictionary and the UInt64 digests of that one's entries. */
  private readonly digested: ({ dictionary: Chunk; digests: Address } | undefined)[] = [];

  /** Hashes under different seeds, from 0 to 255, have nothing to do with each other. */
  constructor(
    private readonly query: Query,
    private readonly seed: number,
  ) {}

  /** A UInt64 for each row. */
  hash(columns: readonly AnyVector[], length: number): Address {
    const { workspace, kernels } = this.query;
    const hashes = workspace.filled(length, 8, this.seed);
    columns.forEach((column, i) =>
      workspace.scratch.scoped(() => {
        const isText = storageOf(column.type) === Storage.Bytes;
        const values = isText ? this.digests(column, i) : this.numbers(column);
        kernels.mixIntoHashes({
          width: widthOf(column.type),
          values,
          validity: column.validity,
          count: length,
          hashes,
        });
      }),
    );
    return hashes;
  }

  /** Gives the memory back. */
  free(): void {
    for (const each of this.digested.splice(0)) if (each) this.query.workspace.heap.free(each.digests);
  }

  private numbers(column: AnyVector): Address {
    const { workspace, kernels } = this.query;
    const { type, values, length } = this.query.flat(column);
    if (storageOf(type) !== Storage.Float64) return values;
    const merged = workspace.scratch.take(length, 8);
    kernels.doublesToComponent({ values, count: length, out: merged });
    return merged;
  }

  private digests(column: AnyVector, index: number): Address {
    const { query, seed } = this;
    const { workspace, kernels } = query;
    const { type, length, dictionary } = column;
    if (!dictionary || isNested(type) || dictionary.length === 0) {
      const digests = workspace.scratch.take(length, 8);
      kernels.digestViews({ views: query.comparable(column).values, count: length, seed, out: digests });
      return digests;
    }
    let known = this.digested[index];
    if (known?.dictionary !== dictionary) {
      if (known) workspace.heap.free(known.digests);
      const digests = workspace.heap.allocateApart(paddedSize(dictionary.length, 8));
      known = this.digested[index] = { dictionary, digests };
      kernels.digestViews({
        views: loadFlat(workspace, type, dictionary).values,
        count: dictionary.length,
        seed,
        out: digests,
      });
    }
    return gather(workspace, 8, known.digests, column.codes, length);
  }
}
