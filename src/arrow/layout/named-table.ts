import type { DataType, Member } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { checkMemberNames } from "../../types/member-names.js";
import { suggest } from "../../types/suggestions.js";
import type { Column, Table } from "./chunk.js";

/** A table with the names of its columns, as it comes from a caller or goes to one. */
export interface NamedTable {
  readonly columns: readonly Member[];
  readonly table: Table;
}

/** A parsed `schema` option. It may name only some columns. */
export type Declared = ReadonlyMap<string, DataType>;

/** Puts names to columns. */
export function namedTable(names: readonly string[], columns: readonly Column[], length: number): NamedTable {
  return { columns: names.map((name, i) => ({ name, type: columns[i].type })), table: { length, columns } };
}

/** Refuses a schema that names a column which the data lacks. */
export function checkDeclaredNames(declared: Iterable<string>, names: readonly string[]): void {
  const known = new Set(names);
  for (const name of declared) {
    if (known.has(name)) continue;
    throw new SheafError(
      "UNRESOLVED_COLUMN",
      `The schema names ${quote(name)}, but the data has no such column. ${suggest(name, names)}`,
    );
  }
}

/** The names of the columns, for a result that finds its columns by name. */
export function distinctNames({ columns }: Pick<NamedTable, "columns">): string[] {
  const names = new Set<string>();
  for (const { name, type } of columns) {
    checkMemberNames(type, `column ${quote(name)}`);
    if (names.has(name)) {
      throw new SheafError(
        "COLUMN_ALREADY_EXISTS",
        `Two columns are named ${quote(name)}. Give one another name with .as(), or use toTuples().`,
      );
    }
    names.add(name);
  }
  return [...names];
}

/** Visits a column's rows from `start` up to `end`, and adds the column and the row to a value's refusal. */
export function visitRows(name: string, start: number, end: number, visit: (row: number) => void): void {
  let row = start;
  try {
    for (; row < end; row++) visit(row);
  } catch (error) {
    if (!(error instanceof SheafError)) throw error;
    throw new SheafError(
      error.code,
      `In column ${quote(name)}, row ${row} (counting from 0): ${error.message}`,
    );
  }
}
