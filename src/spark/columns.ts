// The columns of a table on the cluster, under Sheaf's types and the caller's schema.
import { checkDeclaredNames, type Declared } from "../arrow/layout/named-table.js";
import { type Bound, castTo, type Field } from "../expr/bound.js";
import { template } from "../sql/write/expressions.js";
import { sqlType } from "../sql/write/literals.js";
import {
  arrayType,
  containsType,
  type DataType,
  DAY_TIME,
  decimalType,
  innerTypes,
  isNested,
  mapType,
  type Member,
  nullable,
  sameType,
  simple,
  SIMPLE_KINDS,
  STRING,
  structType,
  TIMESTAMP_NTZ,
  YEAR_MONTH,
} from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { typeName } from "../types/type-string.js";
import type { TypeMessage } from "./protocol/messages.js";
import { raise } from "./translate/raise.js";

const NAMED_TYPES = new Map<string, DataType>([
  ...SIMPLE_KINDS.map((kind) => [kind, simple(kind)] as const),
  ["char", STRING],
  ["varchar", STRING],
  ["timestampNtz", TIMESTAMP_NTZ],
  ["yearMonth", YEAR_MONTH],
  ["dayTime", DAY_TIME],
]);

/** The members of a struct that the server describes. */
export function membersOf({ struct }: TypeMessage): Member[] {
  return (struct?.fields ?? []).map((field) => ({
    name: field.name ?? "",
    type: typeOf(field.dataType, field.nullable),
  }));
}

function typeOf(message: TypeMessage, allowsNull: boolean = false): DataType {
  const { decimal, array, map, struct } = message;
  const [name = "unknown"] = Object.keys(message);
  const type =
    (decimal && decimalType(decimal.precision ?? 10, decimal.scale ?? 0)) ??
    (array && arrayType(typeOf(array.elementType, array.containsNull))) ??
    (map && mapType(typeOf(map.keyType), typeOf(map.valueType, map.valueContainsNull))) ??
    (struct && structType(membersOf(message))) ??
    NAMED_TYPES.get(name);
  const isKnown = type && innerTypes(type).every(({ kind }) => kind !== "opaque");
  return nullable(isKnown ? type : { kind: "opaque", arrowName: name, nullable: true }, allowsNull);
}

/** The columns with their declared types. One that the server cannot convert is refused. */
export function declare(columns: readonly Member[], declared: Declared): Member[] {
  checkDeclaredNames(
    declared.keys(),
    columns.map(({ name }) => name),
  );
  return columns.map(({ name, type }) => {
    const wanted = declared.get(name) ?? type;
    const converts = ![type, wanted].some((each) => isNested(each) || each.kind === "opaque");
    if (converts || spelling(type) === spelling(wanted)) return { name, type: wanted };
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `The column ${quote(name)} is ${typeName(type)} on Spark, not ${typeName(wanted)}. Declare that type, or leave it out of the schema.`,
    );
  });
}

function spelling(type: DataType): string {
  return type.kind === "opaque" ? type.arrowName : sqlType(type);
}

/** A stored column as the type that the frame promises. The query fails at a value that does not fit. */
export function conformed(stored: Field, type: DataType): Bound {
  const where = `The column ${quote(stored.name)}`;
  if (stored.type.kind === "opaque") {
    throw new SheafError(
      "UNSUPPORTED_DATATYPE",
      `${where} has a type that Sheaf lacks (${stored.type.arrowName}). Drop it, or convert it in a view on Spark.`,
    );
  }
  // The cast drops a collation, and widens an interval such as INTERVAL DAY.
  const hasVariants = containsType(stored.type, ({ kind }) => /^(string|interval)/.test(kind));
  let value: Bound = hasVariants
    ? { kind: "cast", input: stored, type: stored.type, lenient: false }
    : stored;
  if (!sameType(stored.type, type)) {
    const converted = castTo(value, type, true);
    const failure = raise(
      "CAST_INVALID_INPUT",
      `${where} holds a value that is not exactly a ${typeName(type)}.`,
    );
    value = template(type, [value, converted, castTo(converted, stored.type, true)], (own, wanted, back) => {
      const fits = stored.type.kind === "string" ? `${wanted} IS NOT NULL` : `${back} = ${own}`;
      return `IF(${own} IS NULL OR ${fits}, ${wanted}, ${failure})`;
    });
  }
  if (type.nullable || !stored.type.nullable) return value;
  const failure = raise(
    "NOT_NULL_ASSERT_VIOLATION",
    `${where} holds a NULL. Declare it as "${typeName(type)}?".`,
  );
  return template(type, [value], (text) => `coalesce(${text}, ${failure})`);
}
