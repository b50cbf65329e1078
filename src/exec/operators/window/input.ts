// The first stage of a window: the sink of its input.
import { type Batch, lazyBatch } from "../../../compute/batch.js";
import type { Field } from "../../../expr/bound.js";
import { newVector, sequence } from "../../../kernels/vectors/vector.js";
import { INT } from "../../../types/data-type.js";
import { type Block, writeBlock } from "../../memory/blocks.js";
import {
  BlockBuffer,
  type PartitionedBlock,
  Partitioner,
  type Partitioning,
} from "../../memory/partitions.js";
import type { RowStore } from "../../memory/row-store.js";
import type { Thread } from "../../memory/thread.js";
import { definePart, type Sink, type TaskFacts } from "../../pipelines/pipeline.js";

/** What the functions read of some consecutive rows, in buckets, and the way back to those rows. */
export interface WindowBlock extends PartitionedBlock {
  /** The rows, with all their columns, in order. */
  readonly batches: readonly Block[];
  /** One column: the position that each of those rows has in the buckets. */
  readonly positions: Block;
}

/** The column of a block's `positions`. */
export const POSITION: Field = Object.freeze({ kind: "field", id: -1, name: "position", type: INT });

interface Parameters {
  readonly store: RowStore;
  readonly fields: readonly Field[];
  readonly partitioning: Partitioning;
}

class WindowInput implements Sink<WindowBlock> {
  private readonly buffer: BlockBuffer;
  private readonly partitioner: Partitioner;
  private readonly batches: Block[] = [];
  private readonly blocks: WindowBlock[] = [];

  constructor(
    private readonly parameters: Parameters,
    private readonly thread: Thread,
    private readonly facts: TaskFacts,
  ) {
    this.partitioner = new Partitioner(thread, parameters.partitioning);
    this.buffer = new BlockBuffer(thread, parameters.partitioning.fields, (rows) => this.write(rows));
  }

  add(batch: Batch): void {
    const { store, fields } = this.parameters;
    this.batches.push(writeBlock(this.thread, store, batch, fields, this.facts.borrows));
    this.buffer.add(batch);
  }

  finish(): WindowBlock[] {
    this.buffer.flush();
    this.partitioner.free();
    return this.blocks;
  }

  private write(rows: Batch): void {
    const { thread } = this;
    const { workspace, kernels } = thread.query;
    const { length } = rows;
    const { block, order } = this.partitioner.write(rows);
    const inverse = newVector(workspace, INT, length);
    kernels.scatter({
      width: 4,
      values: sequence(workspace, length),
      rows: order,
      count: length,
      out: inverse.values,
    });
    const positions = writeBlock(
      thread,
      this.parameters.store,
      lazyBatch(thread.query, length, () => inverse),
      [POSITION],
    );
    this.blocks.push({ ...block, batches: this.batches.splice(0), positions });
  }
}

/** The sink of a window's input. */
export const WINDOW_INPUT = definePart(
  "window input",
  (parameters: Parameters, thread, facts): Sink<WindowBlock> => new WindowInput(parameters, thread, facts),
);
