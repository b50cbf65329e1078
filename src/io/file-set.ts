import type { Column, Table } from "../arrow/chunk.js";
import { chunkOfScalars } from "../arrow/scalars.js";
import { AsyncSource, type ReadRequest } from "../physical/sources.js";
import { type DataType, type Member, nullable } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { sameNamedType } from "../types/member-names.js";
import { typeName } from "../types/type-string.js";
import { conditionOn } from "./declared.js";
import type { TableFile } from "./format.js";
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

  constructor(private readonly files: readonly NamedFile[]) {
    super();
    this.description = files.length === 1 ? files[0].name : `${files.length} files from ${files[0].name} on`;
    this.columns = files.length === 1 ? files[0].file.columns : unitedColumns(files);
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

  private async *readFile({ name, file }: NamedFile, request: ReadRequest): AsyncGenerator<Table> {
    const positions = new Map(file.columns.map((column, position) => [column.name, position]));
    const present = request.columns.flatMap(({ field, position: united }) => {
      const position = positions.get(this.columns[united].name);
      if (position === undefined) return [];
      // Vacant text may be empty strings, which are NULL only as another type.
      if (isVacant(file, position) && !sameNamedType(file.columns[position].type, field.type)) return [];
      return [{ field: { ...field, type: file.columns[position].type }, position, wanted: field }];
    });
    const unchanged = present.filter(({ field, wanted }) => sameNamedType(field.type, wanted.type));
    const condition = conditionOn(
      unchanged.map(({ field }) => field),
      request.condition,
    );
    const places = request.columns.map(({ field }) => present.findIndex(({ wanted }) => wanted === field));
    for await (const { length, columns } of file.read({ ...request, columns: present, condition })) {
      const fitted = request.columns.map(({ field }, i) =>
        places[i] < 0 ? nulls(field.type, length) : widened(name, field, columns[places[i]], length),
      );
      yield { length, columns: fitted };
    }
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

function widened(file: string, member: Member, column: Column, length: number): Column {
  try {
    return widenColumn(member, column, length);
  } catch (cause) {
    if (!(cause instanceof SheafError)) throw cause;
    throw new SheafError(
      "CANNOT_MERGE_SCHEMAS",
      `The column ${quote(member.name)} is ${typeName(member.type)} in other files, which would change one of its ` +
        `${typeName(column.type)} values in ${file}. Declare a type that holds them all, such as a decimal, in 'schema'.`,
      { cause },
    );
  }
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
