// Sheaf's types as a Parquet schema.
import { type DataType, itemType, type Member, type SimpleKind, type TypeOf } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { storedMembers } from "./hints.js";
import { formatOf } from "./leaf-types.js";
import { Converted, Physical, Repetition, type SchemaElement } from "./thrift.js";

/** A column of a file that is being written. */
export interface StoredLeaf {
  readonly path: readonly string[];
  readonly type: DataType;
  readonly physical: Physical;
  /** The bytes in each value, where that is fixed. */
  readonly size: number;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

type Annotated = Omit<SchemaElement, "name"> & { readonly physical: Physical };

const narrowInteger = (bits: number, converted: Converted): Annotated => ({
  physical: Physical.Int32,
  converted,
  logical: { integer: { bits, isSigned: true } },
});

const ELEMENTS: Readonly<Record<SimpleKind, Annotated>> = {
  void: { physical: Physical.Int32, logical: { alwaysNull: {} } },
  boolean: { physical: Physical.Boolean },
  tinyint: narrowInteger(8, Converted.Int8),
  smallint: narrowInteger(16, Converted.Int16),
  int: { physical: Physical.Int32 },
  bigint: { physical: Physical.Int64 },
  float: { physical: Physical.Float },
  double: { physical: Physical.Double },
  string: { physical: Physical.Bytes, converted: Converted.Utf8, logical: { string: {} } },
  binary: { physical: Physical.Bytes },
  date: { physical: Physical.Int32, converted: Converted.Date, logical: { date: {} } },
  timestamp: {
    physical: Physical.Int64,
    converted: Converted.TimestampMicros,
    logical: { timestamp: { isUtc: true, unit: { micros: {} } } },
  },
  timestamp_ntz: { physical: Physical.Int64, logical: { timestamp: { isUtc: false, unit: { micros: {} } } } },
  "interval year to month": { physical: Physical.Int32 },
  "interval day to second": { physical: Physical.Int64 },
};

function decimalElement({ precision, scale }: TypeOf<"decimal">): Annotated {
  const stored =
    precision <= 18
      ? { physical: precision <= 9 ? Physical.Int32 : Physical.Int64 }
      : { physical: Physical.FixedBytes, size: 16 };
  return {
    ...stored,
    converted: Converted.Decimal,
    precision,
    scale,
    logical: { decimal: { precision, scale } },
  };
}

/** The elements of a file's schema, and the leaves of each column. */
export function writeSchema(columns: readonly Member[]): { schema: SchemaElement[]; leaves: StoredLeaf[][] } {
  const schema: SchemaElement[] = [{ name: "schema", children: columns.length }];
  const add = (
    { name, type }: Member,
    parent: readonly string[],
    above: number,
    maxRepetition: number,
  ): StoredLeaf[] => {
    const path = [...parent, name];
    const field = { name, repetition: type.nullable ? Repetition.Optional : Repetition.Required };
    const maxDefinition = above + Number(type.nullable);
    const addRepeated = (
      annotation: Omit<SchemaElement, "name">,
      name: string,
      members: readonly Member[],
    ): StoredLeaf[] => {
      schema.push(
        { ...field, ...annotation, children: 1 },
        { name, repetition: Repetition.Repeated, children: members.length },
      );
      return members.flatMap((member) => add(member, [...path, name], maxDefinition + 1, maxRepetition + 1));
    };
    switch (type.kind) {
      case "array":
        return addRepeated({ converted: Converted.List, logical: { list: {} } }, "list", [
          { name: "element", type: type.element },
        ]);
      case "map":
        return addRepeated(
          { converted: Converted.Map, logical: { map: {} } },
          "key_value",
          (itemType(type) as TypeOf<"struct">).members,
        );
      case "struct":
        schema.push({ ...field, children: storedMembers(type).length });
        return storedMembers(type).flatMap((member) => add(member, path, maxDefinition, maxRepetition));
      case "opaque":
        throw new SheafError(
          "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
          `Parquet cannot hold ${typeName(type)}, the type of the column ${quote(path[0])}. Drop it, or write Arrow.`,
        );
      default: {
        const element = {
          ...field,
          ...(type.kind === "decimal" ? decimalElement(type) : ELEMENTS[type.kind]),
        };
        schema.push(element);
        return [
          {
            path,
            type,
            physical: element.physical,
            size: formatOf(element, {}).size,
            maxDefinition,
            maxRepetition,
          },
        ];
      }
    }
  };
  return { schema, leaves: columns.map((column) => add(column, [], 0, 0)) };
}
