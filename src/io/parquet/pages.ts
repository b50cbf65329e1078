// The pages of a column chunk: finding them by their headers, and bringing their bytes into kernel memory.
import { Scratch } from "../../kernels/memory/scratch.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import type { ByteInput } from "../file-descriptor.js";
import type { Decompress } from "./codecs.js";
import { unsupportedParquet } from "./leaf-types.js";
import type { Leaf } from "./schema.js";
import { newSpan, sizedSpan, type Span } from "./spans.js";
import {
  Codec,
  demand,
  Encoding,
  PAGE_HEADER,
  type PageHeader,
  PageType,
  Physical,
  readStruct,
} from "./thrift.js";

/** Where a column chunk lies in its file, and how many levels it has. A tuple is the quickest to send to a thread. */
export type ChunkPlace = readonly [start: number, end: number, codec: Codec, entries: number];

/** A column chunk, and the means to read it. */
export interface ColumnChunk {
  readonly leaf: Leaf;
  readonly place: ChunkPlace;
  readonly input: ByteInput;
  /** Absent where the kernels read the codec. */
  readonly decompress: Decompress | undefined;
}

/** A page whose header has been read. */
export interface Page {
  readonly header: PageHeader;
  /** Where its body starts in the file. */
  readonly position: number;
  /** How many levels or dictionary entries it has. */
  readonly entries: number;
  readonly encoding: Encoding;
}

/** The three parts of a page, decompressed. A level that the column does not have is empty. */
export interface PageParts {
  readonly repetition: Span;
  readonly definition: Span;
  readonly values: Span;
}

/** Finds a chunk's data pages in turn, and reads only their headers. */
export class PageFinder {
  /** Known once the first data page has been found. */
  dictionary: Page | undefined;
  /** How many levels the pages so far have. */
  entries = 0;
  private position: number;

  constructor(private readonly chunk: ColumnChunk) {
    [this.position] = chunk.place;
  }

  /** The next page that has levels. There must be one. */
  next(): Page {
    const [, end, , total] = this.chunk.place;
    for (;;) {
      demand(this.position < end, "its pages end too soon");
      const [header, position] = readHeader(this.chunk.input, this.position, end);
      this.position = position + header.size;
      demand(header.size >= 0 && header.plainSize >= 0 && this.position <= end, "a page is cut short");
      if (header.type === PageType.Index) continue;
      const isDictionary = header.type === PageType.Dictionary;
      const values = isDictionary
        ? header.dictionary
        : header.type === PageType.Data
          ? header.data
          : header.dataV2;
      demand(header.type in PageType && values && values.entries >= 0, "a page's header is malformed");
      const page = { header, position, entries: values.entries, encoding: values.encoding };
      if (isDictionary) {
        demand(!this.dictionary && this.entries === 0, "a dictionary is out of place");
        this.dictionary = page;
      } else if (page.entries > 0) {
        demand((this.entries += page.entries) <= total, "its pages hold too many values");
        return page;
      }
    }
  }
}

/** A header does not state its size. Most fit in this, unless they quote long text as statistics. */
const usualHeader = new Uint8Array(512);

function readHeader(input: ByteInput, start: number, end: number): [PageHeader, number] {
  for (let room = usualHeader; ; room = new Uint8Array(Math.min(16 * room.length, end - start))) {
    const bytes = room.subarray(0, end - start);
    const isAll = bytes.length === end - start;
    input.readInto(bytes, start);
    try {
      const [header, size] = readStruct(PAGE_HEADER, bytes, 0);
      if (isAll || size < bytes.length) return [header, start + size];
    } catch (error) {
      if (isAll) throw error;
    }
  }
}

/** Snappy's best is 64 bytes from 3. */
const SNAPPY_RATIO = 22;

const WRONG_SIZE = "a page is not of the size that it states";

/** Reads and decompresses a page into scratch memory. */
export function loadPage(workspace: Workspace, chunk: ColumnChunk, page: Page): PageParts {
  const { header } = page;
  const v2 = header.type === PageType.DataV2 ? header.dataV2 : undefined;
  const { repetitionSize = 0, definitionSize = 0, isCompressed = true } = v2 ?? {};
  const levels = repetitionSize + definitionSize;
  demand(
    repetitionSize >= 0 && definitionSize >= 0 && levels <= header.size && levels <= header.plainSize,
    "a page is cut short",
  );
  const hasValues = header.plainSize > levels;
  const isPacked = hasValues && isCompressed && chunk.place[2] !== Codec.None;
  demand(isPacked || !hasValues || header.size === header.plainSize, WRONG_SIZE);
  const { at } = isPacked ? decompressBody(workspace, chunk, page, levels) : readBody(workspace, chunk, page);
  let values: Span = { at: at + levels, end: at + header.plainSize };
  if (v2) {
    const repetition = { at, end: at + repetitionSize };
    return { repetition, definition: { at: repetition.end, end: values.at }, values };
  }
  const cut = (maxLevel: number, encoding: Encoding | undefined): Span => {
    if (maxLevel === 0 || header.type !== PageType.Data) return { at: 0, end: 0 };
    if (encoding !== Encoding.Runs) throw unsupportedParquet("levels in the old BIT_PACKED encoding");
    const span = sizedSpan(workspace, values);
    values = { at: span.end, end: values.end };
    return span;
  };
  const repetition = cut(chunk.leaf.maxRepetition, header.data?.repetitionEncoding);
  const definition = cut(chunk.leaf.maxDefinition, header.data?.definitionEncoding);
  return { repetition, definition, values };
}

function readBody(workspace: Workspace, { input }: ColumnChunk, { header, position }: Page): Span {
  const body = newSpan(workspace, header.size);
  input.readInto(workspace.bytes.subarray(body.at, body.end), position);
  demand(
    header.checksum === undefined ||
      header.checksum === workspace.kernels.parquetChecksum({ at: body.at, end: body.end }),
    "a page does not match its checksum",
  );
  return body;
}

/** The first `levels` bytes are never compressed. */
function decompressBody(workspace: Workspace, chunk: ColumnChunk, page: Page, levels: number): Span {
  const { size, plainSize } = page.header;
  const { decompress } = chunk;
  demand(decompress || plainSize - levels <= SNAPPY_RATIO * (size - levels), WRONG_SIZE);
  const plain = newSpan(workspace, plainSize);
  // Every column's compressed bytes pass through the same memory, which so stays in cache.
  const passing = new Scratch(workspace.heap, 0);
  try {
    const { at, end } = workspace.within(passing, () => readBody(workspace, chunk, page));
    workspace.move(at, levels, plain.at);
    if (decompress) {
      decompress(workspace.bytes.subarray(at + levels, end), plainSize - levels, (bytes) => {
        demand(bytes.length === plainSize - levels, WRONG_SIZE);
        workspace.bytes.set(bytes, plain.at + levels);
      });
    } else {
      const isText = chunk.leaf.physical === Physical.Bytes;
      const isValid = workspace.kernels.parquetSnappy({
        at: at + levels,
        end,
        out: plain.at + levels,
        size: plainSize - levels,
        isText,
      });
      demand(isValid, "a page is not valid Snappy");
    }
    return plain;
  } finally {
    passing.clear();
  }
}
