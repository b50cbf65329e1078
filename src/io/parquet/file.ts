// A Parquet file, read a row group at a time.
import { MAX_OFFSET, type Table } from "../../arrow/chunk.js";
import type { ReadRequest } from "../../exec/sources.js";
import type { Member } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import type { TableFile } from "../format.js";
import { type ByteRange, openRandomAccess, type RandomAccess } from "../random-access.js";
import { readFailure, type Source } from "../source.js";
import { assembleColumn } from "./assemble.js";
import { loadDecompressor } from "./codecs.js";
import { type ChunkFormat, decodeChunk, type DecodedChunk } from "./decode.js";
import type { ParquetOptions } from "./format.js";
import { unsupportedParquet } from "./leaf-types.js";
import { type Leaf, leavesOf, readSchema, type SchemaNode } from "./schema.js";
import { type Extents, mayBe } from "./skipping.js";
import { extentOf } from "./statistics.js";
import { demand, type Footer, FOOTER, MAGIC, readStruct, type RowGroup } from "./thrift.js";

/** The length of the footer, then the magic number. */
const TRAILER_BYTES = 8;

/** Most footers arrive with a first read of this size. */
const TAIL_BYTES = 64 << 10;

/** The first releases of the Java writer left the header of a dictionary out of a chunk's size. */
const [UNDERSTATES_SIZES, UNDERSTATED_BYTES] = [/^parquet-mr($| version 1\.([01]|2\.[0-8]\b))(?!\d)/, 100];

/** Reads a file's footer. */
export async function openParquet(
  source: Source,
  options: ParquetOptions,
  signal?: AbortSignal,
): Promise<TableFile> {
  const input = await openRandomAccess(source, signal);
  try {
    return new ParquetFile(input, await readFooter(input, signal), options);
  } catch (cause) {
    throw failure(input.name, cause);
  }
}

/** Says where a fault lies. Any error but Sheaf's own comes of bytes that break the format. */
function failure(where: string, cause: unknown): SheafError {
  const { message } = cause as Error;
  if (cause instanceof SheafError)
    return new SheafError(cause.code, `Cannot read ${where}. ${message}`, { cause });
  return new SheafError(
    "FAILED_READ_FILE",
    `Cannot read ${where}: ${message}. The file is damaged, or is not Parquet.`,
    { cause },
  );
}

async function readFooter(input: RandomAccess, signal: AbortSignal | undefined): Promise<Footer> {
  const { size } = input;
  demand(size >= MAGIC.length + TRAILER_BYTES, `it has only ${size} bytes`);
  const [tail] = await input.read([{ start: Math.max(0, size - TAIL_BYTES), end: size }], signal);
  const magic = String.fromCharCode(...tail.subarray(-MAGIC.length));
  if (magic === "PARE") throw unsupportedParquet("encryption");
  demand(magic === String.fromCharCode(...MAGIC), "it does not end in PAR1");
  const length =
    new DataView(tail.buffer, tail.byteOffset).getUint32(tail.length - TRAILER_BYTES, true) + TRAILER_BYTES;
  demand(length <= size - MAGIC.length, "its footer is longer than the file");
  const [bytes] =
    length <= tail.length
      ? [tail.subarray(-length)]
      : await input.read([{ start: size - length, end: size }], signal);
  return readStruct(FOOTER, bytes.subarray(0, -TRAILER_BYTES), 0)[0];
}

class ParquetFile implements TableFile {
  readonly columns: readonly Member[];
  private readonly nodes: readonly SchemaNode[];
  private readonly rows: number;

