// The pages of a column chunk: finding them, and bringing their levels and values into kernel memory.
import type { Address } from "../../kernels/memory/heap.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import type { Decompress } from "./codecs.js";
import type { ChunkFormat } from "./decode.js";
import { unsupportedParquet } from "./leaf-types.js";
import { Codec, demand, Encoding, PAGE_HEADER, type PageHeader, PageType, readStruct } from "./thrift.js";

/** A page as it lies in the file. */
export interface Page {
  readonly header: PageHeader;
  readonly body: Uint8Array;
  /** How many levels or dictionary entries it has. */
  readonly entries: number;
  readonly encoding: Encoding;
}

/** Some bytes of kernel memory. */
export interface Span {
  readonly at: Address;
  readonly end: Address;
}

/** Unpacking reads a whole group of eight values where the last is cut short. */
const OVERREAD_BYTES = 64;

/** The pages of a chunk, which must hold `entries` levels between them. */
export function findPages(bytes: Uint8Array, entries: number): { dictionary?: Page; pages: Page[] } {
  const pages: Page[] = [];
  let dictionary: Page | undefined;
  for (let at = 0, left = entries; left > 0;) {
    demand(at < bytes.length, "its pages end too soon");
    const [header, start] = readStruct(PAGE_HEADER, bytes, at);
    at = start + header.size;
    demand(header.size >= 0 && header.plainSize >= 0 && at <= bytes.length, "a page is cut short");
    if (header.type === PageType.Index) continue;
    const isDictionary = header.type === PageType.Dictionary;
    const values = isDictionary
      ? header.dictionary
      : header.type === PageType.Data
        ? header.data
        : header.dataV2;
    demand(header.type in PageType && values && values.entries >= 0, "a page's header is malformed");
    const page = {
      header,
      body: bytes.subarray(start, at),
      entries: values.entries,
      encoding: values.encoding,
    };
    if (isDictionary) {
      demand(!dictionary && pages.length === 0, "a dictionary is out of place");
      dictionary = page;
    } else if (page.entries > 0) {
      demand((left -= page.entries) >= 0, "its pages hold too many values");
      pages.push(page);
    }
  }
  return { dictionary, pages };
}

/** A copy of bytes in scratch memory that a decoder may read past. */
export function loadSpan(workspace: Workspace, bytes: Uint8Array): Span {
  const at = workspace.scratch.take(bytes.length + OVERREAD_BYTES, 1);
  workspace.bytes.set(bytes, at);
  return { at, end: at + bytes.length };
}

/** The bytes after a 32-bit length, of which there are that many. */
export function sizedSpan(workspace: Workspace, { at, end }: Span): Span {
  const size = new DataView(workspace.bytes.buffer).getUint32(at, true);
  demand(at + 4 + size <= end, "a page is cut short");
  return { at: at + 4, end: at + 4 + size };
}

/** The three parts of a page, decompressed. A level that the column does not have is empty. */
export function openPage(
  workspace: Workspace,
  { header, body }: Page,
  { leaf, codec }: ChunkFormat,
  decompress: Decompress | undefined,
): { repetition: Span; definition: Span; values: Span } {
  const stored = loadSpan(workspace, body);
  demand(
    header.checksum === undefined ||
      header.checksum === workspace.kernels.parquetChecksum(stored.at, stored.end),
    "a page does not match its checksum",
  );
  const v2 = header.type === PageType.DataV2 ? header.dataV2 : undefined;
  const { repetitionSize = 0, definitionSize = 0, isCompressed = true } = v2 ?? {};
  const levels = repetitionSize + definitionSize;
  const size = header.plainSize - levels;
  demand(
    repetitionSize >= 0 && definitionSize >= 0 && levels <= body.length && size >= 0,
    "a page is cut short",
  );
  let values: Span = { at: stored.at + levels, end: stored.end };
  if (size === 0) values = { at: values.at, end: values.at };
  else if (isCompressed && codec === Codec.Snappy) values = unsnappy(workspace, values, size);
  else if (isCompressed && decompress) values = loadSpan(workspace, decompress(body.subarray(levels), size));
  demand(values.end - values.at === size, "a page is not of the size that it states");
  const cut = (maxLevel: number, encoding: Encoding | undefined): Span => {
    if (maxLevel === 0 || header.type !== PageType.Data) return { at: 0, end: 0 };
    if (encoding !== Encoding.Runs) throw unsupportedParquet("levels in the old BIT_PACKED encoding");
    const span = sizedSpan(workspace, values);
    values = { at: span.end, end: values.end };
    return span;
  };
  const repetition = v2
    ? { at: stored.at, end: stored.at + repetitionSize }
    : cut(leaf.maxRepetition, header.data?.repetitionEncoding);
  const definition = v2
    ? { at: repetition.end, end: stored.at + levels }
    : cut(leaf.maxDefinition, header.data?.definitionEncoding);
  return { repetition, definition, values };
}

/** Snappy's best is 64 bytes from 3. */
const SNAPPY_RATIO = 22;

function unsnappy(workspace: Workspace, compressed: Span, size: number): Span {
  demand(size <= SNAPPY_RATIO * (compressed.end - compressed.at), "a page is not of the size that it states");
  const at = workspace.scratch.take(size + OVERREAD_BYTES, 1);
  demand(
    workspace.kernels.parquetSnappy(compressed.at, compressed.end, at, size),
    "a page is not valid Snappy",
  );
  return { at, end: at + size };
}

/** How many bits the numbers up to `largest` take. */
export function bitWidth(largest: number): number {
  return 32 - Math.clz32(largest);
}

/** Decodes levels, a byte each, to `out`. */
export function decodeLevels(
  workspace: Workspace,
  { at, end }: Span,
  maxLevel: number,
  count: number,
  out: Address,
): void {
  const { kernels } = workspace;
  demand(
    kernels.parquetRuns(at, end, bitWidth(maxLevel), count, 1, out) &&
      kernels.parquetLargest(out, count, 1) <= maxLevel,
    "a page's levels are malformed",
  );
}
