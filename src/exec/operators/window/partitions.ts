// The second stage of a window: the source of the partitions that one thread computes alone. It gives each row that it
// read, in that order, with its results.
import { type Batch, lazyBatch, preload, sliceBatch, withColumns } from "../../../compute/batch.js";
import { KeptRows } from "../../../compute/kept-rows.js";
import { flatMapFlow, type Flow, isItem } from "../../../compute/task.js";
import { SortedRows } from "../../../compute/windows/sorted-rows.js";
import { computeWindow } from "../../../compute/windows/strategies.js";
import { fieldIdsIn } from "../../../expr/bound.js";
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
import { explainingRefusal } from "./refusal.js";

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
  const [reader, slices] = [new BlockReader(thread, store, fields), slicesOf(blocks, partition)];
  const read = fieldIdsIn(outputs.map(({ value }) => value));
  const kept = new KeptRows(
    query,
    fields.filter(({ id }) => read.has(id)),
    partition.rows,
  );
  for (const batch of reader.batches(slices)) yield isItem(batch) ? kept.append(batch) : batch;
  const mark = scratch.mark();
  // The functions of one node share one sort.
  const rows = yield* SortedRows.sort(query, kept, outputs[0].value);
  const resultFields = outputs.map(({ field }) => field);
  const results = new KeptRows(query, resultFields, kept.length);
  for (const { field, value } of outputs) {
    const sorted = scratch.mark();
    const result = rows.toInputOrder(value.type, yield* computeWindow(rows, value));
    results.column(field).append(
      lazyBatch(query, kept.length, () => result),
      field,
    );
    scratch.release(sorted);
    yield;
  }
  scratch.release(mark);
  kept.free();
  const all = lazyBatch(query, kept.length, (field) => results.column(field).all());
  preload(all, resultFields);
  const ids = fieldIdsIn(resultFields);
  let done = 0;
  yield* flatMapFlow<Batch, Batch>(reader.batches(slices), (batch) => {
    done += batch.length;
    return [withColumns(batch, ids, sliceBatch(query, all, done - batch.length, batch.length))];
  });
  scratch.release(mark);
  results.free();
  query.dictionaries.endBatch();
}

/** The source of a window's results. */
export const WINDOW_PARTITIONS = definePart(
  "window partitions",
  (parameters: Parameters, thread): BatchSource<Partition> => ({
    *read(partitions) {
      for (const partition of partitions)
        yield* explainingRefusal(parameters.outputs, computePartition(parameters, partition, thread));
    },
  }),
);
