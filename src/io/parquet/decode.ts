// One column chunk, from its bytes to Arrow buffers, with no object for any row.
import type { Chunk } from "../../arrow/chunk.js";
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { storeCodes, storeValidity, storeVector } from "../../kernels/vectors/store.js";
import { gather, storageOf, type Vector, widthOf } from "../../kernels/vectors/vector.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import type { Decompress } from "./codecs.js";
import { decodeLevels, findPages, openPage, type Page, type Span } from "./pages.js";
import type { Leaf } from "./schema.js";
import { type Codec, Encoding } from "./thrift.js";
import { decodeCodes, decodeValues } from "./values.js";

/** All that must be known to decode a chunk. Plain data, so that it can go to another thread. */
export interface ChunkFormat {
  readonly leaf: Leaf;
  readonly codec: Codec;
  /** How many levels it has. In a flat column that is the number of rows. */
  readonly entries: number;
  /** Whether the levels are wanted, to rebuild nested values from. */
  readonly isNested: boolean;
}

/** A row for each level of a chunk, NULL where the level stops short of the leaf. */
export interface DecodedChunk {
  readonly chunks: readonly Chunk[];
  /** A byte for each row if the chunk is nested, and otherwise empty. */
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
}

/** Pages are joined up to this many rows or bytes, which bounds the kernel memory that a huge row group takes. */
const [STRETCH_ROWS, STRETCH_BYTES] = [1 << 20, 64 << 20];

/** Decodes a chunk. The result depends on the arguments alone, and shares no memory with them. */
export function decodeChunk(
  bytes: Uint8Array,
  format: ChunkFormat,
  decompress: Decompress | undefined,
  isShared: boolean = false,
): DecodedChunk {
  const { dictionary, pages } = findPages(bytes, format.entries);
  const workspace = Workspace.acquire();
  workspace.sharesResults = isShared;
  try {
    const decoder = new ChunkDecoder(workspace, format, decompress, dictionary);
    const chunks = stretches(pages, decoder.isText).map((stretch) =>
      workspace.scratch.scoped(() => decoder.decode(stretch)),
    );
    return { chunks, definitions: decoder.definitions, repetitions: decoder.repetitions };
  } finally {
    workspace.release();
  }
}

function isCoded({ encoding }: Page): boolean {
  return encoding === Encoding.Dictionary || encoding === Encoding.PlainDictionary;
}

/** The pages that make each chunk. Text keeps its dictionary, so it breaks where the writer gave that up. */
function stretches(pages: readonly Page[], isText: boolean): Page[][] {
  const all: Page[][] = [];
  let [rows, size] = [Infinity, 0];
  pages.forEach((page, i) => {
    if (
      rows >= STRETCH_ROWS ||
      size >= STRETCH_BYTES ||
      (isText && isCoded(page) !== isCoded(pages[i - 1]))
    ) {
      all.push([]);
      rows = size = 0;
    }
    all[all.length - 1].push(page);
    rows += page.entries;
    size += page.header.plainSize;
  });
  return all;
}

class ChunkDecoder {
  readonly isText: boolean;
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
  private readonly entries: Vector;
  private dictionary: Chunk | undefined;
  private levelsKept = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly format: ChunkFormat,
    private readonly decompress: Decompress | undefined,
    dictionary: Page | undefined,
  ) {
    const { leaf, entries, isNested } = format;
    this.isText = storageOf(leaf.type) === Storage.Bytes;
    this.definitions = new Uint8Array(isNested ? entries : 0);
    this.repetitions = new Uint8Array(isNested ? entries : 0);
    const length = dictionary?.entries ?? 0;
    const span = dictionary && openPage(workspace, dictionary, format, decompress).values;
    const values = span ? decodeValues(workspace, leaf, Encoding.Plain, span, length) : 0;
    this.entries = { type: leaf.type, length, values, validity: 0 };
  }

  decode(pages: readonly Page[]): Chunk {
    const { workspace } = this;
    const { type } = this.format.leaf;
    const length = pages.reduce((rows, { entries }) => rows + entries, 0);
    const keepsCodes = this.isText && isCoded(pages[0]) && this.entries.length > 0;
    const width = keepsCodes ? 4 : widthOf(type);
    const [values, validity] = [workspace.scratch.take(length, width), workspace.scratch.take(length, 1)];
    let row = 0;
    for (const page of pages) {
      const decodePage = (): void => this.decodePage(page, keepsCodes, values + row * width, validity + row);
      // Views point into their pages, which must last until the text is stored.
      if (this.isText && !keepsCodes) decodePage();
      else workspace.scratch.scoped(decodePage);
      row += page.entries;
    }
    if (!keepsCodes) return storeVector(workspace, { type, length, values, validity });
    const dictionary = (this.dictionary ??= storeVector(workspace, this.entries));
    const codes = storeCodes(workspace, values, length, dictionary.length);
    return {
      layout: "dictionary",
      length,
      validity: storeValidity(workspace, validity, length),
      codes,
      dictionary,
    };
  }

  private decodePage(page: Page, keepsCodes: boolean, out: Address, validity: Address): void {
    const { workspace, entries } = this;
    const { kernels } = workspace;
    const { leaf } = this.format;
    const spans = openPage(workspace, page, this.format, this.decompress);
    const definitions = this.levels(spans.definition, leaf.maxDefinition, page.entries, this.definitions);
    if (leaf.maxRepetition > 0)
      this.levels(spans.repetition, leaf.maxRepetition, page.entries, this.repetitions);
    this.levelsKept += page.entries;
    const count = kernels.parquetLevelMask(definitions, page.entries, leaf.maxDefinition, validity);
    const width = keepsCodes ? 4 : widthOf(leaf.type);
    let values = isCoded(page)
      ? decodeCodes(workspace, spans.values, count, entries.length)
      : decodeValues(workspace, leaf, page.encoding, spans.values, count);
    if (isCoded(page) && !keepsCodes) values = gather(workspace, width, entries.values, values, count);
    if (count < page.entries) kernels.parquetSpread(width, values, validity, page.entries, out);
    else workspace.bytes.copyWithin(out, values, values + count * width);
  }

  private levels(span: Span, maxLevel: number, count: number, kept: Uint8Array): Address {
    const { workspace } = this;
    if (maxLevel === 0) return workspace.filled(count, 1, 0);
    const levels = workspace.scratch.take(count, 1);
    decodeLevels(workspace, span, maxLevel, count, levels);
    if (this.format.isNested) kept.set(workspace.bytes.subarray(levels, levels + count), this.levelsKept);
    return levels;
  }
}
