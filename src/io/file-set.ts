import type { Column, Table } from "../arrow/layout/chunk.js";
import { chunkOfScalars } from "../arrow/operations/scalars.js";
import { checkSignal } from "../exec/runtime/pacing.js";
import { AsyncSource, type FileMorsel, type ReadRequest } from "../physical/sources.js";
import type { ColumnStatistics, SourceStatistics } from "../plan/statistics.js";
import { containsType, type DataType, type Member, nullable } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { sameNamedType } from "../types/member-names.js";
import { formatType, typeName } from "../types/type-string.js";
import { conditionOn } from "./declared.js";
import { fittedMorsels } from "./fitted-morsel.js";
import type { Morsel, TableFile } from "./format.js";
import { uniteStatistics } from "./statistics.js";
import { widenColumn, widerType } from "./widening.js";

/** A file, and what messages call it. */
export interface NamedFile {
  readonly name: string;
  readonly file: TableFile;
}

/** Files read one after another as one table. Columns match by name, and are NULL in a file that lacks them. */
export class FileSet extends AsyncSource {
  readonly description: string;
  readonly columns: readonly Member[];
  readonly statistics: SourceStatistics;

  constructor(private readonly files: readonly NamedFile[]) {
    super();
    this.description = files.length === 1 ? files[0].name : `${files.length} files from ${files[0].name} on`;
    this.columns = files.length === 1 ? files[0].file.columns : unitedColumns(files);
    const all = files.map(({ file }) => file.statistics);
    const known: ColumnStatistics[] = [];
    this.statistics = {
      rows: all.reduce((total, { rows }) => total + rows, 0),
      isExact: all.every(({ isExact }) => isExact),
      isCurrent: () => all.every((statistics) => statistics.isCurrent?.()),
      column: (position) => (known[position] ??= this.columnStatistics(position)),
    };
  }

  async *read(request: ReadRequest): AsyncGenerator<Table> {
    const { files } = this;
    if (files.length === 1) return yield* files[0].file.read(request);
    for (const [index, file] of files.entries()) {
      const report = (fraction: number): void => request.report?.((index + fraction) / files.length);
      report(0);
      yield* this.readFile(file, { ...request, report });
    }
  }

  override async morsels(request: ReadRequest): Promise<FileMorsel[] | undefined> {
    const { files } = this;
    // Opaque values stay in apache-arrow's own objects, which cannot cross threads.
    if (request.columns.some(({ field }) => containsType(field.type, ({ kind }) => kind === "opaque")))
      return undefined;
    if (files.length === 1) return files[0].file.morsels(request);
    const all: Morsel[][] = [];
    for (const { name, file } of files) {
      checkSignal(request.signal);
      const { own, origins } = this.requestOf(file, request);
      const morsels = await file.morsels(own);
      if (!morsels) return undefined;
      const isAsAsked = request.columns.every(
        ({ field }, i) => origins[i] && formatType(origins[i].type) === formatType(field.type),
      );
      all.push(isAsAsked ? morsels : fittedMorsels(morsels, { origins, widenedFile: name }));
    }
    return all.flat();
  }

  private async *readFile({ name, file }: NamedFile, request: ReadRequest): AsyncGenerator<Table> {
    const { own, origins } = this.requestOf(file, request);
    for await (const { length, columns } of file.read(own)) {
      let next = 0;
      const fitted = request.columns.map(({ field }, i) =>
        origins[i] ? widenColumn(name, field, columns[next++]) : nulls(field.type, length),
      );
      yield { length, columns: fitted };
    }
  }

  /** What a request asks of one file, and the file's own column for each that is asked for, if it has one. */
  private requestOf(
    file: TableFile,
    request: ReadRequest,
  ): { own: ReadRequest; origins: (Member | undefined)[] } {
    const positions = request.columns.map(({ position }) => this.positionIn(file, position));
    const origins = positions.map((position) =>
      position === undefined ? undefined : file.columns[position],
    );
    const columns = request.columns.flatMap(({ field }, i) =>
      origins[i] ? [{ field: { ...field, type: origins[i].type }, position: positions[i]! }] : [],
    );
    const unchanged = request.columns
      .map(({ field }) => field)
      .filter(({ type }, i) => origins[i] && sameNamedType(origins[i].type, type));
    return { own: { ...request, columns, condition: conditionOn(unchanged, request.condition) }, origins };
  }

