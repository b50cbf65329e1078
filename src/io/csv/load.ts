import type { Chunk } from "../../arrow/chunk.js";
import type { NamedTable } from "../../arrow/named-table.js";
import { Workspace } from "../../kernels/workspace.js";
import { type DataType, nullable } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { suggest } from "../../types/suggestions.js";
import { openSource, type Source } from "../source.js";
import { ColumnReader } from "./column-reader.js";
import { CsvFile } from "./file.js";
import { NullMarkers } from "./markers.js";
import { checkCsvOptions, type CsvOptions } from "./options.js";
import { declaredReadings, inferredReadings } from "./readings.js";

/** Reads a whole CSV file into memory. The columns that `declared` does not name get the type that fits them. */
export async function loadCsv(
  source: Source,
  options: CsvOptions | undefined,
  declared: ReadonlyMap<string, DataType>,
): Promise<NamedTable> {
  const checked = checkCsvOptions(options);
  const opened = await openSource(source);
  const workspace = Workspace.acquire();
  try {
    const file = await CsvFile.open(workspace, opened, checked);
    const columns = columnReaders(workspace, file, declared).map((reader) => new LoadedColumn(reader));
    const length = await readAll(workspace, file, columns);
    if (columns.length === 0) {
      throw new SheafError(
        "UNABLE_TO_INFER_SCHEMA",
        `Cannot read ${file.name}: it is empty, without even a header.`,
      );
    }
    return assemble(file, columns, length, declared);
  } finally {
    workspace.release();
  }
}

function columnReaders(
  workspace: Workspace,
  file: CsvFile,
  declared: ReadonlyMap<string, DataType>,
): ColumnReader[] {
  const { options, layout } = file;
  const unknown = [...declared.keys()].find((name) => !layout.names.includes(name));
  if (unknown !== undefined && layout.names.length > 0) {
    throw new SheafError(
      "UNRESOLVED_COLUMN",
      `The schema names ${quote(unknown)}, which is not a column of ${file.name}. ${suggest(unknown, layout.names)}`,
    );
  }
  const markers = new NullMarkers(workspace, options.nullValues);
  const inferred = inferredReadings(options);
  return layout.names.map((name, column) => {
    const type = declared.get(name);
    return new ColumnReader(
      file,
      column,
      markers,
      type ? declaredReadings({ name, type }, options) : inferred,
      type,
    );
  });
}

/** The chunks that a reader has given since it last changed its mind, by block. */
class LoadedColumn {
  private kept = new Map<number, Chunk>();
  private revision = 0;

  constructor(readonly reader: ColumnReader) {}

  get chunks(): Map<number, Chunk> {
    if (this.revision !== this.reader.revision)
      [this.kept, this.revision] = [new Map(), this.reader.revision];
    return this.kept;
  }
}

/**
 * Most files take one pass. A column that changes its type on the way gets its earlier blocks from
 * another, which stops as soon as no column lacks any. Returns the number of rows.
 */
async function readAll(
  workspace: Workspace,
  file: CsvFile,
  columns: readonly LoadedColumn[],
): Promise<number> {
  let blockCount = Infinity;
  let length = 0;
  const isComplete = (): boolean => columns.every(({ chunks }) => chunks.size === blockCount);
  do {
    const isFirstPass = blockCount === Infinity;
    let index = 0;
    for await (const block of file.blocks(workspace)) {
      for (const column of columns) {
        if (column.chunks.has(index)) continue;
        const chunk = column.reader.read(block);
        column.chunks.set(index, chunk);
      }
      index++;
      if (isFirstPass) length += block.rows;
      else if (isComplete()) break;
    }
    if (isFirstPass) blockCount = index;
    if (isComplete()) {
      const provenMarks = new Set(columns.map(({ reader }) => reader.provenMark));
      for (const { reader } of columns) reader.settle(provenMarks);
    }
  } while (!isComplete());
  return length;
}

function assemble(
  file: CsvFile,
  loaded: readonly LoadedColumn[],
  length: number,
  declared: ReadonlyMap<string, DataType>,
): NamedTable {
  const { names, required } = file.layout;
  const columns = loaded.map(({ reader, chunks: byBlock }, column) => {
    const chunks = reader.finish(
      Array.from({ length: byBlock.size }, (_, index) => byBlock.get(index) as Chunk),
    );
    const hasNulls = chunks.some(({ validity }) => validity !== undefined);
    return { type: declared.get(names[column]) ?? nullable(reader.type, hasNulls), chunks };
  });
  // A delimiter at the end of every line is not another column.
  const isBlank = (chunk: Chunk): boolean => chunk.layout === "bytes" && chunk.bytes.length === 0;
  const isSpare = (column: number): boolean =>
    column >= Math.max(1, required) && !declared.has(names[column]) && columns[column].chunks.every(isBlank);
  while (isSpare(columns.length - 1)) columns.pop();
  return {
    columns: columns.map(({ type }, column) => ({ name: names[column], type })),
    table: { length, columns },
  };
}
