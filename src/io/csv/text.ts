import type { BytesChunk, Chunk } from "../../arrow/layout/chunk.js";
import { BytesTable } from "../../compute/keys/bytes-table.js";
import { Query } from "../../compute/query.js";
import type { Address } from "../../kernels/memory/heap.js";
import { isFull } from "../../kernels/vectors/masks.js";
import { storeCodes, storeValidity } from "../../kernels/vectors/store.js";
import type { Mask } from "../../kernels/vectors/vector.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { STRING } from "../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import type { Block } from "./block.js";

/** After this many rows, a column in which almost nothing has repeated is taken to be unique. */
const TRIAL_ROWS = 1 << 16;
const UNIQUE_SHARE = 0.98;
const MAX_ENTRIES = 1 << 21;
const MAX_ENTRY_BYTES = 64 << 20;

interface Measured {
  readonly size: number;
  readonly offsets: Address;
  readonly valid: Mask;
}

function measure(block: Block, column: number): Measured {
  const { workspace, rows } = block;
  const [valid, offsets] = [workspace.scratch.take(rows, 1), workspace.scratch.take(rows + 1, 4)];
  const size = workspace.kernels.csvMeasure({ cells: block.cells(column), count: rows, valid, offsets });
  return { size, offsets, valid: isFull(workspace, valid, rows) ? 0 : valid };
}

/** Reads a column as plain text. */
export function readText(block: Block, column: number): BytesChunk {
  const { workspace, rows } = block;
  const { size, offsets, valid } = measure(block, column);
  const bytes = workspace.scratch.take(size, 1);
  workspace.kernels.csvGather({ cells: block.cells(column), count: rows, bytes });
  return {
    layout: "bytes",
    length: rows,
    validity: storeValidity(workspace, valid, rows),
    offsets: workspace.copyOut(Int32Array, offsets, rows + 1),
    bytes: workspace.copyOut(Uint8Array, bytes, size),
  };
}

/** Stands in for a dictionary until all of its entries are known. */
const UNFINISHED: BytesChunk = {
  layout: "bytes",
  length: 0,
  validity: undefined,
  offsets: new Int32Array(1),
  bytes: new Uint8Array(),
};

/** The distinct values of a text column, gathered across its blocks. */
export class TextDictionary {
  private readonly values: BytesTable;
  private rows = 0;

  constructor(private readonly workspace: Workspace) {
    this.values = new BytesTable(new Query(DEFAULT_SETTINGS, workspace));
  }

  /** Whether it is already clear that the column is better as plain text. */
  get isHopeless(): boolean {
    const { size, byteLength } = this.values;
    return (
      size > MAX_ENTRIES ||
      byteLength > MAX_ENTRY_BYTES ||
      (this.rows >= TRIAL_ROWS && size > UNIQUE_SHARE * this.rows)
    );
  }

  /** Whether values came twice each, on average. */
  get isRepetitive(): boolean {
    return this.values.size > 0 && 2 * this.values.size <= this.rows;
  }

  /** Reads a column as codes. The chunk is of no use until it has been through `finish`. */
  encode(block: Block, column: number): Chunk {
    const { workspace, values } = this;
    const { rows: length } = block;
    const { valid } = measure(block, column);
    const ids = values.idsOf({ type: STRING, length, values: block.cells(column), validity: valid }, true);
    this.rows += length;
    const codes = storeCodes(workspace, ids, length, values.size);
    return {
      layout: "dictionary",
      length,
      validity: storeValidity(workspace, valid, length),
      codes,
      dictionary: UNFINISHED,
    };
  }

  /** Gives encoded chunks the one dictionary. */
  finish(chunks: readonly Chunk[]): Chunk[] {
    const dictionary = this.values.values();
    return chunks.map((chunk) => (chunk.layout === "dictionary" ? { ...chunk, dictionary } : chunk));
  }

  /** Gives the memory back. */
  free(): void {
    this.values.free();
  }
}
