import type { Column, Table } from "../../arrow/layout/chunk.js";
import type { Declared } from "../../arrow/layout/named-table.js";
import type { ReadRequest } from "../../physical/sources.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import type { SourceStatistics } from "../../plan/statistics.js";
import type { DataType, Member } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Opening, TableFile } from "../format.js";
import { openSource, type Source } from "../source.js";
import { rowStatistics } from "../statistics.js";
import type { Block } from "./block.js";
import type { ColumnReader } from "./column-reader.js";
import { CsvFile } from "./file.js";
import { NullMarkers } from "./markers.js";
import { CSV_READER, type CsvColumn, type CsvMorsel, readerFor } from "./morsel.js";
import type { CsvOptions } from "./options.js";
import { type ColumnPass, columnPasses, membersOf, readPasses } from "./passes.js";
import { declaredReadings } from "./readings.js";

/**
 * Opens a CSV file to be read in blocks. Unless every column is declared, it is read through to find their types.
 * One file among others may lack a declared column that allows NULL.
 */
export async function openCsv(
  source: Source,
  options: CsvOptions,
  schema: Declared,
  opening: Opening = {},
): Promise<TableFile> {
  const { signal, isAlone = true } = opening;
  const opened = await openSource(source, opening);
  const workspace = Workspace.acquire();
  try {
    const file = await CsvFile.open(workspace, opened, options);
    const declared = new Map(
      [...schema].filter(([name, type]) => isAlone || !type.nullable || file.layout.names.includes(name)),
    );
    const passes = columnPasses(workspace, file, declared, false);
    const inferred = passes.filter((pass) => !pass.declared);
    const witnesses = passes.filter((pass) => pass.declared && pass.reader.reading.mark);
    const onlookers = new Onlookers(workspace, file, declared);
    if (inferred.length > 0)
      await readPasses(workspace, file, inferred, { witnesses, signal, look: onlookers.look });
    return new CsvScan(file, declared, passes, onlookers.sureReadings());
  } finally {
    workspace.release();
  }
}

/**
 * Follows the opening pass with the declared columns that could be spelt in two ways, since a range of the file cannot
 * settle that alone. A fault is left for the query that reads the column.
 */
class Onlookers {
  private readonly readers = new Map<number, ColumnReader>();

  constructor(
    workspace: Workspace,
    private readonly file: CsvFile,
    declared: Declared,
  ) {
    columnPasses(workspace, file, declared, false).forEach(({ reader, declared: type }, column) => {
      if (type && hasTwoReadings(type, file.options)) this.readers.set(column, reader);
    });
  }

  readonly look = (block: Block): void => {
    for (const [column, reader] of this.readers) {
      try {
        reader.read(block);
      } catch (error) {
        if (!(error instanceof SheafError)) throw error;
        this.readers.delete(column);
      }
    }
  };

  /** For each column that the file settles, the position of its reading. */
  sureReadings(): Map<number, number> {
    const sure = [...this.readers].filter(([, reader]) => this.file.rows !== undefined && reader.isSure);
    return new Map(sure.map(([column, reader]) => [column, reader.refuted]));
  }
}

function hasTwoReadings(type: DataType, options: CsvOptions): boolean {
  return declaredReadings({ name: "", type }, options).length > 1;
}

/** What a cell and its delimiter are taken to be long, in a file that has not been read. */
const USUAL_CELL_BYTES = 8;

class CsvScan implements TableFile {
  readonly columns: readonly Member[];
  readonly vacant: ReadonlySet<number>;
  readonly statistics: SourceStatistics;
  /** The position of each column's reading. A declared one that has two has none until the whole file has chosen. */
  private readonly settled: (number | undefined)[];

  constructor(
    private readonly file: CsvFile,
    private readonly declared: Declared,
    passes: readonly ColumnPass[],
    sure: ReadonlyMap<number, number>,
  ) {
    this.columns = membersOf(file, passes);
    this.vacant = new Set(passes.flatMap((pass, column) => (!pass.declared && pass.isBlank ? [column] : [])));
    this.settled = passes.map(({ declared, reader }, column) =>
      declared && hasTwoReadings(declared, file.options) ? sure.get(column) : reader.refuted,
    );
    const estimate = Math.ceil(file.source.size / (USUAL_CELL_BYTES * passes.length));
    this.statistics = rowStatistics(file.source, file.rows ?? estimate, file.rows !== undefined);
  }

  /** Only a pass over the whole file tells which line ends are outside quotes. Without an opening one, `read` is it. */
  async morsels({ columns: wanted }: ReadRequest): Promise<CsvMorsel[] | undefined> {
    const { source, ranges, options, layout } = this.file;
    const columns = wanted.map(({ position }) => this.columnAt(position));
    if (!source.file || !ranges || columns.some(({ reading }) => reading === undefined)) return undefined;
    await source.file.checkUnchanged();
    const scan = { file: source.file.version, options, layout, columns };
    return ranges.map((range) => ({ reader: CSV_READER, scan, ...range }));
  }

  async *read({ columns: wanted, signal, report }: ReadRequest): AsyncGenerator<Table> {
    const { file } = this;
    const workspace = Workspace.acquire();
    try {
      const markers = new NullMarkers(workspace, file.options.nullValues);
      const readerOf = (column: number): ColumnReader => readerFor(file, markers, this.columnAt(column));
      const readers = wanted.map(({ position }) => readerOf(position));
      const isSettled = wanted.map(({ position }) => this.settled[position] !== undefined);
      for await (const block of file.blocks(workspace, report)) {
        const columns: Column[] = [];
        for (const [i, { position }] of wanted.entries()) {
          let chunk = readers[i].read(block);
          if (!isSettled[i] && readers[i].isInDoubt) {
            // The rows so far read the same under both conventions. From here on, the whole file must choose.
            await this.settle(position, signal);
            [readers[i], isSettled[i]] = [readerOf(position), true];
            chunk = readers[i].read(block);
          }
          columns.push({ type: this.columns[position].type, chunks: [chunk] });
        }
        yield { length: block.rows, columns };
      }
      wanted.forEach(({ position }, i) => {
        if (!isSettled[i] && readers[i].isSure) this.settled[position] ??= readers[i].refuted;
      });
    } finally {
      workspace.release();
    }
  }

  private columnAt(position: number): CsvColumn {
    const { name, type } = this.columns[position];
    return { position, name, type, isDeclared: this.declared.has(name), reading: this.settled[position] };
  }

  private async settle(column: number, signal: AbortSignal | undefined): Promise<void> {
    if (this.settled[column] !== undefined) return;
    const workspace = Workspace.acquire();
    try {
      const passes = columnPasses(workspace, this.file, this.declared, false);
      const witnesses = passes.filter(
        (pass, i) => i !== column && (!pass.declared || pass.reader.reading.mark),
      );
      await readPasses(workspace, this.file, [passes[column]], { witnesses, signal });
      this.settled[column] = passes[column].reader.refuted;
    } finally {
      workspace.release();
    }
  }
}
