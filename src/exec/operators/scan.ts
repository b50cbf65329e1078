import type { Chunk, Column, Table } from "../../arrow/chunk.js";
import { sliceChunk } from "../../arrow/slice.js";
import type { Field } from "../../expr/bound.js";
import { chunkBatch } from "../../compute/batch.js";
import type { Task } from "../../compute/task.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";

/** Walks through a column whose chunks need not line up with any other's. */
class Cursor {
  private index = 0;
  private start = 0;

  constructor(private readonly column: Column) {}

  /** How many rows can be read without crossing into another chunk. */
  available(): number {
    const { chunks } = this.column;
    for (; this.start === chunks[this.index].length; this.start = 0) this.index++;
    return chunks[this.index].length - this.start;
  }

  peek(length: number): Chunk {
    return sliceChunk(this.column.chunks[this.index], this.start, length);
  }

  skip(length: number): void {
    this.start += length;
  }
}

/** Feeds a table to a sink in batches. Returns false if the sink wanted no more. */
export function* scanTable(query: Query, table: Table, fields: readonly Field[], sink: Sink): Task<boolean> {
  const cursors = new Map(fields.map((field, i) => [field.id, new Cursor(table.columns[i])]));
  for (let left = table.length; left > 0;) {
    let length = Math.min(left, query.settings.tuning.batchRows);
    for (const cursor of cursors.values()) length = Math.min(length, cursor.available());
    const batch = chunkBatch(query, length, (field) => cursors.get(field.id)!.peek(length));
    const wantsMore = query.workspace.scratch.scoped(() => sink(batch));
    query.dictionaries.endBatch();
    if (!wantsMore) return false;
    for (const cursor of cursors.values()) cursor.skip(length);
    left -= length;
    yield;
  }
  return true;
}
