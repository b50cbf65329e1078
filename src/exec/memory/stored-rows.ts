import type { Batch } from "../../compute/batch.js";
import type { LongRows } from "../../compute/long-rows.js";
import type { Query } from "../../compute/query.js";
import type { Field } from "../../expr/bound.js";
import { outOfMemory } from "../../kernels/memory/workspace.js";
import type { Block, Slice } from "./blocks.js";
import type { BlockReader } from "./read-blocks.js";

/** The last position, and the one past it, must fit an Int32. */
const MOST_ROWS = 2 ** 31 - 1;

/** Some blocks end to end, of which any stretch can be read. */
export class StoredRows implements LongRows {
  readonly query: Query;
  readonly fields: readonly Field[];
  readonly length: number;
  /** The position at which each block starts, and then the length. */
  private readonly starts: number[] = [0];

  constructor(
    readonly reader: BlockReader,
    private readonly blocks: readonly Block[],
    readonly slabRows: number,
  ) {
    [this.query, this.fields] = [reader.thread.query, reader.fields];
    for (const { length } of blocks) this.starts.push(this.starts.at(-1)! + length);
    this.length = this.starts.at(-1)!;
    if (this.length > MOST_ROWS)
      throw outOfMemory(`the ${MOST_ROWS} rows that can be ranked at once. Query less data at once`);
  }

  read(start: number, end: number): Batch {
    return this.reader.batch(this.slices(start, end));
  }

  /** Where the rows from `start` up to `end` lie. */
  slices(start: number, end: number): Slice[] {
    const { blocks, starts } = this;
    let index = 0;
    for (let high = blocks.length; index < high;) {
      const middle = (index + high) >>> 1;
      if (starts[middle + 1] <= start) index = middle + 1;
      else high = middle;
    }
    const slices: Slice[] = [];
    for (let row = start; row < end; row = starts[++index]) {
      const first = starts[index];
      slices.push({
        block: blocks[index],
        start: row - first,
        end: Math.min(end, starts[index + 1]) - first,
      });
    }
    return slices;
  }
}
