// Parquet's metadata as Thrift structs. A layout gives the names of the fields that Sheaf uses, and their ids.
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";

/** How values are stored. */
export enum Physical {
  Boolean,
  Int32,
  Int64,
  Int96,
  Float,
  Double,
  Bytes,
  FixedBytes,
}

/** How often a field occurs in its parent. */
export enum Repetition {
  Required,
  Optional,
  Repeated,
}

/** How the values of a page are laid out. */
export enum Encoding {
  Plain = 0,
  PlainDictionary = 2,
  Runs = 3,
  Deltas = 5,
  DeltaLengths = 6,
  DeltaBytes = 7,
  Dictionary = 8,
  ByteStreams = 9,
}

/** How pages are compressed. */
export enum Codec {
  None,
  Snappy,
  Gzip,
  Lzo,
  Brotli,
  HadoopLz4,
  Zstd,
  Lz4,
}

/** What a page holds. */
export enum PageType {
  Data,
  Index,
  Dictionary,
  DataV2,
}

/** The annotations that came before logical types. Many writers still give only these. */
export enum Converted {
  Utf8,
  Map,
  MapKeyValue,
  List,
  Enum,
  Decimal,
  Date,
  TimeMillis,
  TimeMicros,
  TimestampMillis,
  TimestampMicros,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Int8,
  Int16,
  Int32,
  Int64,
  Json,
  Bson,
  Interval,
}

/** "PAR1", with which a file starts and ends. */
export const MAGIC: Uint8Array = Uint8Array.of(0x50, 0x41, 0x52, 0x31);

/** The type of a field. One in brackets is a list. */
export type Shape = "i8" | "i32" | "i64" | "bool" | "text" | "bytes" | readonly [Shape] | Layout;

/** The fields of a struct: for each name its id, its shape, and whether it must be there. */
export interface Layout {
  readonly [name: string]: readonly [id: number, shape: Shape, required?: true];
}

type Value<S> = S extends "i8" | "i32" | "i64"
  ? number
  : S extends "bool"
    ? boolean
    : S extends "text"
      ? string
      : S extends "bytes"
        ? Uint8Array
        : S extends readonly [infer Item]
          ? readonly Value<Item>[]
          : S extends Layout
            ? Struct<S>
            : never;

/** A struct with a layout's names. */
export type Struct<L extends Layout> = { readonly [K in keyof L]?: Value<L[K][1]> } & {
  readonly [K in keyof L as L[K] extends readonly [number, Shape, true] ? K : never]: Value<L[K][1]>;
};

const TIME = {
  isUtc: [1, "bool", true],
  unit: [2, { millis: [1, {}], micros: [2, {}], nanos: [3, {}] }, true],
} as const;

const LOGICAL_TYPE = {
  string: [1, {}],
  map: [2, {}],
  list: [3, {}],
  enum: [4, {}],
  decimal: [5, { scale: [1, "i32", true], precision: [2, "i32", true] }],
  date: [6, {}],
  time: [7, TIME],
  timestamp: [8, TIME],
  integer: [10, { bits: [1, "i8", true], isSigned: [2, "bool", true] }],
  alwaysNull: [11, {}],
  json: [12, {}],
  half: [15, {}],
} as const;

const SCHEMA_ELEMENT = {
  physical: [1, "i32"],
  size: [2, "i32"],
  repetition: [3, "i32"],
  name: [4, "text", true],
  children: [5, "i32"],
  converted: [6, "i32"],
  scale: [7, "i32"],
  precision: [8, "i32"],
  logical: [10, LOGICAL_TYPE],
} as const;

const STATISTICS = {
  legacyMax: [1, "bytes"],
  legacyMin: [2, "bytes"],
  nulls: [3, "i64"],
  distinct: [4, "i64"],
  max: [5, "bytes"],
  min: [6, "bytes"],
  isMaxExact: [7, "bool"],
  isMinExact: [8, "bool"],
  nans: [9, "i64"],
} as const;

const CHUNK_METADATA = {
  physical: [1, "i32", true],
  encodings: [2, ["i32"]],
  path: [3, ["text"]],
  codec: [4, "i32", true],
  entries: [5, "i64", true],
  plainSize: [6, "i64"],
  size: [7, "i64", true],
  dataStart: [9, "i64", true],
  dictionaryStart: [11, "i64"],
  statistics: [12, STATISTICS],
} as const;

