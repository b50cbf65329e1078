// From the Arrow data of a file's batches to columns of one type.
import {
  type Data,
  type DataType as ArrowType,
  DataType as Arrow,
  DateUnit,
  type Field,
  Vector,
} from "apache-arrow";
import type { Imported } from "../../arrow/apache/arrow-data.js";
import { firstNull } from "../../arrow/layout/bitmap.js";
import { checkOpaque } from "../../arrow/apache/check-opaque.js";
import { type Dictionaries, importData } from "../../arrow/apache/import-data.js";
import { importType } from "../../arrow/apache/import-type.js";
import { opaqueChunk, opaqueType } from "../../arrow/apache/opaque.js";
import { type DataType, innerTypes, nullable, withInnerTypes } from "../../types/data-type.js";

/** A type, and every type inside it. */
export function typesIn(type: ArrowType): ArrowType[] {
  const inner = Arrow.isDictionary(type)
    ? [type.dictionary]
    : (type.children ?? []).map((field) => field.type);
  return [type, ...inner.flatMap(typesIn)];
}

/** Whether a batch's values may call for a wider type than the field promises. */
export function mayWiden(field: Field, hasNulls: boolean): boolean {
  const types = typesIn(field.type);
  const dependsOnValues = (type: ArrowType): boolean =>
    Arrow.isInt(type)
      ? !type.isSigned && type.bitWidth === 64
      : Arrow.isDate(type) && type.unit !== DateUnit.DAY;
  const forbidsNulls = [field, ...types.flatMap((type) => type.children ?? [])].some(
    (each) => !each.nullable,
  );
  return types.some(dependsOnValues) || (forbidsNulls && (hasNulls || types.some(Arrow.isDictionary)));
}

/** The type that a field promises. */
export function promisedType(field: Field): DataType {
  return nullable(importType(field.type, []) ?? opaqueType(field.type), field.nullable);
}

/** A column's type so far, widened to hold one more batch. */
export function widenedType(type: DataType, data: Data): DataType {
  const own = importType(data.type, [data]) ?? type;
  const { validity, length } = importColumn(own, data, new Map());
  return unite(type, nullable(own, firstNull(validity, length) >= 0));
}

/** Only an unsigned 64-bit integer and a date in milliseconds can differ, and each has one wider type. */
function unite(a: DataType, b: DataType): DataType {
  const inner = innerTypes(a).map((type, i) => unite(type, innerTypes(b)[i]));
  const wider = b.kind === "decimal" || b.kind === "timestamp" ? b : withInnerTypes(a, inner);
  return nullable(wider, a.nullable || b.nullable);
}

/** Checks a batch's data, and reads it in place. */
export function importColumn(type: DataType, data: Data, dictionaries: Dictionaries): Imported {
  if (type.kind !== "opaque") return importData(type, data, dictionaries);
  checkOpaque(data);
  return opaqueChunk(new Vector([data]));
}