  /** Where a file has one of the set's columns. Undefined if it has no values for it. */
  private positionIn(file: TableFile, united: number): number | undefined {
    const { name, type } = this.columns[united];
    const position =
      file.columns[united]?.name === name ? united : file.columns.findIndex((own) => own.name === name);
    // Vacant text may be empty strings, which are NULL only as another type.
    const isAbsent =
      position < 0 || (isVacant(file, position) && !sameNamedType(file.columns[position].type, type));
    return isAbsent ? undefined : position;
  }

  private columnStatistics(united: number): ColumnStatistics {
    const { files } = this;
    if (files.length === 1) return files[0].file.statistics.column(united);
    const { type } = this.columns[united];
    const parts = files.map(({ file }) => {
      const [{ rows, isExact }, position] = [file.statistics, this.positionIn(file, united)];
      if (position === undefined) return { rows, nulls: isExact ? rows : undefined, distinct: 0 };
      const known = file.statistics.column(position);
      return sameNamedType(file.columns[position].type, type)
        ? { rows, ...known }
        : { rows, nulls: known.nulls, distinct: known.distinct };
    });
    return uniteStatistics(type, parts);
  }
}

function isVacant(file: TableFile, position: number): boolean {
  return file.columns[position].type.kind === "void" || !!file.vacant?.has(position);
}

function nulls(type: DataType, length: number): Column {
  const read = (_: number, rows: number): ReturnType<typeof chunkOfScalars> =>
    chunkOfScalars(type, new Array<null>(rows).fill(null));
  return { type, chunks: [{ layout: "foreign", length, read }] };
}

/** What the files so far say of one column. */
interface Sighting {
  type: DataType;
  /** The file that last set the type. None while the column has had no value. */
  origin: string | undefined;
  filled: number;
}

function unitedColumns(files: readonly NamedFile[]): Member[] {
  const seen = new Map<string, Sighting>();
  for (const { name: origin, file } of files) {
    if (seen.size > 0 && file.columns.length > 0 && !file.columns.some(({ name }) => seen.has(name))) {
      throw new SheafError(
        "CANNOT_MERGE_SCHEMAS",
        `${origin} has no column in common with the files before it, such as ${files[0].name}. Narrow the scan to the files of one table.`,
      );
    }
    refuseRepeatedNames(origin, file);
    file.columns.forEach(({ name, type }, position) => {
      const earlier = seen.get(name) ?? { type, origin: undefined, filled: 0 };
      seen.set(name, earlier);
      if (isVacant(file, position)) return;
      const wider = earlier.origin === undefined ? type : widerType(earlier.type, type);
      if (!wider) {
        throw new SheafError(
          "CANNOT_MERGE_SCHEMAS",
          `The column ${quote(name)} is ${typeName(earlier.type)} in ${earlier.origin} but ${typeName(type)} in ${origin}. ` +
            "Declare its type in 'schema', or scan the files apart, cast the column and union them.",
        );
      }
      if (earlier.origin === undefined || !sameNamedType(wider, earlier.type)) earlier.origin = origin;
      earlier.type = wider;
      earlier.filled++;
    });
  }
  return Array.from(seen, ([name, { type, filled }]) => ({
    name,
    type: filled < files.length ? nullable(type) : type,
  }));
}

function refuseRepeatedNames(origin: string, { columns }: TableFile): void {
  const names = new Set<string>();
  for (const { name } of columns) {
    if (names.has(name)) {
      throw new SheafError(
        "COLUMN_ALREADY_EXISTS",
        `Two columns of ${origin} are named ${quote(name)}, and a scan matches its files' columns by name. Scan it alone.`,
      );
    }
    names.add(name);
  }
}
