import type { Chunk, Table } from "../arrow/layout/chunk.js";
import { concatChunks } from "../arrow/operations/concat.js";
import type { DataType } from "../types/data-type.js";

/** Chunks are joined until they have this many rows, so that a selective filter leaves no crumbs. */
const LEAST_CHUNK_ROWS = 2048;

/** Collects rows, a batch at a time. */
export class TableBuilder {
  private readonly chunks: Chunk[][];
  private pending: (readonly Chunk[])[] = [];
  private pendingRows = 0;
  length = 0;

  constructor(private readonly types: readonly DataType[]) {
    this.chunks = types.map(() => []);
  }

  /** Adds `length` rows, given as one chunk for each column. */
  append(length: number, columns: readonly Chunk[]): void {
    this.pending.push(columns);
    this.pendingRows += length;
    this.length += length;
    if (this.pendingRows >= LEAST_CHUNK_ROWS) this.flush();
  }

  /** The rows so far. */
  toTable(): Table {
    this.flush();
    return {
      length: this.length,
      columns: this.types.map((type, i) => ({ type, chunks: [...this.chunks[i]] })),
    };
  }

  private flush(): void {
    if (this.pendingRows > 0) {
      this.types.forEach((type, i) =>
        this.chunks[i].push(
          concatChunks(
            type,
            this.pending.map((columns) => columns[i]),
          ),
        ),
      );
    }
    this.pending = [];
    this.pendingRows = 0;
  }
}

/** A table whose columns are one chunk each. */
export function tableOfChunks(length: number, types: readonly DataType[], chunks: readonly Chunk[]): Table {
  return { length, columns: types.map((type, i) => ({ type, chunks: length > 0 ? [chunks[i]] : [] })) };
}
