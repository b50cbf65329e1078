// Names, types and values as text that Spark reads back unchanged.
import { type DataType, innerTypes, type Kind, type Member } from "../../types/data-type.js";
import { parseExact } from "../../types/decimal.js";
import { SheafError } from "../../types/errors.js";
import type { Scalar } from "../../types/scalar.js";
import { scalarFormatter } from "../../types/text/format.js";
import { typeName } from "../../types/type-string.js";

const INTEGER_SUFFIXES: Partial<Record<Kind, string>> = { tinyint: "Y", smallint: "S", int: "", bigint: "L" };

/** A name in back-quotes. Spark replaces `${` even there, and only a string can escape it. */
export function sqlName(name: string): string {
  return name.includes("${") ? `IDENTIFIER(${sqlString(backQuoted(name))})` : backQuoted(name);
}

function backQuoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** Columns as the schema of one of Spark's readers. That is no statement, and has no `IDENTIFIER`. */
export function sqlSchema(columns: readonly Member[]): string {
  return columns.map(({ name, type }) => `${backQuoted(name)} ${sqlType(type, backQuoted)}`).join(", ");
}

/** A string. `${` is escaped too, or Spark would take it for one of its variables. */
export function sqlString(text: string): string {
  const escape = (character: string): string =>
    /['\\]/.test(character)
      ? `\\${character}`
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `'${text.replace(/['\\\p{Cc}\u2028\u2029]|\$(?=\{)/gu, escape)}'`;
}

/** A type. */
export function sqlType(type: DataType, writeName: (name: string) => string = sqlName): string {
  const inner = (each: DataType): string => sqlType(each, writeName);
  switch (type.kind) {
    case "array":
    case "map":
      return `${type.kind.toUpperCase()}<${innerTypes(type).map(inner).join(", ")}>`;
    case "struct":
      return `STRUCT<${type.members.map((member) => `${writeName(member.name)}: ${inner(member.type)}`).join(", ")}>`;
    case "opaque":
      throw noSql(`A column of Arrow's type ${type.arrowName}`, "Drop it first.");
    default:
      return typeName(type).toUpperCase();
  }
}

/** A value, in a spelling that has exactly its type. */
export function sqlLiteral(value: Scalar, type: DataType): string {
  const cast = (text: string): string => `CAST(${text} AS ${sqlType(type)})`;
  if (value === null) return type.kind === "void" ? "NULL" : cast("NULL");
  const text = (): string => scalarFormatter(type, "UTC")(value);
  const items = value as readonly Scalar[];
  switch (type.kind) {
    case "string":
      return sqlString(value as string);
    case "binary":
      return `X'${Array.from(value as Uint8Array, (byte) => byte.toString(16).padStart(2, "0")).join("")}'`;
    case "double":
    case "float":
      return Number.isFinite(value) && !Object.is(value, -0) && type.kind === "double"
        ? `${text()}D`
        : cast(`'${text()}'`);
    case "decimal":
      return parseExact(text())?.precision === type.precision ? `${text()}BD` : cast(`${text()}BD`);
    case "date":
    case "timestamp_ntz":
      return `${sqlType(type)} '${text()}'`;
    case "timestamp":
      return `TIMESTAMP '${text()}Z'`;
    case "array": {
      const written = `array(${items.map((item) => sqlLiteral(item, type.element)).join(", ")})`;
      return items.length > 0 ? written : cast(written);
    }
    case "map": {
      const pairs = (items as Scalar[][]).map(
        ([key, item]) => `${sqlLiteral(key, type.key)}, ${sqlLiteral(item, type.value)}`,
      );
      return pairs.length > 0 ? `map(${pairs.join(", ")})` : cast("map()");
    }
    case "struct":
      return `named_struct(${type.members.map((member, i) => `${sqlString(member.name)}, ${sqlLiteral(items[i], member.type)}`).join(", ")})`;
    case "opaque":
      return cast("NULL");
    default:
      return text() + (INTEGER_SUFFIXES[type.kind] ?? "");
  }
}

/** The error for a part of a plan that SQL cannot say. */
export function noSql(what: string, advice: string): SheafError {
  return new SheafError("UNSUPPORTED_FEATURE", `${what} cannot be written as SQL. ${advice}`);
}
