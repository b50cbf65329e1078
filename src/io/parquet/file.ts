// A Parquet file, read a row group at a time.
import { type Chunk, type Column, MAX_OFFSET, type Table } from "../../arrow/layout/chunk.js";
import { copyBytes, sharedBuffer } from "../../arrow/layout/shared.js";
import { finishTask, runJobsAsync } from "../../exec/runtime/awaiting.js";
import { runJobs } from "../../exec/runtime/jobs.js";
import { checkSignal, Pacer } from "../../exec/runtime/pacing.js";
import { threadsFor } from "../../exec/runtime/pool.js";
import { type Extent, mayBe } from "../../optimizer/ranges.js";
import type { ReadRequest } from "../../physical/sources.js";
import type { SourceStatistics } from "../../plan/statistics.js";
import type { Member } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import type { TableFile } from "../format.js";
import { openRandomAccess, type RandomAccess } from "../random-access.js";
import type { Access, Source } from "../source.js";
import { isJulian } from "./calendar.js";
import { DECODE_COLUMN, type EncodedColumn } from "./decode-job.js";
import { shareDictionary } from "./dictionaries.js";
import { inColumn, parquetFailure } from "./failure.js";
import { unsupportedParquet } from "./leaf-types.js";
import { PARQUET_READER, type ParquetMorsel } from "./morsel.js";
import type { ParquetOptions } from "./options.js";
import type { ChunkPlace } from "./pages.js";
import type { GroupPlan, Projection } from "./row-group.js";
import { type Leaf, leavesOf, readSchema, type SchemaNode } from "./schema.js";
import { columnStatistics, extentOf } from "./statistics.js";
import {
  type ChunkMetadata,
  demand,
  type Footer,
  FOOTER,
  MAGIC,
  readStruct,
  type RowGroup,
} from "./thrift.js";

/** The length of the footer, then the magic number. */
const TRAILER_BYTES = 8;

/** Most footers arrive with a first read of this size. */
const TAIL_BYTES = 64 << 10;

/** About this many compressed bytes are decoded at a time when a whole file is read. */
const ROUND_BYTES = 16 << 20;

