// Names as SQL reads them: in any case, after a table's alias, and reaching into structs.
import { type Bound, type Field, fingerprint, literal } from "../expr/bound.js";
import { analyzeCall } from "../functions/call-analysis.js";
import type { Analysis } from "../functions/definition.js";
import { STRING } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { suggest } from "../types/suggestions.js";
import { foldCase } from "../types/type-string.js";

/** A value that a name can reach. */
export interface NamedColumn {
  readonly name: string;
  readonly value: Bound;
  /** The alias of its table. */
  readonly table?: string;
  /** Whether only a name with that alias reaches it, as with the keys of a USING join. */
  readonly hidden?: boolean;
}

/** Fields as the columns of one table. */
export function namedColumns(fields: readonly Field[], table?: string): NamedColumn[] {
  return fields.map((value) => ({ name: value.name, value, table }));
}

/** Finds columns by name. */
export class SqlNames {
  private readonly byName = new Map<string, NamedColumn[]>();
  readonly columns: NamedColumn[] = [];

  constructor(columns: readonly NamedColumn[]) {
    for (const column of columns) this.add(column);
  }

  /** Adds a column after the others. */
  add(column: NamedColumn): void {
    const key = foldCase(column.name);
    this.columns.push(column);
    if (this.byName.has(key)) this.byName.get(key)!.push(column);
    else this.byName.set(key, [column]);
  }

  /** The different columns that the start of a path may mean, and the members that the rest of it names. */
  candidates(path: readonly string[]): { columns: NamedColumn[]; members: readonly string[] } {
    const qualified = path.length > 1 ? this.named(path[1], (column) => isIn(column, path[0])) : [];
    if (qualified.length > 0) return { columns: qualified, members: path.slice(2) };
    return { columns: this.named(path[0], ({ hidden }) => !hidden), members: path.slice(1) };
  }

  /** The value at a path, if it starts with a column. */
  find(path: readonly string[], analysis: Analysis): Bound | undefined {
    const { columns, members } = this.candidates(path);
    if (columns.length > 1) {
      const choices = columns.map(({ table, name }) => quote(table ? `${table}.${name}` : name));
      throw new SheafError(
        "AMBIGUOUS_REFERENCE",
        `${quote(path.join("."))} could be ${choices.slice(0, 5).join(" or ")}. Give each its own name, or name its table.`,
      );
    }
    const member = (owner: Bound, name: string): Bound =>
      analyzeCall(".", [owner, literal(name, STRING)], analysis);
    return columns.length === 0 ? undefined : members.reduce(member, columns[0].value);
  }

  /** The columns of the table with an alias. */
  of(table: string): NamedColumn[] {
    return this.columns.filter((column) => isIn(column, table));
  }

  /** The error for a path that starts with no column. */
  unresolved(path: readonly string[]): SheafError {
    const names = this.columns.map(({ table, name }) =>
      table && path.length > 1 ? `${table}.${name}` : name,
    );
    return unresolvedColumn(path.join("."), [...new Set(names)]);
  }

  /** A frame may have names that differ only in case, so the exact spelling wins. */
  private named(name: string, isVisible: (column: NamedColumn) => boolean): NamedColumn[] {
    const all = (this.byName.get(foldCase(name)) ?? []).filter(isVisible);
    const exact = all.filter((column) => column.name === name);
    const isOneTable = all.every(({ table }) => table === all[0].table);
    const chosen = exact.length > 0 && isOneTable ? exact : all;
    return chosen.length < 2
      ? chosen
      : [...new Map(chosen.map((column) => [fingerprint(column.value), column])).values()];
  }
}

function isIn({ table }: NamedColumn, alias: string): boolean {
  return table !== undefined && foldCase(table) === foldCase(alias);
}

/** The error for a name that no column has. */
export function unresolvedColumn(name: string, candidates: readonly string[]): SheafError {
  return new SheafError(
    "UNRESOLVED_COLUMN",
    `No column is named ${quote(name)}. ${suggest(name, candidates)}`,
  );
}
