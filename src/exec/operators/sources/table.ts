// A table in memory as a source. Its morsels are ranges of rows.
import type { Chunk, Column, Table } from "../../../arrow/layout/chunk.js";
import { isSharedColumn } from "../../../arrow/layout/shared.js";
import { byteLengthOf } from "../../../arrow/layout/size.js";
import { sliceChunk } from "../../../arrow/layout/slice.js";
import { decodeDictionary } from "../../../arrow/operations/take.js";
import { type Batch, chunkBatch } from "../../../compute/batch.js";
import type { Query } from "../../../compute/query.js";
import type { Flow } from "../../../compute/task.js";
import type { Field } from "../../../expr/bound.js";
import type { DataType } from "../../../types/data-type.js";
import { type BatchSource, definePart, type Morsel, type Pipeline } from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";

/** Consecutive rows of a table. */
export interface RowRange extends Morsel {
  readonly start: number;
}

/** A huge table has larger morsels, so that there are no more than this many. */
const MOST_MORSELS = 1024;
/** Kernels take a dictionary whole. One that a thread could not hold this many of is decoded a batch at a time instead. */
const DICTIONARIES_PER_THREAD = 16;

/** Ranges that cover that many rows. */
export function rangesOf(length: number, morselRows: number): RowRange[] {
  const size = morselRows * Math.ceil(length / morselRows / MOST_MORSELS);
  const ranges: RowRange[] = [];
  for (let start = 0; start < length; start += size)
    ranges.push({ start, rows: Math.min(size, length - start) });
  return ranges;
}

/** Walks through a column whose chunks need not line up with any other's. */
class Cursor {
  private index = 0;
  /** The row at which the current chunk starts. */
  private first = 0;

  constructor(private readonly chunks: Column["chunks"]) {}

  /** Moves to a row, and says how many can be read from there without crossing into another chunk. */
  seek(row: number): number {
    if (row < this.first) this.index = this.first = 0;
    while (row >= this.first + this.chunks[this.index].length) this.first += this.chunks[this.index++].length;
    return this.first + this.chunks[this.index].length - row;
  }

  slice(row: number, length: number): Chunk {
    return sliceChunk(this.chunks[this.index], row - this.first, length);
  }
}

/** Gives ranges of one table as batches. */
export class TableSource implements BatchSource<RowRange> {
  private readonly cursors: ReadonlyMap<number, Cursor>;

  constructor(
    private readonly query: Query,
    { columns }: Table,
    fields: readonly Field[],
    private readonly mostDictionaryBytes: number = Infinity,
  ) {
    this.cursors = new Map(fields.map(({ id }, i) => [id, new Cursor(columns[i].chunks)]));
  }

  *read(ranges: readonly RowRange[]): Flow<Batch> {
    for (let i = 0; i < ranges.length;) {
      const { start } = ranges[i];
      let end = start;
      while (ranges[i]?.start === end) end += ranges[i++].rows;
      yield* this.readRows(start, end);
    }
  }

  private *readRows(first: number, end: number): Flow<Batch> {
    const { query, cursors } = this;
    for (let row = first; row < end;) {
      const start = row;
      let length = Math.min(end - start, query.settings.tuning.batchRows);
      for (const cursor of cursors.values()) length = Math.min(length, cursor.seek(start));
      yield chunkBatch(query, length, ({ id, type }) =>
        this.affordable(type, cursors.get(id)!.slice(start, length)),
      );
      query.dictionaries.endBatch();
      row += length;
    }
  }

  private affordable(type: DataType, chunk: Chunk): Chunk {
    const isTooLarge =
      chunk.layout === "dictionary" && byteLengthOf(chunk.dictionary) > this.mostDictionaryBytes;
    return isTooLarge ? decodeDictionary(type, chunk) : chunk;
  }
}

/** All of a table's rows as batches. */
export function batchesOf(query: Query, table: Table, fields: readonly Field[]): Flow<Batch> {
  return new TableSource(query, table, fields).read([{ start: 0, rows: table.length }]);
}

interface Parameters {
  readonly table: Table;
  readonly fields: readonly Field[];
  readonly mostDictionaryBytes: number;
}

const TABLE = definePart(
  "table",
  ({ table, fields, mostDictionaryBytes }: Parameters, { query }): BatchSource<RowRange> =>
    new TableSource(query, table, fields, mostDictionaryBytes),
);

/** A pipeline that reads a table. It stays on the calling thread unless every column is in shared memory. */
export function tablePipeline(run: Run, node: number, table: Table, fields: readonly Field[]): Pipeline {
  // A copy, since another query may move a column to shared memory meanwhile.
  const columns = table.columns.map(({ type, chunks }) => ({ type, chunks }));
  const mostDictionaryBytes = run.budget.working / DICTIONARIES_PER_THREAD;
  for (const { chunks } of columns) {
    const [first] = chunks;
    const hasOne =
      first?.layout === "dictionary" &&
      chunks.every((chunk) => chunk.layout === "dictionary" && chunk.dictionary === first.dictionary);
    if (
      hasOne &&
      first.dictionary.layout === "bytes" &&
      byteLengthOf(first.dictionary) <= mostDictionaryBytes
    )
      run.register(first.dictionary);
  }
  return {
    source: TABLE(node, { table: { length: table.length, columns }, fields, mostDictionaryBytes }),
    morsels: rangesOf(table.length, run.settings.tuning.morselRows),
    operators: [],
    staysOnCaller: run.budget.threads > 1 && !table.columns.every(isSharedColumn),
    lendsChunks: true,
  };
}

/** A pipeline that has no rows. */
export function emptyPipeline(run: Run, node: number, fields: readonly Field[]): Pipeline {
  return tablePipeline(
    run,
    node,
    { length: 0, columns: fields.map(({ type }) => ({ type, chunks: [] })) },
    fields,
  );
}
