import type { Table as ArrowTable, Vector } from "apache-arrow";
import { type DataType, innerTypes, nullable } from "../types/data-type.js";
import { describeValue, invalidArgument, quote, SheafError } from "../types/errors.js";
import { exactConverter } from "../types/exact-conversion.js";
import { nullOf, scalarWriter } from "../types/js-writer.js";
import { sameNamedType } from "../types/member-names.js";
import { typeName } from "../types/type-string.js";
import { type Imported, malformed } from "./arrow-data.js";
import { firstNull } from "./bitmap.js";
import { checkOpaque } from "./check-opaque.js";
import type { Chunk, Column } from "./chunk.js";
import { type Dictionaries, importData } from "./import-data.js";
import { importType } from "./import-type.js";
import { checkDeclaredNames, type Declared, type NamedTable, namedTable, visitRows } from "./named-table.js";
import { isOpaqueDecimal, opaqueChunk, opaqueType } from "./opaque.js";
import { chunkOfScalars, readScalars } from "./scalars.js";
import { sliceChunk } from "./slice.js";

/** Bounds the values that exist only on the way to a declared type. */
const SLICE_ROWS = 2 ** 16;

/** Recognises a vector from any copy of apache-arrow. */
export function isArrowVector(value: unknown): value is Vector {
  const vector = value as Partial<Vector> | null | undefined;
  return (
    Array.isArray(vector?.data) && typeof vector.type?.typeId === "number" && typeof vector.get === "function"
  );
}

/** Recognises a table or a record batch from any copy of apache-arrow. */
export function isArrowTable(value: unknown): value is ArrowTable {
  const table = value as Partial<ArrowTable> | null | undefined;
  return (
    Array.isArray(table?.schema?.fields) &&
    typeof table.numRows === "number" &&
    typeof table.getChildAt === "function"
  );
}

/** An Arrow table or record batch, over the same buffers. Only a column declared as another type is copied. */
export function tableFromArrow(source: unknown, declared: Declared): NamedTable {
  if (!isArrowTable(source)) {
    throw invalidArgument(
      `Expected an Arrow Table or RecordBatch, not ${describeValue(source)}. ` +
        "apache-arrow's tableFromIPC makes one from bytes.",
    );
  }
  const { fields } = source.schema;
  const names = fields.map((field) => field.name);
  checkDeclaredNames(declared.keys(), names);
  const dictionaries: Dictionaries = new Map();
  const columns = fields.map((field, i) => {
    const vector = source.getChildAt(i);
    if (vector?.length !== source.numRows)
      throw malformed(`column ${quote(field.name)} does not have ${source.numRows} rows`);
    return columnOfVector(field, vector, declared.get(field.name), dictionaries);
  });
  return namedTable(names, columns, source.numRows);
}

/** An Arrow vector as a column, of the declared type or else its own. */
export function columnOfVector(
  field: { readonly name: string; readonly nullable: boolean },
  vector: Vector,
  declared: DataType | undefined,
  dictionaries: Dictionaries = new Map(),
): Column {
  const { type, chunks } = importVector(field.name, vector, dictionaries);
  if (!declared) return { type: nullable(type, field.nullable || firstNullRow(chunks) >= 0), chunks };
  return conformColumn(field.name, { type, chunks }, declared);
}

/** A column as a declared type, which must hold every value. Messages count rows from `firstRow`. */
export function conformColumn(name: string, column: Column, declared: DataType, firstRow = 0): Column {
  const { type, chunks } = column;
  if (!holdsAsIs(declared, type))
    return { type: declared, chunks: convertChunks(name, column, declared, firstRow) };
  const row = declared.nullable ? -1 : firstNullRow(chunks);
  if (row >= 0) visitRows(name, firstRow + row, firstRow + row + 1, () => nullOf(declared));
  return { type: declared, chunks };
}

function importVector(
  name: string,
  vector: Vector,
  dictionaries: Dictionaries,
): { type: DataType; chunks: Imported[] } {
  try {
    checkLibrary(vector);
    const pieces = vector.data.filter((data) => data.length > 0);
    const arrowName = String(vector.type);
    const other = pieces.find((data) => data.type !== vector.type && String(data.type) !== arrowName);
    if (other) throw malformed(`it has chunks of both ${arrowName} and ${String(other.type)}`);
    const type = importType(vector.type, pieces);
    if (type) return { type, chunks: pieces.map((data) => importData(type, data, dictionaries)) };
    pieces.forEach(checkOpaque);
    return { type: opaqueType(vector.type), chunks: pieces.length > 0 ? [opaqueChunk(vector)] : [] };
  } catch (error) {
    if (!(error instanceof SheafError)) throw error;
    throw new SheafError(error.code, `In column ${quote(name)}: ${error.message}`);
  }
}

/** Flechette's tables have the shape of apache-arrow's, but their buffers are laid out otherwise. */
function checkLibrary(vector: Vector): void {
  if (typeof vector.isValid === "function") return;
  throw invalidArgument(
    "this Arrow data is not apache-arrow's. Write it as IPC bytes with its own library, and read those: " +
      "for Flechette, await readArrow(tableToIPC(table)).",
  );
}

function firstNullRow(chunks: Column["chunks"]): number {
  let before = 0;
  for (const chunk of chunks) {
    const { validity, length } = "validity" in chunk ? chunk : sliceChunk(chunk, 0, chunk.length);
    const row = firstNull(validity, length);
    if (row >= 0) return before + row;
    before += length;
  }
  return -1;
}

/** Whether values of one type are already values of another, their own NULLs aside. A wall clock reads as UTC. */
function holdsAsIs(declared: DataType, type: DataType): boolean {
  if (declared.kind.startsWith("timestamp") && type.kind.startsWith("timestamp")) return true;
  if (!sameNamedType(declared, type)) return false;
  const inner = innerTypes(type);
  return innerTypes(declared).every(
    (wanted, i) => (wanted.nullable || !inner[i].nullable) && holdsAsIs(wanted, inner[i]),
  );
}

function convertChunks(
  name: string,
  { type: from, chunks }: Column,
  to: DataType,
  firstRow: number,
): Chunk[] {
  // A decimal that is too wide for any type may hold only values that fit the declared one. Its text is exact.
  const isWideDecimal = from.kind === "opaque" && to.kind === "decimal" && isOpaqueDecimal(from);
  if (from.kind === "opaque" && !isWideDecimal) {
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `Column ${quote(name)} is ${typeName(from)}, which cannot become ${typeName(to)}. Leave it out of the schema.`,
    );
  }
  const convert = isWideDecimal ? scalarWriter(to) : exactConverter(from, to);
  const converted: Chunk[] = [];
  let before = firstRow;
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += SLICE_ROWS) {
      const values = readScalars(from, sliceChunk(chunk, start, Math.min(SLICE_ROWS, chunk.length - start)));
      visitRows(
        name,
        before,
        before + values.length,
        (row) => (values[row - before] = convert(values[row - before])),
      );
      converted.push(chunkOfScalars(to, values));
      before += values.length;
    }
  }
  return converted;
}
