import {
  Binary,
  Bool,
  type Data,
  type DataType as ArrowType,
  DateDay,
  Decimal,
  DurationMicrosecond,
  Field,
  Float32,
  Float64,
  Int8,
  Int16,
  Int32,
  Int64,
  IntervalYearMonth,
  List,
  makeData,
  Map_,
  Null,
  RecordBatch,
  Schema,
  Struct,
  Table as ArrowTable,
  TimestampMicrosecond,
  Utf8,
} from "apache-arrow";
import { type DataType, itemType, type Kind, type TypeOf } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { copyBits, emptyBitmap, firstNull } from "../layout/bitmap.js";
import {
  type Bitmap,
  type BytesChunk,
  bytesOf,
  type Chunk,
  type Column,
  type FixedChunk,
  isWideDecimal,
  type ListChunk,
  type OpaqueChunk,
} from "../layout/chunk.js";
import { wholeColumn } from "../operations/concat.js";
import { halvesOf, resizeIntegers } from "../layout/halves.js";
import { localType } from "./local-type.js";
import { distinctNames, type NamedTable } from "../layout/named-table.js";
import { arrowTypeOfOpaque } from "./opaque.js";
import { sliceTable, spannedBytes, spannedItems } from "../layout/slice.js";
import { takeOpaque } from "./take-opaque.js";
import { decodeDictionary, entryRows } from "../operations/take.js";

const ARROW_TYPES: Partial<Record<Kind, () => ArrowType>> = {
  tinyint: () => new Int8(),
  smallint: () => new Int16(),
  int: () => new Int32(),
  bigint: () => new Int64(),
  float: () => new Float32(),
  double: () => new Float64(),
  string: () => new Utf8(),
  binary: () => new Binary(),
  date: () => new DateDay(),
  timestamp: () => new TimestampMicrosecond("UTC"),
  timestamp_ntz: () => new TimestampMicrosecond(),
  "interval year to month": () => new IntervalYearMonth(),
  "interval day to second": () => new DurationMicrosecond(),
};

/**
 * A copy of a table in Arrow. The Arrow types follow from the columns' types alone, so dictionaries are
 * decoded. Names must differ, because apache-arrow confuses the types of fields that share one.
 */
export function tableToArrow(table: NamedTable): ArrowTable {
  distinctNames(table);
  const batches = exportBatches(table, 0, table.table.length);
  return new ArrowTable(batches[0].schema, batches);
}

/** One batch, unless some column outgrows 32-bit offsets. */
function exportBatches(named: NamedTable, start: number, length: number): RecordBatch[] {
  try {
    const children = sliceTable(named.table, start, start + length).columns.map(exportColumn);
    const fields = named.columns.map(({ name, type }, i) => new Field(name, children[i].type, type.nullable));
    return [new RecordBatch(new Schema(fields), makeData({ type: new Struct(fields), length, children }))];
  } catch (error) {
    if (length <= 1 || !(error instanceof SheafError) || error.code !== "EXCEED_LIMIT_LENGTH") throw error;
    const half = Math.floor(length / 2);
    return [...exportBatches(named, start, half), ...exportBatches(named, start + half, length - half)];
  }
}

function exportColumn(column: Column): Data {
  return exportChunk(column.type, wholeColumn(column), column.chunks.length > 1);
}

/** `isCopy` says that the chunk's own buffers, though not those of chunks inside it, belong to no frame. */
function exportChunk(type: DataType, source: Chunk, isCopy = false): Data {
  const chunk = decodeDictionary(type, source);
  const { length } = chunk;
  if (type.kind === "void") return makeData({ type: new Null(), length });
  const own = (bytes: Uint8Array): Uint8Array => (isCopy || chunk !== source ? bytes : new Uint8Array(bytes));
  // A member that cannot be NULL is NULL only where its struct is, and Arrow wants a value there.
  const hasNull = type.nullable && firstNull(chunk.validity, length) >= 0;
  const rows = { length, nullBitmap: hasNull ? copyBitmap(chunk.validity, length) : undefined };
  switch (chunk.layout) {
    case "bits":
      return makeData({ ...rows, type: new Bool(), data: copyBitmap(chunk.values, length) });
    case "fixed": {
      const arrowType = flatType(type);
      const { buffer, byteOffset, byteLength } =
        type.kind === "decimal" && !isWideDecimal(type) ? asDecimal128(chunk) : own(bytesOf(chunk.values));
      const data = new arrowType.ArrayType(
        buffer,
        byteOffset,
        byteLength / arrowType.ArrayType.BYTES_PER_ELEMENT,
      );
      return makeData({ ...rows, type: arrowType as Int32, data });
    }
    case "bytes":
      return makeData({
        ...rows,
        type: flatType(type) as Utf8,
        valueOffsets: copyOffsets(chunk),
        data: own(spannedBytes(chunk)),
      });
    case "list": {
      const item = itemType(type as TypeOf<"array" | "map">);
      const child = exportChunk(item, spannedItems(chunk));
      const field = new Field(type.kind === "map" ? "entries" : "item", child.type, item.nullable);
      const arrowType = type.kind === "map" ? new Map_(field as Field<Struct>) : new List(field);
      return makeData({ ...rows, type: arrowType as List, valueOffsets: copyOffsets(chunk), child });
    }
    case "struct": {
      const { members } = type as TypeOf<"struct">;
      const children = members.map((member, i) => exportChunk(member.type, chunk.members[i]));
      const fields = members.map(
        (member, i) => new Field(member.name, children[i].type, member.type.nullable),
      );
      return makeData({ ...rows, type: new Struct(fields), children });
    }
    case "dictionary":
      return exportOpaque(type as TypeOf<"opaque">, chunk.dictionary as OpaqueChunk, entryRows(chunk));
    case "opaque":
      return exportOpaque(
        type as TypeOf<"opaque">,
        chunk,
        Int32Array.from({ length }, (_, row) => row),
      );
  }
}

function exportOpaque(type: TypeOf<"opaque">, { vector }: OpaqueChunk, rows: Int32Array): Data {
  return takeOpaque(
    localType(vector?.length ? vector.type : arrowTypeOfOpaque(type)),
    vector?.data ?? [],
    rows,
  );
}

function asDecimal128({ values, length }: FixedChunk): Int32Array {
  const pieces = new Int32Array(4 * length);
  resizeIntegers(halvesOf(values), 2, pieces, 4);
  return pieces;
}

function flatType(type: DataType): ArrowType {
  if (type.kind === "decimal") return new Decimal(type.scale, type.precision, 128);
  return (ARROW_TYPES[type.kind] as () => ArrowType)();
}

function copyBitmap(bits: Bitmap | undefined, length: number): Uint8Array {
  const copy = emptyBitmap(length);
  copyBits(bits, length, copy, 0);
  return copy.bytes;
}

function copyOffsets({ offsets, length }: BytesChunk | ListChunk): Int32Array {
  const copy = new Int32Array(length + 1);
  for (let row = 1; row <= length; row++) copy[row] = offsets[row] - offsets[0];
  return copy;
}
