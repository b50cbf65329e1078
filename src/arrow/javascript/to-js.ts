import type { DataType } from "../../types/data-type.js";
import { quote } from "../../types/errors.js";
import { blankRecord } from "../../types/js-kinds.js";
import { jsReader, type ReadOptions, unchanged } from "../../types/js-reader.js";
import { isValid } from "../layout/bitmap.js";
import type { Chunk, Column, FixedChunk } from "../layout/chunk.js";
import { halvesOf, numberAt } from "../layout/halves.js";
import { distinctNames, type NamedTable } from "../layout/named-table.js";
import { readScalars } from "../operations/scalars.js";
import { sliceChunk } from "../layout/slice.js";

/** Bounds the values that exist only on the way to a result. */
const SLICE_ROWS = 2 ** 16;

/** The values of a column as a caller receives them. */
export function columnValues({ type, chunks }: Column, name: string, options: ReadOptions): unknown[] {
  const read = chunkReader(type, `column ${quote(name)}`, options);
  const values = new Array<unknown>(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    // A dictionary is read whole, so that its entries are decoded once.
    const step = chunk.layout === "dictionary" ? chunk.length : SLICE_ROWS;
    for (let start = 0; start < chunk.length; start += step) {
      const part = read(sliceChunk(chunk, start, Math.min(step, chunk.length - start)));
      if (part.length === values.length) return part;
      for (let row = 0; row < part.length; row++) values[at++] = part[row];
    }
  }
  return values;
}

function chunkReader(type: DataType, where: string, options: ReadOptions): (chunk: Chunk) => unknown[] {
  const read = jsReader(type, where, options);
  if (read === unchanged) return (chunk) => readScalars(type, chunk);
  const fromNumber =
    type.kind === "bigint"
      ? Number
      : type.kind === "timestamp" || type.kind === "timestamp_ntz"
        ? (micros: number): Date => new Date(Math.floor(micros / 1000))
        : undefined;
  return (chunk) =>
    fromNumber && chunk.layout === "fixed"
      ? readWords(chunk, fromNumber, read)
      : readScalars(type, chunk).map((value) => read(value));
}

/** Makes a BigInt only of a value that a number cannot hold. */
function readWords(
  { length, validity, values }: FixedChunk,
  fromNumber: (value: number) => unknown,
  fromBigInt: (value: bigint) => unknown,
): unknown[] {
  const halves = halvesOf(values);
  const results = new Array<unknown>(length);
  for (let row = 0; row < length; row++) {
    const number = numberAt(halves, row);
    if (!isValid(validity, row)) results[row] = null;
    else results[row] = Number.isSafeInteger(number) ? fromNumber(number) : fromBigInt(values[row] as bigint);
  }
  return results;
}

function allValues({ columns, table }: NamedTable, options: ReadOptions): unknown[][] {
  return table.columns.map((column, i) => columnValues(column, columns[i].name, options));
}

/** An object for each row. */
export function tableToRows(table: NamedTable, options: ReadOptions): object[] {
  const names = distinctNames(table);
  const blank = blankRecord(names);
  const columns = allValues(table, options);
  const rows = new Array<object>(table.table.length);
  for (let row = 0; row < rows.length; row++) {
    const record = { ...blank };
    for (let i = 0; i < names.length; i++) record[names[i]] = columns[i][row];
    rows[row] = record;
  }
  return rows;
}

/** An array for each column, by name. */
export function tableToColumns(table: NamedTable, options: ReadOptions): object {
  const columns = allValues(table, options);
  return Object.fromEntries(distinctNames(table).map((name, i) => [name, columns[i]]));
}

/** An array for each row. */
export function tableToTuples(table: NamedTable, options: ReadOptions): unknown[][] {
  const columns = allValues(table, options);
  const tuples = new Array<unknown[]>(table.table.length);
  for (let row = 0; row < tuples.length; row++) tuples[row] = columns.map((values) => values[row]);
  return tuples;
}
