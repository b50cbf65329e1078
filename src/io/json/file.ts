import type { Table } from "../../arrow/layout/chunk.js";
import type { Declared } from "../../arrow/layout/named-table.js";
import { Pacer } from "../../exec/runtime/pacing.js";
import type { ReadRequest } from "../../physical/sources.js";
import { innerTypes, isNested, type Member } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { FLAG, TIME_ZONE } from "../../types/options.js";
import { CSV_RULES } from "../csv/options.js";
import type { DateOrder } from "../csv/spelt-dates.js";
import { declaredColumns } from "../declared.js";
import type { Decoder, Opening, TableFile } from "../format.js";
import { openSource, type Source } from "../source.js";
import { rowStatistics } from "../statistics.js";
import type { Cursor } from "./cursor.js";
import { JSON_READER, type JsonMorsel } from "./morsel.js";
import { type JsonColumns, RowBuilder } from "./row-builder.js";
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
  /** Whether the day or the month comes first in a date such as `"01/02/2024"`. */
  readonly dateOrder?: "dmy" | "mdy";
}

/** Reads an array of objects, or JSON Lines. */
export const JSON_DECODER: Decoder<JsonOptions> = {
  rules: { lines: FLAG, dateOrder: CSV_RULES.dateOrder, encoding: CSV_RULES.encoding, timeZone: TIME_ZONE },
  extensions: [".json", ".jsonl", ".ndjson"],
  open: openJson,
};

/** Rows with more different keys than this have data for keys. */
const MAX_COLUMNS = 20_000;
/** The event loop may turn after this many rows. */
const SURVEYED_ROWS = 1 << 14;

/** Reads a JSON file once, to find types that hold for all of it. */
async function openJson(
  source: Source,
  options: JsonOptions,
  declared: Declared,
  opening: Opening = {},
): Promise<TableFile> {
  const { encoding, dateOrder, timeZone = "UTC" } = options;
  const opened = await openSource(source, opening);
  const survey = new RowWalk(opened, encoding);
  const shapes = await findShapes(survey, opening.signal);
  const orderOf = (name: string): DateOrder | undefined => dateOrder ?? shapes.get(name)?.provenOrder;
  const found = Array.from(shapes, ([name, shape]) => ({ name, type: shape.type(orderOf(name)) }));
  if (!options.lines && !survey.isArray && survey.rows === 1) refuseDocument(survey, found);
  const columns = withDeclaredKeys(survey, found, declared, opening);
  const vacant = columns.flatMap(({ name }, i) =>
    !declared.has(name) && shapes.get(name)?.isVacant ? [i] : [],
  );

  const scanOf = ({ columns: wanted }: ReadRequest): JsonColumns => ({
    members: wanted.map(({ position }) => columns[position]),
    timeZone,
    dateOrder,
    dateOrders: new Map(
      wanted.map(({ position }) => [columns[position].name, orderOf(columns[position].name)]),
    ),
  });

  async function* read(request: ReadRequest): AsyncIterable<Table> {
    const [builder, walk] = [new RowBuilder(scanOf(request)), new RowWalk(opened, encoding)];
    for await (const length of walk.runs(builder.visit, builder.mostRows)) {
      request.report?.(walk.rows / survey.rows);
      yield builder.table(length);
    }
  }

  async function morsels(request: ReadRequest): Promise<JsonMorsel[] | undefined> {
    if (!opened.file || !survey.ranges) return undefined;
    await opened.file.checkUnchanged();
    const scan = { file: opened.file.version, isArray: !!survey.isArray, columns: scanOf(request) };
    return survey.ranges.map((range) => ({ reader: JSON_READER, scan, ...range }));
  }

  return { columns, vacant: new Set(vacant), read, morsels, statistics: rowStatistics(opened, survey.rows) };
}

/** What each key holds. */
async function findShapes(
  walk: RowWalk,
  signal: AbortSignal | undefined,
): Promise<ReadonlyMap<string, Shape>> {
  const shape = new Shape();
  const visit = (cursor: Cursor): void => {
    shape.add(cursor);
    if (shape.members.size > MAX_COLUMNS)
      throw walk.notRows(`its objects have over ${MAX_COLUMNS} different keys`);
  };
  const [runs, pacer] = [walk.runs(visit, SURVEYED_ROWS), new Pacer(signal)];
  try {
    while (!(await runs.next()).done) await pacer.breathe();
  } finally {
    await runs.return(undefined);
  }
  return shape.members;
}

/** Without rows there are no keys, so the columns are those declared. One of many files is then passed over. */
function withDeclaredKeys(
  walk: RowWalk,
  found: readonly Member[],
  declared: Declared,
  { isAlone = true }: Opening,
): Member[] {
  if (walk.rows > 0) {
    const keys = new Set(found.map(({ name }) => name));
    // Writers leave out a key whose value is NULL, so an optional one may be in no row at all.
    const absent = Array.from(declared, ([name, type]) => ({ name, type })).filter(
      ({ name, type }) => type.nullable && !keys.has(name),
    );
    return declaredColumns([...found, ...absent], declared, isAlone);
  }
  if (isAlone && (walk.isArray || declared.size > 0))
    return Array.from(declared, ([name, type]) => ({ name, type }));
  throw new SheafError(
    "UNABLE_TO_INFER_SCHEMA",
    `Cannot read ${walk.source.name}: it is empty. Give a schema to read it as no rows.`,
  );
}

/** A lone object is one row of JSON Lines, unless it looks like a document with a table somewhere inside. */
function refuseDocument(walk: RowWalk, keys: readonly Member[]): void {
  const extension = /\.(\w+)(?:\.gz)?'$/.exec(walk.source.name.toLowerCase())?.[1] ?? "";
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
