// A whole column of a row group, decoded to Arrow buffers.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { copyBytes } from "../../arrow/layout/shared.js";
import { storeColumn } from "../../compute/batch.js";
import { Query } from "../../compute/query.js";
import { isItem } from "../../compute/task.js";
import { defineJob, type FunctionJob } from "../../exec/runtime/jobs.js";
import { newField } from "../../expr/bound.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import { type ByteInput, FileDescriptor } from "../file-descriptor.js";
import type { FileVersion } from "../local-file.js";
import { groupBatches, type GroupPlan } from "./row-group.js";

/** One column to decode. */
export interface EncodedColumn {
  readonly plan: GroupPlan;
  /** The local file, or else the bytes of each of the plan's places. */
  readonly source: FileVersion | Uint8Array[];
  /** Whether the result goes into shared memory. */
  readonly isShared: boolean;
}

/** A query's batches stop at the ends of chunks, so chunks are several batches long. */
const CHUNK_ROWS = 1 << 18;

const SETTINGS = { ...DEFAULT_SETTINGS, tuning: { ...DEFAULT_SETTINGS.tuning, batchRows: CHUNK_ROWS } };

/** Decodes a column on whichever thread takes it. */
export const DECODE_COLUMN: FunctionJob<EncodedColumn, Chunk[]> = defineJob(
  "decode parquet",
  function* ({ plan, source, isShared }) {
    const { name, type } = plan.projection.nodes[0];
    const field = newField(name, type);
    const file = Array.isArray(source) ? undefined : new FileDescriptor(source);
    const inputOf = (i: number): ByteInput => file ?? fetched((source as Uint8Array[])[i], plan.places[i][0]);
    const query = new Query(SETTINGS);
    query.workspace.sharesResults = isShared;
    try {
      const chunks: Chunk[] = [];
      for (const step of groupBatches(query, plan, [field], inputOf)) {
        if (!isItem(step)) yield step;
        else chunks.push(query.workspace.scratch.scoped(() => storeColumn(query, step, field)));
      }
      return chunks;
    } finally {
      query.workspace.release();
      file?.close();
    }
  },
);

/** Bytes that were fetched from `start` on. */
function fetched(bytes: Uint8Array, start: number): ByteInput {
  return {
    readInto: (target, position) =>
      copyBytes(bytes.subarray(position - start, position - start + target.length), target, 0),
  };
}
