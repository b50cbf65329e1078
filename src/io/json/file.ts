import type { Column, Table } from "../../arrow/chunk.js";
import { checkDeclaredNames, type Declared } from "../../arrow/named-table.js";
import { chunkOfScalars } from "../../arrow/scalars.js";
import { Pacer } from "../../exec/pacing.js";
import type { ReadRequest } from "../../exec/sources.js";
import { type DataType, innerTypes, isNested, type Member, structType } from "../../types/data-type.js";
import { quote } from "../../types/errors.js";
import { FLAG, type OptionRule } from "../../types/options.js";
import type { Scalar } from "../../types/scalar.js";
import { isTimeZone } from "../../types/time/zone.js";
import { isEncoding } from "../csv/options.js";
import type { TableFile } from "../format.js";
import { openSource, type Source } from "../source.js";
import type { Cursor } from "./cursor.js";
import { objectReader } from "./readers.js";
import { RowWalk } from "./rows.js";
import { Shape } from "./shape.js";

/**
 * How to read a JSON file. Most files need none of these.
 *
 * @example
 * ```ts
 * const options: JsonOptions = { timeZone: "Europe/Paris" };
 * (await readJson(new Blob(['{"at": "2024-01-31 13:30:00"}']), options)).show();
 * ```
 */
export interface JsonOptions {
  /** Says that each object is a row, even where the file is one object that seems to hold a table. */
  readonly lines?: boolean;
  /** An encoding that `TextDecoder` knows. By default UTF-8, UTF-16 or Windows-1252, as the file shows. */
  readonly encoding?: string;
  /** The IANA zone or UTC offset of timestamps that give none. `"UTC"` by default. */
  readonly timeZone?: string;
}

/** The rules of `JsonOptions`. */
export const JSON_RULES: Record<keyof JsonOptions, OptionRule> = {
  lines: FLAG,
  encoding: ['the name of an encoding, such as "shift_jis"', isEncoding],
  timeZone: ['an IANA zone such as "Europe/Paris" or an offset such as "+05:30"', isTimeZone],
};

/** Rows with more different keys than this have data for keys. */
const MAX_COLUMNS = 20_000;
/** Bounds the values that exist at once as JavaScript objects, however sparse the rows are. */
const TABLE_CELLS = 1 << 20;
const TABLE_ROWS = 1 << 14;

/** Reads a JSON file once, to find types that hold for all of it. */
export async function openJson(source: Source, options: JsonOptions, declared: Declared): Promise<TableFile> {
  const { encoding, timeZone = "UTC" } = options;
  const opened = await openSource(source);
  const survey = new RowWalk(opened, encoding);
  const shape = new Shape();
  const visit = (cursor: Cursor): void => {
    shape.add(cursor);
    if (shape.members.size > MAX_COLUMNS)
      throw survey.notRows(`its objects have over ${MAX_COLUMNS} different keys`);
  };
  const pacer = new Pacer(undefined);
  for await (const _ of survey.runs(visit, TABLE_ROWS)) await pacer.breathe();

  const found = Array.from(shape.members, ([name, member]) => ({ name, type: member.type() }));
  if (!options.lines && !survey.isArray && survey.rows === 1) refuseDocument(survey, opened.name, found);
  // As in fromRows, a key that no row has is NULL throughout if it may be.
  const required = [...declared].filter(([, type]) => !type.nullable && survey.rows > 0);
  checkDeclaredNames(new Map(required).keys(), [...shape.members.keys()]);
  const columns = Array.from(
    new Map([...found.map(({ name, type }) => [name, type] as const), ...declared]),
    ([name, type]) => ({ name, type }),
  );
  const vacant = columns.flatMap(({ name }, i) =>
    !declared.has(name) && shape.members.get(name)?.isVacant ? [i] : [],
  );

  async function* read(request: ReadRequest): AsyncIterable<Table> {
    const positions = [...new Set(request.columns.map(({ position }) => position))];
    const wanted = positions.map((position) => columns[position]);
    const readRow = objectReader(wanted, timeZone);
    const limit = Math.min(TABLE_ROWS, Math.ceil(TABLE_CELLS / cellsIn(structType(wanted))));
    const walk = new RowWalk(opened, encoding);
    const rows: Scalar[][] = [];
    for await (const length of walk.runs((cursor, row) => (rows[row] = readRow(cursor)), limit)) {
      rows.length = length;
      const built = new Map(
        wanted.map(({ type }, i) => [
          positions[i],
          {
            type,
            chunks: [
              chunkOfScalars(
                type,
                rows.map((row) => row[i]),
              ),
            ],
          },
        ]),
      );
      request.report?.(walk.rows / survey.rows);
      yield { length, columns: request.columns.map(({ position }) => built.get(position) as Column) };
    }
  }
  return { columns, vacant: new Set(vacant), read };
}

function cellsIn(type: DataType): number {
  return innerTypes(type).reduce((cells, inner) => cells + cellsIn(inner), 1);
}

/** A lone object is one row of JSON Lines, unless it looks like a document with a table somewhere inside. */
function refuseDocument(walk: RowWalk, fileName: string, keys: readonly Member[]): void {
  const extension = /\.(\w+)(?:\.gz)?'$/.exec(fileName.toLowerCase())?.[1] ?? "";
  if (extension === "jsonl" || extension === "ndjson") return;
  const isNamedAsDocument = extension.endsWith("json");
  if (walk.startsWithLine && !isNamedAsDocument) return;
  const arrays = keys.filter(({ type }) => type.kind === "array");
  const isUniform =
    keys.length > 1 && keys.every(({ type }) => isNested(type) && type.kind === keys[0].type.kind);
  const holder =
    arrays.find(({ type }) => isNested(innerTypes(type)[0])) ??
    (isUniform ? keys[0] : isNamedAsDocument ? arrays[0] : undefined);
  if (!holder) return;
  throw walk.notRows(
    `it is a single object, with its data under keys such as ${quote(holder.name)}`,
    "Set the option 'lines' to read it as one row, which explode can unpack, or pass its data to DataFrame.fromRows or fromColumns.",
  );
}
