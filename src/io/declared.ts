// What is done with any file whose columns have types of their own.
import type { Table } from "../arrow/chunk.js";
import { gatherTables } from "../arrow/concat.js";
import { conformColumn } from "../arrow/from-arrow.js";
import { checkDeclaredNames, type Declared, type NamedTable } from "../arrow/named-table.js";
import type { ReadRequest } from "../exec/sources.js";
import { fieldIdsIn, newField } from "../expr/bound.js";
import { allOf, conjunctsOf, readsOnly } from "../plan/traits.js";
import { sameType } from "../types/data-type.js";
import type { TableFile } from "./format.js";

/** The same file with its declared columns converted, or refused where a value would change. */
export function withDeclared(file: TableFile, declared: Declared, isAlone: boolean = true): TableFile {
  if (declared.size === 0) return file;
  checkDeclaredNames(
    [...declared].filter(([, type]) => isAlone || !type.nullable).map(([name]) => name),
    file.columns.map(({ name }) => name),
  );
  async function* read(request: ReadRequest): AsyncIterable<Table> {
    const own = request.columns.map(({ position }) => file.columns[position]);
    const columns = request.columns.map(({ field, position }, i) => ({
      field: { ...field, type: own[i].type },
      position,
    }));
    // The condition speaks of the declared types, so the file sees only the parts that hold for its own.
    const fields = request.columns.map(({ field }) => field);
    const unchanged = fieldIdsIn(fields.filter(({ type }, i) => sameType(type, own[i].type)));
    const parts = request.condition ? conjunctsOf(request.condition) : [];
    const usable = parts.filter((part) => readsOnly(part, unchanged));
    const condition = usable.length > 0 ? allOf(usable) : undefined;
    let before = 0;
    const skipped = (rows: number): void => void (before += rows);
    for await (const table of file.read({ ...request, columns, condition, skipped })) {
      const conformed = table.columns.map((column, i) => {
        const type = declared.get(own[i].name);
        return type ? conformColumn(own[i].name, column, type, before) : column;
      });
      before += table.length;
      yield { length: table.length, columns: conformed };
    }
  }
  return {
    columns: file.columns.map(({ name, type }) => ({ name, type: declared.get(name) ?? type })),
    read,
  };
}

/** Every row and column of a file, in memory. */
export async function loadFile(file: TableFile): Promise<NamedTable> {
  const columns = file.columns.map(({ name, type }, position) => ({ field: newField(name, type), position }));
  return {
    columns: file.columns,
    table: await gatherTables(file.columns, file.read({ columns, isKept: true })),
  };
}
