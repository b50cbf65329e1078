import type { Field } from "../expr/bound.js";
import { unresolvedColumn } from "../plan/sql-names.js";
import { type DataType, innerTypes } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { sameNamedType } from "../types/member-names.js";
import { checkOptions, type OptionRule } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { formatType, parseType } from "../types/type-string.js";
import { isRecord } from "./relation.js";

/**
 * The option that every way of making a frame takes.
 *
 * @example
 * ```ts
 * const options: SchemaOption<{ id: "int" }> = { schema: { id: "int" } };
 * DataFrame.fromRows([{ id: 1, name: "Bo" }], options).printSchema();
 * ```
 */
export interface SchemaOption<Declared extends Schema = Schema> {
  /** The types of some or all of the columns. They are enforced; the others are inferred. */
  readonly schema?: Declared;
}

/** The rule of the option `schema`. */
export const SCHEMA: OptionRule = ['an object of types such as { id: "int" }', isRecord];

/** The types that a caller's options declare. `options` may hold nothing but `schema`. */
export function declaredTypes(owner: string, options: SchemaOption | undefined): Map<string, DataType> {
  const { schema = {} } = checkOptions(owner, options, { schema: SCHEMA });
  return new Map(Object.entries(schema).map(([name, type]) => [name, parseType(type)]));
}

/** Refuses columns that are missing, or that may hold values which their declared type does not. */
export function checkDeclared(fields: readonly Field[], declared: ReadonlyMap<string, DataType>): void {
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  for (const [name, wanted] of declared) {
    const actual = types.get(name);
    if (!actual) throw unresolvedColumn(name, [...types.keys()]);
    if (fitsIn(actual, wanted)) continue;
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `The column ${quote(name)} is ${formatType(actual)}, not ${formatType(wanted)}. Declare that type, or convert the column first.`,
    );
  }
}

function fitsIn(actual: DataType, wanted: DataType): boolean {
  return (
    sameNamedType(actual, wanted) &&
    (wanted.nullable || !actual.nullable) &&
    innerTypes(actual).every((type, i) => fitsIn(type, innerTypes(wanted)[i]))
  );
}