  constructor(
    private readonly input: RandomAccess,
    private readonly footer: Footer,
    options: ParquetOptions,
  ) {
    const { nodes, leaves } = readSchema(footer, options);
    this.nodes = nodes;
    this.columns = nodes.map(({ name, type }) => ({ name, type }));
    this.rows = footer.rowGroups.reduce((total, { rows }) => total + rows, 0);
    // Some writers leave the total at 0.
    demand(footer.rows === this.rows || footer.rows === 0, "its row groups do not add up to its rows");
    for (const { rows, chunks } of footer.rowGroups)
      demand(rows >= 0 && rows <= MAX_OFFSET && chunks.length === leaves, "a row group is malformed");
  }

  async *read({ columns, condition, signal, report, skipped }: ReadRequest): AsyncIterable<Table> {
    const nodes = columns.map(({ position }) => this.nodes[position]);
    const byField = new Map(columns.map(({ field }, i) => [field.id, nodes[i]]));
    let done = 0;
    for (const group of this.footer.rowGroups) {
      signal?.throwIfAborted();
      const extents: Extents = ({ id }) => {
        const leaf = byField.get(id)?.leaf;
        const metadata = leaf && group.chunks[leaf.index].metadata;
        return metadata && extentOf(this.footer, leaf, metadata);
      };
      const isNeeded = group.rows > 0 && (!condition || mayBe(true, condition, extents));
      if (isNeeded) yield await this.readGroup(group, nodes, signal);
      else skipped?.(group.rows);
      if (group.rows > 0) report?.((done += group.rows) / this.rows);
    }
  }

  private async readGroup(
    group: RowGroup,
    nodes: readonly SchemaNode[],
    signal: AbortSignal | undefined,
  ): Promise<Table> {
    const parts = nodes.flatMap((node) =>
      leavesOf(node).map((leaf) => this.about(node, () => this.locate(group, node, leaf))),
    );
    const bytes = await this.input.read(
      parts.map(({ range }) => range),
      signal,
    );
    const decoded = new Map<number, DecodedChunk>();
    for (const [i, { node, format }] of parts.entries()) {
      const decompress = await loadDecompressor(format.codec).catch((cause: unknown) => {
        throw cause instanceof SheafError
          ? failure(this.input.name, cause)
          : readFailure(this.input.name, cause);
      });
      decoded.set(
        format.leaf.index,
        this.about(node, () => decodeChunk(bytes[i], format, decompress)),
      );
    }
    const columns = nodes.map((node) => ({
      type: node.type,
      chunks: node.leaf
        ? decoded.get(node.leaf.index)!.chunks
        : [this.about(node, () => assembleColumn(node, decoded, group.rows))],
    }));
    return { length: group.rows, columns };
  }

  private locate(
    group: RowGroup,
    node: SchemaNode,
    leaf: Leaf,
  ): { node: SchemaNode; range: ByteRange; format: ChunkFormat } {
    const { file, metadata, encryption } = group.chunks[leaf.index];
    if (encryption) throw unsupportedParquet("encryption");
    if (file) throw unsupportedParquet("columns in other files");
    demand(metadata?.physical === leaf.physical, "a chunk is not of its column's type");
    const { codec, entries, size, dataStart, dictionaryStart = 0 } = metadata;
    demand(
      leaf.maxRepetition > 0 ? entries >= group.rows && entries <= MAX_OFFSET : entries === group.rows,
      "a chunk has the wrong number of values",
    );
    const start = dictionaryStart > 0 ? Math.min(dictionaryStart, dataStart) : dataStart;
    demand(
      start >= MAGIC.length && size >= 0 && start + size <= this.input.size,
      "a chunk lies outside the file",
    );
    const slack = UNDERSTATES_SIZES.test(this.footer.writer ?? "") ? UNDERSTATED_BYTES : 0;
    const range = { start, end: Math.min(start + size + slack, this.input.size) };
    return { node, range, format: { leaf, codec, entries, isNested: !node.leaf } };
  }

  private about<T>({ name }: SchemaNode, work: () => T): T {
    try {
      return work();
    } catch (cause) {
      throw failure(`the column ${quote(name)} of ${this.input.name}`, cause);
    }
  }
}
