import { type Bitmap, type BytesChunk, type Chunk, codeArrayFor } from "../../arrow/chunk.js";
import { Growable } from "../../kernels/growable.js";
import type { Address } from "../../kernels/heap.js";
import { storeCodes } from "../../kernels/store.js";
import type { Workspace } from "../../kernels/workspace.js";
import type { Block } from "./block.js";
import { packMask } from "./values.js";

/** After this many rows, a column in which almost nothing has repeated is taken to be unique. */
const TRIAL_ROWS = 1 << 16;
const UNIQUE_SHARE = 0.98;
const MAX_ENTRIES = 1 << 21;
const MAX_ENTRY_BYTES = 64 << 20;
const SLOT_BYTES = 8;

interface Measured {
  readonly size: number;
  readonly offsets: Address;
  readonly validity: Bitmap | undefined;
}

function measure(block: Block, column: number): Measured {
  const { workspace, rows } = block;
  const [valid, offsets] = [workspace.scratch.take(rows, 1), workspace.scratch.take(rows + 1, 4)];
  const size = workspace.kernels.csvMeasure(block.cells(column), rows, valid, offsets);
  const hasNulls = workspace.view(Uint8Array, valid, rows).includes(0);
  return { size, offsets, validity: hasNulls ? packMask(workspace, valid, rows) : undefined };
}

function copyOut(
  workspace: Workspace,
  offsets: Address,
  bytes: Address,
  length: number,
  validity?: Bitmap,
): BytesChunk {
  const ends = workspace.copyOut(Int32Array, offsets, length + 1);
  return {
    layout: "bytes",
    length,
    validity,
    offsets: ends,
    bytes: workspace.copyOut(Uint8Array, bytes, ends[length]),
  };
}

/** Reads a column as plain text. */
export function readText(block: Block, column: number): BytesChunk {
  const { workspace, rows } = block;
  const { size, offsets, validity } = measure(block, column);
  const bytes = workspace.scratch.take(size, 1);
  workspace.kernels.csvGather(block.cells(column), rows, bytes);
  return copyOut(workspace, offsets, bytes, rows, validity);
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
  private slots: Growable;
  private readonly offsets: Growable;
  private readonly bytes: Growable;
  private size = 0;
  private rows = 0;

  constructor(private readonly workspace: Workspace) {
    this.slots = new Growable(workspace, SLOT_BYTES);
    this.offsets = new Growable(workspace, 4);
    this.bytes = new Growable(workspace, 1);
    this.offsets.resize(1);
  }

  /** Whether it is already clear that the column is better as plain text. */
  get isHopeless(): boolean {
    if (this.size > MAX_ENTRIES || this.bytes.length > MAX_ENTRY_BYTES) return true;
    return this.rows >= TRIAL_ROWS && this.size > UNIQUE_SHARE * this.rows;
  }

  /** Whether values came twice each, on average. */
  get isRepetitive(): boolean {
    return this.size > 0 && 2 * this.size <= this.rows;
  }

  /** Reads a column as codes. The chunk is of no use until it has been through `finish`. */
  encode(block: Block, column: number): Chunk {
    const { workspace, offsets, bytes } = this;
    const { rows } = block;
    const { size, validity } = measure(block, column);
    const codes = workspace.scratch.take(rows, 4);
    offsets.reserve(offsets.length + rows);
    bytes.reserve(bytes.length + size);
    this.reserveSlots(this.size + rows);
    this.size = workspace.kernels.csvEncode(
      block.cells(column),
      rows,
      this.slots.address,
      this.slots.length - 1,
      offsets.address,
      bytes.address,
      this.size,
      codes,
    );
    this.rows += rows;
    offsets.length = this.size + 1;
    bytes.length = workspace.view(Int32Array, offsets.address, offsets.length)[this.size];
    const narrow = storeCodes(workspace, codes, rows, this.size);
    return { layout: "dictionary", length: rows, validity, codes: narrow, dictionary: UNFINISHED };
  }

  /** Gives encoded chunks the one dictionary, and codes of one width. */
  finish(chunks: readonly Chunk[]): Chunk[] {
    const dictionary = copyOut(this.workspace, this.offsets.address, this.bytes.address, this.size);
    const CodeArray = codeArrayFor(this.size);
    return chunks.map((chunk) => {
      if (chunk.layout !== "dictionary") return chunk;
      return {
        ...chunk,
        dictionary,
        codes: chunk.codes.constructor === CodeArray ? chunk.codes : new CodeArray(chunk.codes),
      };
    });
  }

  /** Gives the memory back. */
  free(): void {
    for (const array of [this.slots, this.offsets, this.bytes]) array.free();
  }

  /** Keeps the table at most half full. */
  private reserveSlots(entries: number): void {
    const old = this.slots;
    if (2 * entries <= old.length) return;
    this.slots = new Growable(this.workspace, SLOT_BYTES);
    this.slots.resize(2 ** Math.ceil(Math.log2(2 * entries)));
    this.workspace.kernels.csvRehash(old.address, old.length, this.slots.address, this.slots.length - 1);
    old.free();
  }
}
