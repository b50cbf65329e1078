// The third stage of a window: the source of its rows, in their order. The results lie end to end by partition, and
// within a partition by block:
//
//     partition 0: block 0, block 1, …   partition 1: block 0, block 1, …
//
// so one stretch from each partition gives a block's results in the order of its buckets. Those of large
// partitions come in any order, and each says which position it belongs at.
import { type Batch, preload, selectRows, withColumns } from "../../../compute/batch.js";
import { flatMapFlow, type Flow } from "../../../compute/task.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import type { Address } from "../../../kernels/memory/heap.js";
import { gather, sequence } from "../../../kernels/vectors/vector.js";
import { type Block, type Slice, wholeBlock } from "../../memory/blocks.js";
import type { Partition, PartitionedBlock } from "../../memory/partitions.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { RowStore } from "../../memory/row-store.js";
import type { Thread } from "../../memory/thread.js";
import { type BatchSource, definePart, type Morsel } from "../../pipelines/pipeline.js";
import { POSITION, type WindowBlock } from "./input.js";
import { ORIGIN } from "./returning.js";

interface Parameters {
  readonly store: RowStore;
  readonly fields: readonly Field[];
  readonly resultFields: readonly Field[];
  readonly blocks: readonly WindowBlock[];
  /** The partitions that one thread computed alone, and their results. */
  readonly partitions: readonly Partition[];
  readonly results: readonly Block[];
  /** The results of the others, with a bucket for each of the `blocks`. */
  readonly returned: readonly PartitionedBlock[];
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
      const returned = this.parameters.returned
        .map((each) => ({ block: each, start: each.starts[block], end: each.starts[block + 1] }))
        .filter(({ start, end }) => start < end);
      const results = new BlockReader(thread, store, resultFields).batch([
        ...this.resultsOf(block),
        ...returned,
      ]);
      preload(results, resultFields);
      let rows = query.flat(
        new BlockReader(thread, store, [POSITION]).batch([wholeBlock(positions)]).vector(POSITION),
      ).values;
      if (returned.length > 0)
        rows = gather(query.workspace, 4, this.resultRowsOf(block, returned), rows, positions.length);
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

  /** For each position in a block's buckets, the Int32 row that has its results. The `returned` ones come last. */
  private resultRowsOf(block: number, returned: readonly Slice[]): Address {
    const { thread } = this;
    const { workspace, kernels } = thread.query;
    const { store, resultFields, blocks, partitions } = this.parameters;
    const { starts, length } = blocks[block];
    const rows = workspace.scratch.take(length, 4);
    let next = 0;
    for (const { from, to } of partitions) {
      kernels.sequence({ first: next, count: starts[to] - starts[from], out: rows + 4 * starts[from] });
      next += starts[to] - starts[from];
    }
    const origins = new BlockReader(thread, store, [...resultFields, ORIGIN.row])
      .batch(returned)
      .vector(ORIGIN.row);
    kernels.scatter({
      width: 4,
      values: sequence(workspace, origins.length, next),
      rows: thread.query.flat(origins).values,
      count: origins.length,
      out: rows,
    });
    return rows;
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
