// A Parquet file, read a row group at a time.
import { MAX_OFFSET, type Table } from "../../arrow/chunk.js";
import { copyBytes, sharedBuffer } from "../../arrow/shared.js";
import { checkSignal } from "../../exec/runtime/pacing.js";
import type { ReadRequest } from "../../physical/sources.js";
import { finishTask, runJobsAsync } from "../../exec/runtime/awaiting.js";
import { runJobs } from "../../exec/runtime/jobs.js";
import { threadsFor } from "../../exec/runtime/pool.js";
import type { Member } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import type { TableFile } from "../format.js";
import { type ByteRange, openRandomAccess, type RandomAccess } from "../random-access.js";
import type { Access, Source } from "../source.js";
import { assembleColumn } from "./assemble.js";
import { isJulian, refuseOldTimes } from "./calendar.js";
import { DECODE_CHUNK, type EncodedChunk, parquetFailure } from "./decode-job.js";
import type { ChunkFormat, DecodedChunk } from "./decode.js";
import type { ParquetOptions } from "./format.js";
import { unsupportedParquet } from "./leaf-types.js";
import { type Leaf, leavesOf, readSchema, type SchemaNode } from "./schema.js";
import { type Extents, mayBe } from "../../optimizer/ranges.js";
import { extentOf } from "./statistics.js";
import { demand, type Footer, FOOTER, MAGIC, readStruct, type RowGroup } from "./thrift.js";

/** The length of the footer, then the magic number. */
const TRAILER_BYTES = 8;

/** Most footers arrive with a first read of this size. */
const TAIL_BYTES = 64 << 10;

/** About this many compressed bytes are decoded at a time when a whole file is read. */
const ROUND_BYTES = 16 << 20;

/** The first releases of the Java writer left the header of a dictionary out of a chunk's size. */
const [UNDERSTATES_SIZES, UNDERSTATED_BYTES] = [/^parquet-mr($| version 1\.([01]|2\.[0-8]\b))(?!\d)/, 100];

/** Reads a file's footer. */
export async function openParquet(
  source: Source,
  options: ParquetOptions,
  access: Access,
): Promise<TableFile> {
  const input = await openRandomAccess(source, access);
  try {
    return new ParquetFile(input, await readFooter(input, access.signal), options);
  } catch (cause) {
    throw parquetFailure(input.name, cause);
  }
}

async function readFooter(input: RandomAccess, signal: AbortSignal | undefined): Promise<Footer> {
  const { size } = input;
  if (size === 0) throw new SheafError("UNABLE_TO_INFER_SCHEMA", "It is empty.");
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

  async *read({ columns, condition, signal, report, skipped, isKept }: ReadRequest): AsyncIterable<Table> {
    const nodes = columns.map(({ position }) => this.nodes[position]);
    const byField = new Map(columns.map(({ field }, i) => [field.id, nodes[i]]));
    const isDivided =
      isKept && this.rows >= DEFAULT_SETTINGS.tuning.dividedRows && threadsFor(DEFAULT_SETTINGS) > 1;
    if (isDivided) return yield* this.readOnEveryCore(nodes, signal);
    let done = 0;
    for (const group of this.footer.rowGroups) {
      checkSignal(signal);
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
    const chunks = await this.fetch(group, nodes, signal);
    return this.assemble(
      group,
      nodes,
      await finishTask(runJobs(DECODE_CHUNK, chunks, { workers: 0, blocks: false })),
    );
  }

  /** Row groups go to the threads in rounds, through one piece of shared memory. */
  private async *readOnEveryCore(
    nodes: readonly SchemaNode[],
    signal: AbortSignal | undefined,
  ): AsyncIterable<Table> {
    const waiting = this.footer.rowGroups.filter(({ rows }) => rows > 0);
    let staging = new Uint8Array(new SharedArrayBuffer(0));
    while (waiting.length > 0) {
      checkSignal(signal);
      const round: { group: RowGroup; chunks: EncodedChunk[] }[] = [];
      let size = 0;
      while (waiting.length > 0 && size < ROUND_BYTES) {
        const group = waiting.shift()!;
        round.push({ group, chunks: await this.fetch(group, nodes, signal) });
        size = round.at(-1)!.chunks.reduce((total, { bytes }) => total + bytes.length, size);
      }
      if (staging.length < size) staging = new Uint8Array(sharedBuffer(size + ROUND_BYTES));
      let at = 0;
      const staged = round
        .flatMap(({ chunks }) => chunks)
        .map((chunk) => {
          copyBytes(chunk.bytes, staging, at);
          return { ...chunk, bytes: staging.subarray(at, (at += chunk.bytes.length)), isShared: true };
        });
      const decoded = await runJobsAsync(DECODE_CHUNK, staged);
      for (const { group, chunks } of round)
        yield this.assemble(group, nodes, decoded.splice(0, chunks.length));
    }
  }

  private async fetch(
    group: RowGroup,
    nodes: readonly SchemaNode[],
    signal: AbortSignal | undefined,
  ): Promise<EncodedChunk[]> {
    const parts = nodes.flatMap((node) =>
      leavesOf(node).map((leaf) => this.about(node, () => this.locate(group, node, leaf))),
    );
    const bytes = await this.input.read(
      parts.map(({ range }) => range),
      signal,
    );
    return parts.map(({ node, format }, i) => ({
      bytes: bytes[i],
      format,
      file: this.input.name,
      where: this.place(node),
      isShared: false,
    }));
  }

  private assemble(group: RowGroup, nodes: readonly SchemaNode[], chunks: readonly DecodedChunk[]): Table {
    const decoded = new Map(
      nodes.flatMap((node) => leavesOf(node)).map(({ index }, i) => [index, chunks[i]]),
    );
    for (const node of isJulian(this.footer) ? nodes : [])
      for (const { type, index } of leavesOf(node))
        this.about(node, () => refuseOldTimes(type, decoded.get(index)!.chunks));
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

  private place({ name }: SchemaNode): string {
    return `the column ${quote(name)} of ${this.input.name}`;
  }

  private about<T>(node: SchemaNode, work: () => T): T {
    try {
      return work();
    } catch (cause) {
      throw parquetFailure(this.place(node), cause);
    }
  }
}
