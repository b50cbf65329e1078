import type { Column, Table } from "../../arrow/chunk.js";
import type { Declared } from "../../arrow/named-table.js";
import type { ReadRequest } from "../../physical/sources.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import type { Member } from "../../types/data-type.js";
import type { Opening, TableFile } from "../format.js";
import { openSource, type Source } from "../source.js";
import { ColumnReader } from "./column-reader.js";
import { CsvFile } from "./file.js";
import { NullMarkers } from "./markers.js";
import type { CsvOptions } from "./options.js";
import { type ColumnPass, columnPasses, membersOf, readPasses } from "./passes.js";
import { declaredReadings, type Reading } from "./readings.js";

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
    if (inferred.length > 0) await readPasses(workspace, file, inferred, { witnesses, signal });
    return new CsvScan(file, declared, passes);
  } finally {
    workspace.release();
  }
}

class CsvScan implements TableFile {
  readonly columns: readonly Member[];
  readonly vacant: ReadonlySet<number>;
  /** How each column is read. A declared one has none until one of its cells could be read in two ways. */
  private readonly settled: (Reading | undefined)[];

  constructor(
    private readonly file: CsvFile,
    private readonly declared: Declared,
    passes: readonly ColumnPass[],
  ) {
    this.columns = membersOf(file, passes);
    this.vacant = new Set(passes.flatMap((pass, column) => (!pass.declared && pass.isBlank ? [column] : [])));
    this.settled = passes.map((pass) => (pass.declared ? undefined : pass.reader.reading));
  }

  async *read({ columns: wanted, signal, report }: ReadRequest): AsyncGenerator<Table> {
    const { file } = this;
    const workspace = Workspace.acquire();
    try {
      const markers = new NullMarkers(workspace, file.options.nullValues);
      const readerOf = (column: number): ColumnReader => {
        const [member, reading] = [this.columns[column], this.settled[column]];
        const readings = reading ? [reading] : declaredReadings(member, file.options);
        return new ColumnReader(file, column, markers, readings, member.type, true);
      };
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
    } finally {
      workspace.release();
    }
  }

  private async settle(column: number, signal: AbortSignal | undefined): Promise<void> {
    if (this.settled[column]) return;
    const workspace = Workspace.acquire();
    try {
      const passes = columnPasses(workspace, this.file, this.declared, false);
      const witnesses = passes.filter(
        (pass, i) => i !== column && (!pass.declared || pass.reader.reading.mark),
      );
      await readPasses(workspace, this.file, [passes[column]], { witnesses, signal });
      this.settled[column] = passes[column].reader.reading;
    } finally {
      workspace.release();
    }
  }
}