const ROW_GROUP = {
  chunks: [
    1,
    [{ file: [1, "text"], offset: [2, "i64"], metadata: [3, CHUNK_METADATA], encryption: [8, {}] }],
    true,
  ],
  plainSize: [2, "i64"],
  rows: [3, "i64", true],
} as const;

/** The end of a file, which describes the rest. */
export const FOOTER = {
  version: [1, "i32"],
  schema: [2, [SCHEMA_ELEMENT], true],
  rows: [3, "i64", true],
  rowGroups: [4, [ROW_GROUP], true],
  properties: [5, [{ key: [1, "text", true], value: [2, "text"] }]],
  writer: [6, "text"],
  orders: [7, [{ ofType: [1, {}] }]],
} as const;

const PAGE_VALUES = { entries: [1, "i32", true], encoding: [2, "i32", true] } as const;

/** What comes before each page. */
export const PAGE_HEADER = {
  type: [1, "i32", true],
  plainSize: [2, "i32", true],
  size: [3, "i32", true],
  checksum: [4, "i32"],
  data: [5, { ...PAGE_VALUES, definitionEncoding: [3, "i32", true], repetitionEncoding: [4, "i32", true] }],
  dictionary: [7, PAGE_VALUES],
  dataV2: [
    8,
    {
      entries: [1, "i32", true],
      encoding: [4, "i32", true],
      definitionSize: [5, "i32", true],
      repetitionSize: [6, "i32", true],
      isCompressed: [7, "bool"],
    },
  ],
} as const;

export type Footer = Struct<typeof FOOTER>;
export type SchemaElement = Struct<typeof SCHEMA_ELEMENT>;
export type LogicalType = Struct<typeof LOGICAL_TYPE>;
export type RowGroup = Struct<typeof ROW_GROUP>;
export type ChunkMetadata = Struct<typeof CHUNK_METADATA>;
export type Statistics = Struct<typeof STATISTICS>;
export type PageHeader = Struct<typeof PAGE_HEADER>;

/** Refuses a file that breaks the format. Whoever knows the file's name turns this into a `SheafError`. */
export function demand(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Error(otherwise);
}

/** The decoder takes quadratic time over a number that never ends, as in a run of 0xff bytes. */
class GuardedView extends DataView<ArrayBufferLike> {
  private continued = 0;

  override getUint8(at: number): number {
    const byte = super.getUint8(at);
    this.continued = byte < 0x80 ? 0 : this.continued + 1;
    demand(this.continued < 100, "a number in its metadata has no end");
    return byte;
  }
}

/** The struct at `start`, and where it ends. */
export function readStruct<L extends Layout>(
  layout: L,
  bytes: Uint8Array,
  start: number,
): [Struct<L>, number] {
  const reader = { view: new GuardedView(bytes.buffer, bytes.byteOffset, bytes.length), offset: start };
  return [named(layout, deserializeTCompactProtocol(reader), "metadata") as Struct<L>, reader.offset];
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function named(shape: Shape, raw: unknown, name: string): unknown {
  const check = (isRight: boolean): void => {
    if (!isRight) throw new Error(`the field '${name}' of its metadata is missing or malformed`);
  };
  if (shape === "text" || shape === "bytes") {
    check(ArrayBuffer.isView(raw));
    return shape === "text" ? decoder.decode(raw as Uint8Array) : raw;
  }
  if (typeof shape === "string") {
    check(shape === "bool" ? typeof raw === "boolean" : typeof raw === "bigint" || Number.isInteger(raw));
    return shape === "bool" ? raw : Number(raw);
  }
  check(typeof raw === "object" && Array.isArray(raw) === Array.isArray(shape));
  if (Array.isArray(shape)) return (raw as unknown[]).map((item) => named(shape[0], item, name));
  const struct: Record<string, unknown> = {};
  for (const [key, [id, inner, required]] of Object.entries(shape as Layout)) {
    const field = (raw as Record<string, unknown>)[`field_${id}`];
    if (required || field !== undefined) struct[key] = named(inner, field, key);
  }
  return struct;
}
