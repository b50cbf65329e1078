// Rows to a Parquet file. Only one row group is held at a time.
import { bytesOf, type Chunk, type Column, type Table } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import { sliceChunk, spannedBytes, spannedItems } from "../../arrow/layout/slice.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import { type DataType, innerTypes, itemType, type TypeOf } from "../../types/data-type.js";
import type { TableStream } from "../format.js";
import { joinBytes } from "../pieces.js";
import { type Compressor, loadCompressor } from "./codecs.js";
import { hintProperties } from "./hints.js";
import type { ParquetWriteOptions } from "./options.js";
import { shred } from "./shred.js";
import { FOOTER, MAGIC, type RowGroup } from "./thrift.js";
import { ChunkWriter } from "./write-chunk.js";
import { type StoredLeaf, writeSchema } from "./write-schema.js";
import { writeStruct } from "./write-thrift.js";

const [GROUP_ROWS, GROUP_BYTES] = [1 << 20, 128 << 20];
const [PAGE_ROWS, PAGE_BYTES] = [1 << 15, 1 << 20];

/** The bytes of a file. */
export async function* encodeParquet(
  { columns, tables }: TableStream,
  { compression, rowGroupSize = GROUP_ROWS }: ParquetWriteOptions,
): AsyncIterable<Uint8Array> {
  const { schema, leaves } = writeSchema(columns);

  const compressor = await loadCompressor(compression);
  const rowGroups: RowGroup[] = [];
  yield MAGIC.slice();
  let offset = MAGIC.length;
  for await (const group of groupsOf(tables, rowGroupSize)) {
    const chunks: RowGroup["chunks"][number][] = [];
    let plainSize = 0;
    for (const [i, column] of group.columns.entries()) {
      for (const { pieces, metadata } of encodeColumn(column, leaves[i], compressor, offset)) {
        chunks.push({ offset: 0, metadata });
        offset += metadata.size;
        plainSize += metadata.plainSize ?? 0;
        yield joinBytes(pieces);
      }
    }
    rowGroups.push({ chunks, plainSize, rows: group.length });
  }
  const footer = writeStruct(FOOTER, {
    version: 1,
    schema,
    rows: rowGroups.reduce((total, { rows }) => total + rows, 0),
    rowGroups,
    properties: hintProperties(columns),
    writer: "sheaf-df",
    orders: leaves.flat().map(() => ({ ofType: {} })),
  });
  yield joinBytes([footer, bytesOf(Int32Array.of(footer.length)), MAGIC]);
}

/** A row group that is filling up. */
interface Group {
  length: number;
  readonly columns: { readonly type: DataType; readonly chunks: Chunk[] }[];
}

async function* groupsOf(tables: AsyncIterable<Table>, mostRows: number): AsyncIterable<Group> {
  let group: Group | undefined;
  let bytes = 0;
  for await (const table of tables) {
    const cursors = table.columns.map(({ chunks }) => rowTaker(chunks));
    for (let left = table.length; left > 0;) {
      group ??= { length: 0, columns: table.columns.map(({ type }) => ({ type, chunks: [] })) };
      const rows = Math.min(left, PAGE_ROWS, mostRows - group.length);
      for (const [i, take] of cursors.entries()) {
        for (const chunk of take(rows)) {
          group.columns[i].chunks.push(chunk);
          bytes += roughSize(table.columns[i].type, chunk);
        }
      }
      left -= rows;
      group.length += rows;
      if (group.length < mostRows && bytes < GROUP_BYTES) continue;
      yield group;
      [group, bytes] = [undefined, 0];
    }
  }
  if (group) yield group;
}

/** Gives the next so many rows of some chunks each time that it is called. */
function rowTaker(chunks: Column["chunks"]): (rows: number) => Chunk[] {
  let [index, start] = [0, 0];
  return (rows) => {
    const taken: Chunk[] = [];
    while (rows > 0 && index < chunks.length) {
      const length = Math.min(rows, chunks[index].length - start);
      if (length > 0) taken.push(sliceChunk(chunks[index], start, length));
      rows -= length;
      if ((start += length) === chunks[index].length) [index, start] = [index + 1, 0];
    }
    return taken;
  };
}

/** About how many bytes a chunk's values take when they are spelt out. */
function roughSize(type: DataType, chunk: Chunk): number {
  switch (chunk.layout) {
    case "fixed":
      return type.kind === "decimal" ? 16 * chunk.length : chunk.values.byteLength;
    case "bytes":
      return 4 * chunk.length + spannedBytes(chunk).length;
    case "list":
      return chunk.length + roughSize(itemType(type as TypeOf<"array" | "map">), spannedItems(chunk));
    case "struct":
      return chunk.members.reduce((size, member, i) => size + roughSize(innerTypes(type)[i], member), 0);
    case "dictionary":
      return (chunk.length * roughSize(type, chunk.dictionary)) / Math.max(1, chunk.dictionary.length);
    default:
      return chunk.length;
  }
}

/** Rows in pages of about even size: small chunks are joined, and large ones are cut. */
function* pagesOf(type: DataType, chunks: readonly Chunk[]): Iterable<Chunk> {
  let waiting: Chunk[] = [];
  let [rows, bytes] = [0, 0];
  for (const chunk of chunks) {
    const step = Math.ceil(chunk.length / Math.max(1, Math.ceil(roughSize(type, chunk) / PAGE_BYTES)));
    for (let start = 0; start < chunk.length; start += step) {
      const slice = sliceChunk(chunk, start, Math.min(step, chunk.length - start));
      waiting.push(slice);
      rows += slice.length;
      bytes += roughSize(type, slice);
      if (rows < PAGE_ROWS / 2 && bytes < PAGE_BYTES / 2) continue;
      yield concatChunks(type, waiting);
      [waiting, rows, bytes] = [[], 0, 0];
    }
  }
  if (rows > 0) yield concatChunks(type, waiting);
}

/** The chunks of one column's leaves, to be written one after another from `start`. */
function encodeColumn(
  { type, chunks }: Group["columns"][number],
  leaves: readonly StoredLeaf[],
  compressor: Compressor,
  start: number,
): ReturnType<ChunkWriter["finish"]>[] {
  const pages = Array.from(pagesOf(type, chunks), (page) => shred(type, page));
  const workspace = Workspace.acquire();
  try {
    return leaves.map((leaf, i) =>
      workspace.scratch.scoped(() => {
        const writer = new ChunkWriter(workspace, leaf, compressor);
        for (const page of pages) writer.add(page[i]);
        const written = writer.finish(start);
        start += written.metadata.size;
        return written;
      }),
    );
  } finally {
    workspace.release();
  }
}
