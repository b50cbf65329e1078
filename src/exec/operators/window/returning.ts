// The way back from window order to input order, for the rows of large partitions. Each carries its origin through the
// sort. Its results are stored by the block that it came from, so a block's results are one slice of each of these.
import { type Batch, selectRows } from "../../../compute/batch.js";
import type { Field } from "../../../expr/bound.js";
import { storeInt32s } from "../../../kernels/vectors/store.js";
import { INT } from "../../../types/data-type.js";
import { writeBlock } from "../../memory/blocks.js";
import { BlockBuffer, type PartitionedBlock } from "../../memory/partitions.js";
import type { RowStore } from "../../memory/row-store.js";
import { definePart, type Sink } from "../../pipelines/pipeline.js";

/** The block of the window's input that a row came from, and its position among that block's buckets. */
export const ORIGIN: Readonly<Record<"block" | "row", Field>> = Object.freeze({
  block: Object.freeze({ kind: "field", id: -2, name: "block", type: INT }),
  row: Object.freeze({ kind: "field", id: -3, name: "row", type: INT }),
});

interface Parameters {
  readonly store: RowStore;
  readonly resultFields: readonly Field[];
  readonly blockCount: number;
}

/** Stores the results and then `ORIGIN.row`, with a bucket for each block of the input. */
export const RETURN_RESULTS = definePart(
  "return results",
  ({ store, resultFields, blockCount }: Parameters, thread): Sink<PartitionedBlock> => {
    const { query } = thread;
    const { workspace, kernels } = query;
    const fields = [...resultFields, ORIGIN.row];
    const blocks: PartitionedBlock[] = [];
    const write = (batch: Batch): void => {
      const { length } = batch;
      const origins = query.flat(batch.vector(ORIGIN.block)).values;
      const [order, offsets] = [workspace.scratch.take(length, 4), workspace.scratch.take(blockCount + 1, 4)];
      kernels.groupOffsets({ owners: origins, count: length, groupCount: blockCount, offsets });
      const starts = storeInt32s(workspace, offsets, blockCount + 1);
      kernels.bucketRows({ ids: origins, count: length, cursors: offsets, members: order });
      blocks.push({
        ...writeBlock(thread, store, selectRows(query, batch, { rows: order, count: length }), fields),
        starts,
      });
    };
    const buffer = new BlockBuffer(thread, [...fields, ORIGIN.block], write);
    return {
      add: (batch) => buffer.add(batch),
      finish() {
        buffer.flush();
        return blocks;
      },
    };
  },
);
