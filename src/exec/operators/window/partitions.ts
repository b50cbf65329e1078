// The second stage of a window: the source of its results. They come partition by partition, a row for each row that
// was read and in that order.
import { type Batch, inSteps, lazyBatch, sliceBatch } from "../../../compute/batch.js";
import { KeptRows } from "../../../compute/kept-rows.js";
import { type Flow, isItem } from "../../../compute/task.js";
import { SortedRows } from "../../../compute/windows/sorted-rows.js";
import { computeWindow } from "../../../compute/windows/strategies.js";
import type { WindowStep } from "../../../physical/nodes.js";
import {
  type Partition,
  type PartitionedBlock,
  type Partitioning,
  slicesOf,
} from "../../memory/partitions.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { Thread } from "../../memory/thread.js";
import { type BatchSource, definePart } from "../../pipelines/pipeline.js";

interface Parameters {
  readonly partitioning: Partitioning;
  readonly outputs: WindowStep["outputs"];
  readonly blocks: readonly PartitionedBlock[];
}

function* computePartition(
  { partitioning, outputs, blocks }: Parameters,
  partition: Partition,
  thread: Thread,
): Flow<Batch> {
  const { query } = thread;
  const { scratch } = query.workspace;
  const { store, fields } = partitioning;
  const kept = new KeptRows(query, fields, partition.rows);
  for (const batch of new BlockReader(thread, store, fields).batches(slicesOf(blocks, partition)))
    yield isItem(batch) ? kept.append(batch) : batch;
  const mark = scratch.mark();
  // The functions of one node share one sort.
  const rows = new SortedRows(query, kept, outputs[0].value);
  const results = new KeptRows(
    query,
    outputs.map(({ field }) => field),
    kept.length,
  );
  for (const { field, value } of outputs) {
    yield;
    scratch.scoped(() => {
      const result = rows.toInputOrder(value.type, computeWindow(rows, value));
      results.column(field).append(
        lazyBatch(query, kept.length, () => result),
        field,
      );
    });
  }
  scratch.release(mark);
  kept.free();
  const all = lazyBatch(query, kept.length, (field) => results.column(field).all());
  yield* inSteps(query, kept.length, 4 * query.settings.tuning.batchRows, (start, length) =>
    sliceBatch(query, all, start, length),
  );
  results.free();
  query.dictionaries.endBatch();
}

/** The source of a window's results. */
export const WINDOW_PARTITIONS = definePart(
  "window partitions",
  (parameters: Parameters, thread): BatchSource<Partition> => ({
    *read(partitions) {
      for (const partition of partitions) yield* computePartition(parameters, partition, thread);
    },
  }),
);