/** A batch has about this many bytes at most, however long its values are. */
const BATCH_BYTES = 64 << 20;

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
  readonly statistics: SourceStatistics;
  private readonly rows: number;
  private readonly extents = new Map<ChunkMetadata, Extent>();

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
    this.statistics = {
      rows: this.rows,
      isExact: true,
      isCurrent: () => input.file?.isUnchanged() ?? !input.isServed,
      column: (position) => {
        const { leaf } = nodes[position];
        return leaf ? columnStatistics(footer, leaf, (group) => this.extentOf(group, leaf)) : {};
      },
    };
  }

  async morsels(request: ReadRequest): Promise<ParquetMorsel[] | undefined> {
    const { file } = this.input;
    if (!file) return undefined;
    await file.checkUnchanged();
    const projection = this.projectionOf(request.columns.map(({ position }) => this.nodes[position]));
    const isNeeded = this.testOf(request);
    const morsels: ParquetMorsel[] = [];
    let firstRow = 0;
    for (const group of this.footer.rowGroups) {
      if (isNeeded(group))
        morsels.push({
          reader: PARQUET_READER,
          file: file.version,
          firstRow,
          ...this.planOf(group, projection),
        });
      firstRow += group.rows;
    }
    return morsels;
  }

  async *read(request: ReadRequest): AsyncIterable<Table> {
    const { columns, signal, report, skipped, isKept } = request;
    const nodes = columns.map(({ position }) => this.nodes[position]);
    if (isKept) return yield await this.readAll(nodes, signal);
    const isNeeded = this.testOf(request);
    let done = 0;
    for (const group of this.footer.rowGroups) {
      checkSignal(signal);
      if (isNeeded(group)) {
        const decoded = await decodeHere(await this.fetch(group, nodes, signal));
        yield { length: group.rows, columns: nodes.map(({ type }, i) => ({ type, chunks: decoded[i] })) };
      } else skipped?.(group.rows);
      if (group.rows > 0) report?.((done += group.rows) / this.rows);
    }
  }

  /** Row groups are decoded in rounds. Bytes that only this thread can fetch pass through one piece of shared memory. */
  private async readAll(nodes: readonly SchemaNode[], signal: AbortSignal | undefined): Promise<Table> {
    const isDivided = this.rows >= DEFAULT_SETTINGS.tuning.morselRows * 8 && threadsFor(DEFAULT_SETTINGS) > 1;
    const waiting = this.footer.rowGroups.filter(({ rows }) => rows > 0);
    const chunks = nodes.map((): Chunk[] => []);
    const [pacer, stage] = [new Pacer(signal), staging()];
    while (waiting.length > 0) {
      checkSignal(signal);
      const round: EncodedColumn[] = [];
      let size = 0;
      do {
        for (const column of await this.fetch(waiting.shift()!, nodes, signal)) {
          round.push(column);
          for (const [start, end] of column.plan.places) size += end - start;
        }
      } while (isDivided && waiting.length > 0 && size < ROUND_BYTES);
      const decoded = await (isDivided ? runJobsAsync(DECODE_COLUMN, stage(round, size)) : decodeHere(round));
      decoded.forEach((parts, i) => chunks[i % nodes.length].push(...parts));
      await pacer.breathe();
    }
    const columns: Column[] = [];
    for (const [i, { type }] of nodes.entries()) {
      columns.push(shareDictionary({ type, chunks: chunks[i] }));
      await pacer.breathe();
    }
    return { length: this.rows, columns };
  }

  /** Whether a row group may have a row that a request wants. */
  private testOf({ columns, condition }: ReadRequest): (group: RowGroup) => boolean {
    const leaves = new Map(columns.map(({ field, position }) => [field.id, this.nodes[position].leaf]));
    return (group) =>
      group.rows > 0 &&
      (!condition || mayBe(true, condition, ({ id }) => this.extentOf(group, leaves.get(id))));
  }

  private extentOf(group: RowGroup, leaf: Leaf | undefined): Extent | undefined {
    const metadata = leaf && group.chunks[leaf.index].metadata;
    if (metadata && !this.extents.has(metadata))
      this.extents.set(metadata, extentOf(this.footer, leaf, metadata));
    return metadata && this.extents.get(metadata);
  }

  /** Each column as a job. A local file is left for the job to read. */
  private async fetch(
    group: RowGroup,
    nodes: readonly SchemaNode[],
    signal: AbortSignal | undefined,
  ): Promise<EncodedColumn[]> {
    const { input } = this;
    const plans = nodes.map((node) => this.planOf(group, this.projectionOf([node])));
    const ranges = plans.flatMap(({ places }) => places.map(([start, end]) => ({ start, end })));
    const bytes = input.file ? [] : await input.read(ranges, signal);
    return plans.map((plan) => ({
      plan,
      source: input.file?.version ?? bytes.splice(0, plan.places.length),
      isShared: false,
    }));
  }

  private projectionOf(nodes: readonly SchemaNode[]): Projection {
    return { name: this.input.name, nodes, isJulian: isJulian(this.footer) };
  }

  private planOf(group: RowGroup, projection: Projection): GroupPlan {
    const places: ChunkPlace[] = [];
    let bytes = 0;
    for (const node of projection.nodes) {
      for (const leaf of leavesOf(node)) {
        places.push(inColumn(node.name, projection.name, () => this.locate(group, leaf)));
        const { size, plainSize = size, entries } = group.chunks[leaf.index].metadata!;
        bytes += Math.max(size, plainSize) + 8 * (entries - group.rows);
      }
    }
    const mostRows = Math.ceil(group.rows * Math.min(1, BATCH_BYTES / bytes));
    return { projection, rows: group.rows, mostRows, places };
  }

  private locate(group: RowGroup, leaf: Leaf): ChunkPlace {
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
    return [start, Math.min(start + size + slack, this.input.size), codec, entries];
  }
}

function decodeHere(columns: readonly EncodedColumn[]): Promise<Chunk[][]> {
  return finishTask(runJobs(DECODE_COLUMN, columns, { workers: 0, blocks: false }));
}

/** Makes each round of jobs, with `size` bytes between them, fit for other threads. It overwrites the last round's. */
function staging(): (round: readonly EncodedColumn[], size: number) => EncodedColumn[] {
  let memory: Uint8Array = new Uint8Array();
  return (round, size) => {
    let at = 0;
    const stage = (bytes: Uint8Array): Uint8Array => {
      if (memory.length < size) memory = new Uint8Array(sharedBuffer(size + ROUND_BYTES));
      copyBytes(bytes, memory, at);
      return memory.subarray(at, (at += bytes.length));
    };
    return round.map(({ plan, source }) => ({
      plan,
      source: Array.isArray(source) ? source.map(stage) : source,
      isShared: true,
    }));
  };
}
