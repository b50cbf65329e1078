// Gives a column its declared type, or refuses a value that the type would change.
import { type DataType, innerTypes, type TypeOf } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { exactConverter } from "../../types/exact-conversion.js";
import { nullOf, scalarWriter } from "../../types/js-writer.js";
import { sameNamedType } from "../../types/member-names.js";
import { typeName } from "../../types/type-string.js";
import { firstNull } from "../layout/bitmap.js";
import type { Chunk, Column } from "../layout/chunk.js";
import { visitRows } from "../layout/named-table.js";
import { chunkOfScalars, readScalars } from "./scalars.js";
import { sliceChunk } from "../layout/slice.js";

/** Bounds the values that exist only on the way to a declared type. */
const SLICE_ROWS = 2 ** 16;

/** A column as a declared type, which must hold every value. Messages count rows from `firstRow`. */
export function conformColumn(name: string, column: Column, declared: DataType, firstRow = 0): Column {
  const { type, chunks } = column;
  if (!holdsAsIs(declared, type))
    return { type: declared, chunks: convertChunks(name, column, declared, firstRow) };
  const row = declared.nullable ? -1 : firstNullRow(chunks);
  if (row >= 0) visitRows(name, firstRow + row, firstRow + row + 1, () => nullOf(declared));
  return { type: declared, chunks };
}

/** The first row that is NULL, or -1. */
export function firstNullRow(chunks: Column["chunks"]): number {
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

/** Whether an opaque type is a decimal, with more digits than Sheaf's or with a negative scale. */
function isOpaqueDecimal(type: TypeOf<"opaque">): boolean {
  return type.arrowName.startsWith("Decimal[");
}
