// The sinks that put rows in a store: as they come, or in hash partitions.
import type { Batch } from "../../compute/batch.js";
import { isItem, type Task } from "../../compute/task.js";
import type { Field } from "../../expr/bound.js";
import { type Block, type Slice, wholeBlock, writeBlock } from "../memory/blocks.js";
import {
  BlockBuffer,
  MORSELS_PER_BLOCK,
  type PartitionedBlock,
  Partitioner,
  type Partitioning,
} from "../memory/partitions.js";
import { BlockReader } from "../memory/read-blocks.js";
import type { RowStore } from "../memory/row-store.js";
import type { Thread } from "../memory/thread.js";
import {
  type BatchSource,
  definePart,
  type Morsel,
  type Pipeline,
  type Sink,
} from "../pipelines/pipeline.js";
import type { Division } from "../pipelines/run.js";

/** Stores each batch as a block. */
export const KEEP_ROWS = definePart(
  "keep rows",
  ({ store, fields }: { store: RowStore; fields: readonly Field[] }, thread, { borrows }): Sink<Block> => ({
    add: (batch) => [writeBlock(thread, store, batch, fields, borrows)],
    finish: () => [],
  }),
);

/** Stores rows in blocks that are sorted into buckets. */
export class PartitionSink implements Sink<PartitionedBlock> {
  protected readonly buffer: BlockBuffer;
  private readonly partitioner: Partitioner;
  private readonly blocks: PartitionedBlock[] = [];

  constructor(partitioning: Partitioning, thread: Thread) {
    this.partitioner = new Partitioner(thread, partitioning);
    this.buffer = new BlockBuffer(thread, partitioning.fields, (rows) =>
      this.blocks.push(this.partitioner.write(rows).block),
    );
  }

  /** Whether a block has been written. */
  get hasBlocks(): boolean {
    return this.blocks.length > 0;
  }

  add(batch: Batch): void {
    this.buffer.add(batch);
  }

  /** Hands the rows that are in no block yet to `take` instead. */
  takeRest(take: (rows: Batch) => void): void {
    this.buffer.flush(take);
  }

  finish(): PartitionedBlock[] {
    this.buffer.flush();
    this.partitioner.free();
    return this.blocks.splice(0);
  }
}

/** A `PartitionSink`. */
export const PARTITION_ROWS = definePart(
  "partition rows",
  (partitioning: Partitioning, thread): Sink<PartitionedBlock> => new PartitionSink(partitioning, thread),
);

/** Stores some slices again, in buckets. */
export function* repartition(
  reader: BlockReader,
  slices: readonly Slice[],
  partitioning: Partitioning,
): Task<PartitionedBlock[]> {
  const sink = new PartitionSink(partitioning, reader.thread);
  for (const batch of reader.batches(slices)) yield isItem(batch) ? sink.add(batch) : batch;
  return sink.finish();
}

/** Gives blocks back. Each is a morsel. */
const BLOCKS = definePart(
  "blocks",
  (
    { store, fields }: { store: RowStore; fields: readonly Field[] },
    thread,
  ): BatchSource<Morsel & { block: Block }> => ({
    read: (morsels) =>
      new BlockReader(thread, store, fields).batches(morsels.map(({ block }) => wholeBlock(block))),
  }),
);

/** A pipeline that reads some blocks of a store. */
export function blocksPipeline(
  node: number,
  store: RowStore,
  fields: readonly Field[],
  blocks: readonly Block[],
): Pipeline {
  const morsels = blocks.map((block) => ({ rows: block.length, block }));
  return { source: BLOCKS(node, { store, fields }), morsels, operators: [] };
}

/** For a sink that writes blocks: each task should fill one. */
export const BLOCK_TASKS: Division = { leastMorsels: MORSELS_PER_BLOCK };
