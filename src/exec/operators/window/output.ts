// The third stage of a window: the source of its rows, in their order. The results lie end to end by partition, and
// within a partition by block:
//
//     partition 0: block 0, block 1, …   partition 1: block 0, block 1, …
//
// so one stretch from each partition gives a block's results in the order of its buckets.
import { type Batch, preload, selectRows, withColumns } from "../../../compute/batch.js";
import { flatMapFlow, type Flow } from "../../../compute/task.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import { type Block, type Slice, wholeBlock } from "../../memory/blocks.js";
import type { Partition } from "../../memory/partitions.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { RowStore } from "../../memory/row-store.js";
import type { Thread } from "../../memory/thread.js";
import { type BatchSource, definePart, type Morsel } from "../../pipelines/pipeline.js";
import { POSITION, type WindowBlock } from "./input.js";

interface Parameters {
  readonly store: RowStore;
  readonly fields: readonly Field[];
  readonly resultFields: readonly Field[];
  readonly blocks: readonly WindowBlock[];
  readonly partitions: readonly Partition[];
  readonly results: readonly Block[];
}

interface BlockMorsel extends Morsel {
  readonly block: number;
}

class WindowOutput implements BatchSource<BlockMorsel> {
  /** The row of all the results at which each of their blocks starts. */
  private readonly resultStarts: number[] = [0];

  constructor(
    private readonly parameters: Parameters,
    private readonly thread: Thread,
  ) {
    for (const { length } of parameters.results) this.resultStarts.push(this.resultStarts.at(-1)! + length);
  }

  *read(morsels: readonly BlockMorsel[]): Flow<Batch> {
    const { thread } = this;
    const { query } = thread;
    const { scratch } = query.workspace;
    const { store, fields, resultFields, blocks } = this.parameters;
    const resultIds = fieldIdsIn(resultFields);
    for (const { block } of morsels) {
      const { batches, positions } = blocks[block];
      const mark = scratch.mark();
      const results = new BlockReader(thread, store, resultFields).batch(this.resultsOf(block));
      preload(results, resultFields);
      let rows = query.flat(
        new BlockReader(thread, store, [POSITION]).batch([wholeBlock(positions)]).vector(POSITION),
      ).values;
      yield* flatMapFlow<Batch, Batch>(
        new BlockReader(thread, store, fields).batches(batches.map(wholeBlock)),
        (batch) => {
          const own = selectRows(query, results, { rows, count: batch.length });
          rows += 4 * batch.length;
          return [withColumns(batch, resultIds, own)];
        },
      );
      scratch.release(mark);
    }
  }

  private resultsOf(block: number): Slice[] {
    const { blocks, partitions, results } = this.parameters;
    const slices: Slice[] = [];
    let [partitionStart, index] = [0, 0];
    for (const { from, to, rows } of partitions) {
      let start = partitionStart;
      for (let earlier = 0; earlier < block; earlier++)
        start += blocks[earlier].starts[to] - blocks[earlier].starts[from];
      for (const end = start + blocks[block].starts[to] - blocks[block].starts[from]; start < end;) {
        while (this.resultStarts[index + 1] <= start) index++;
        const [first, stop] = [this.resultStarts[index], Math.min(end, this.resultStarts[index + 1])];
        slices.push({ block: results[index], start: start - first, end: stop - first });
        start = stop;
      }
      partitionStart += rows;
    }
    return slices;
  }
}

/** The source of a window's rows. */
export const WINDOW_OUTPUT = definePart(
  "window output",
  (parameters: Parameters, thread): BatchSource<BlockMorsel> => new WindowOutput(parameters, thread),
);
