// Reads columns until their types hold for the whole file.
import type { Chunk } from "../../arrow/layout/chunk.js";
import type { Declared } from "../../arrow/layout/named-table.js";
import { Pacer } from "../../exec/runtime/pacing.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { type DataType, type Member, nullable } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { suggest } from "../../types/suggestions.js";
import type { Block } from "./block.js";
import { ColumnReader } from "./column-reader.js";
import type { CsvFile } from "./file.js";
import { NullMarkers } from "./markers.js";
import { declaredReadings, inferredReadings } from "./readings.js";

/** What a reader has given since it last changed its mind: a run of blocks, which may wrap round the file's end. */
export class ColumnPass {
  /** By block. They stay empty unless `keepsChunks`. */
  chunks: Chunk[] = [];
  hasNulls = false;
  /** Whether every cell was empty. */
  isBlank = true;

  private blocks = 0;
  private revision = 0;

  constructor(
    readonly reader: ColumnReader,
    readonly declared: DataType | undefined,
    private readonly keepsChunks: boolean,
  ) {}

  /** The column's type, once every block has been read. */
  get type(): DataType {
    return this.declared ?? nullable(this.reader.type, this.hasNulls);
  }

  /** Whether the run holds that many blocks. */
  covers(blockCount: number): boolean {
    this.forgetOutdated();
    return this.blocks === blockCount;
  }

  /** Reads the next block of the run. */
  read(block: Block, index: number): void {
    const chunk = this.reader.read(block);
    this.forgetOutdated();
    this.blocks++;
    this.hasNulls ||= chunk.validity !== undefined;
    this.isBlank &&= chunk.layout === "bytes" && chunk.bytes.length === 0;
    if (this.keepsChunks) this.chunks[index] = chunk;
  }

  private forgetOutdated(): void {
    if (this.revision === this.reader.revision) return;
    [this.revision, this.blocks, this.chunks] = [this.reader.revision, 0, []];
    [this.hasNulls, this.isBlank] = [false, true];
  }
}

/** A pass for each column of a file. Those that keep no chunks take memory that does not grow with the file. */
export function columnPasses(
  workspace: Workspace,
  file: CsvFile,
  declared: Declared,
  keepsChunks: boolean,
): ColumnPass[] {
  const { options, layout } = file;
  const unknown = [...declared.keys()].find((name) => !layout.names.includes(name));
  if (unknown !== undefined) {
    throw new SheafError(
      "UNRESOLVED_COLUMN",
      `The schema names ${quote(unknown)}, which is not a column of ${file.name}. ${suggest(unknown, layout.names)}`,
    );
  }
  const markers = new NullMarkers(workspace, options.nullValues);
  const inferred = inferredReadings(options);
  return layout.names.map((name, column) => {
    const type = declared.get(name);
    const readings = type ? declaredReadings({ name, type }, options) : inferred;
    return new ColumnPass(
      new ColumnReader(file, column, markers, readings, type, !keepsChunks),
      type,
      keepsChunks,
    );
  });
}

interface PassOptions {
  readonly witnesses?: readonly ColumnPass[];
  readonly signal?: AbortSignal;
  /** Is shown each block of the first pass. */
  readonly look?: (block: Block) => void;
}

/**
 * Most files take one pass. A column that changes its type on the way gets its earlier blocks from
 * another, which stops as soon as no column lacks any. The `witnesses` are read only if a column's
 * decimal mark is left in doubt, since their cells may settle it. Returns the number of rows.
 */
export async function readPasses(
  workspace: Workspace,
  file: CsvFile,
  wanted: readonly ColumnPass[],
  { witnesses = [], signal, look }: PassOptions = {},
): Promise<number> {
  const pacer = new Pacer(signal);
  let columns = wanted;
  let blockCount = Infinity;
  let length = 0;
  const isComplete = (): boolean => columns.every((column) => column.covers(blockCount));
  do {
    const isFirstPass = blockCount === Infinity;
    let index = 0;
    for await (const block of file.blocks(workspace)) {
      for (const column of columns) if (!column.covers(blockCount)) column.read(block, index);
      if (isFirstPass) look?.(block);
      index++;
      if (isFirstPass) length += block.rows;
      else if (isComplete()) break;
      await pacer.breathe();
    }
    if (isFirstPass) blockCount = index;
    if (isComplete() && columns.some(({ reader }) => reader.isInDoubt && reader.reading.mark))
      columns = [...wanted, ...witnesses];
    if (isComplete()) {
      const provenMarks = new Set(columns.map(({ reader }) => reader.provenMark));
      for (const { reader } of wanted) reader.settle(provenMarks);
    }
  } while (!isComplete());
  return length;
}

/** The names and types that the passes found. A delimiter at the end of every line is not another column. */
export function membersOf({ layout }: CsvFile, passes: readonly ColumnPass[]): Member[] {
  const isSpare = ({ declared, isBlank }: ColumnPass, column: number): boolean =>
    column >= Math.max(1, layout.required) && !declared && isBlank;
  const last = passes.findLastIndex((pass, column) => !isSpare(pass, column));
  return passes.slice(0, last + 1).map(({ type }, column) => ({ name: layout.names[column], type }));
}
