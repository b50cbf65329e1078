import type { Table } from "../arrow/layout/chunk.js";
import { sliceChunk } from "../arrow/layout/slice.js";
import { type Batch, chunkBatch } from "../compute/batch.js";
import type { Query } from "../compute/query.js";
import type { Field } from "../expr/bound.js";

/** The batches of a table whose columns are one chunk each, and are known by these fields. */
export function* tableBatches(
  query: Query,
  table: Table,
  fields: readonly Field[],
): Generator<Batch, void, void> {
  const { batchRows } = query.settings.tuning;
  const chunks = new Map(fields.map(({ id }, i) => [id, table.columns[i].chunks[0]]));
  for (let start = 0; start < table.length; start += batchRows) {
    const length = Math.min(batchRows, table.length - start);
    yield chunkBatch(query, length, ({ id }) => sliceChunk(chunks.get(id)!, start, length));
  }
}
