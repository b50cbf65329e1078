// What Parquet's schema cannot say, kept among a file's key-value metadata: chiefly which integers are intervals.
import {
  arrayType,
  type DataType,
  DAY_TIME,
  type Kind,
  mapType,
  type Member,
  structType,
  type TypeOf,
  VOID,
  YEAR_MONTH,
} from "../../types/data-type.js";
import { describeValue, SheafError } from "../../types/errors.js";
import { formatType, parseType, typeName } from "../../types/type-string.js";
import type { Footer } from "./thrift.js";

const SHEAF_KEY = "sheaf.schema";
const SPARK_KEY = "org.apache.spark.sql.parquet.row.metadata";

/** Raised when a file would be misread by a version of Sheaf that knows only the earlier one. */
const FORMAT_VERSION = 1;

/** A type in Spark's JSON. */
type SparkType =
  | string
  | { type: "array"; elementType: SparkType; containsNull: boolean }
  | { type: "map"; keyType: SparkType; valueType: SparkType; valueContainsNull: boolean }
  | { type: "struct"; fields: { name: string; type: SparkType; nullable: boolean; metadata: object }[] };

const SPARK_NAMES: Partial<Record<Kind, string>> = {
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
};

/** The metadata that lets Sheaf and Spark read columns back with their types. */
export function hintProperties(columns: readonly Member[]): NonNullable<Footer["properties"]> {
  const types = columns.map(({ name, type }) => [name, formatType(type)]);
  return [
    { key: SHEAF_KEY, value: JSON.stringify({ version: FORMAT_VERSION, columns: types }) },
    { key: SPARK_KEY, value: JSON.stringify(toSpark(structType(columns))) },
  ];
}

/** The members with which a struct is stored. Parquet has no empty group. */
export function storedMembers({ members }: TypeOf<"struct">): readonly Member[] {
  return members.length > 0 ? members : [{ name: "empty", type: VOID }];
}

function toSpark(type: DataType, isRoot: boolean = true): SparkType {
  const inner = (type: DataType): SparkType => toSpark(type, false);
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: inner(type.element), containsNull: type.element.nullable };
    case "map":
      return {
        type: "map",
        keyType: inner(type.key),
        valueType: inner(type.value),
        valueContainsNull: type.value.nullable,
      };
    case "struct": {
      const members = isRoot ? type.members : storedMembers(type);
      const fields = members.map(({ name, type }) => ({
        name,
        type: inner(type),
        nullable: type.nullable,
        metadata: {},
      }));
      return { type: "struct", fields };
    }
    default:
      return SPARK_NAMES[type.kind] ?? typeName(type);
  }
}

/** Only intervals, and the way to them, matter here. */
function fromSpark(type: SparkType): DataType {
  if (typeof type === "string")
    return /^interval (year|month)/.test(type) ? YEAR_MONTH : /^interval /.test(type) ? DAY_TIME : VOID;
  if (type.type === "array") return arrayType(fromSpark(type.elementType));
  if (type.type === "map") return mapType(fromSpark(type.keyType), fromSpark(type.valueType));
  return type.type === "struct"
    ? structType(type.fields.map(({ name, type }) => ({ name, type: fromSpark(type) })))
    : VOID;
}

/** The types that the writer meant, by column name. */
export function typeHints({ properties = [] }: Footer): ReadonlyMap<string, DataType> {
  const [sheaf, spark] = [SHEAF_KEY, SPARK_KEY].map(
    (wanted) => properties.find(({ key }) => key === wanted)?.value,
  );
  if (sheaf !== undefined) {
    const { version, columns } = JSON.parse(sheaf) as { version: number; columns: [string, string][] };
    if (version !== FORMAT_VERSION) {
      throw new SheafError(
        "UNSUPPORTED_FEATURE",
        `Its types are in version ${describeValue(version)} of Sheaf's metadata, and this release knows ${FORMAT_VERSION}. Upgrade Sheaf.`,
      );
    }
    return new Map(columns.map(([name, type]) => [name, parseType(type)]));
  }
  // The first releases of Spark wrote something other than JSON here, and had no intervals.
  const root = spark?.startsWith("{") ? fromSpark(JSON.parse(spark) as SparkType) : VOID;
  return new Map(root.kind === "struct" ? root.members.map(({ name, type }) => [name, type]) : []);
}
