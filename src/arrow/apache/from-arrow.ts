import type { Table as ArrowTable, Vector } from "apache-arrow";
import { type DataType, nullable } from "../../types/data-type.js";
import { describeValue, invalidArgument, quote, SheafError } from "../../types/errors.js";
import { type Imported, malformed } from "./arrow-data.js";
import { checkOpaque } from "./check-opaque.js";
import type { Column } from "../layout/chunk.js";
import { conformColumn, firstNullRow } from "../operations/conform.js";
import { type Dictionaries, importData } from "./import-data.js";
import { importType } from "./import-type.js";
import { checkDeclaredNames, type Declared, type NamedTable, namedTable } from "../layout/named-table.js";
import { opaqueChunk, opaqueType } from "./opaque.js";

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

/** An Arrow table or record batch, over the same buffers. Decimals that fit 64 bits, and columns of another declared type, are copied. */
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
