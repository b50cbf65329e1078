// What is done with any file whose columns have types of their own.
import type { Table } from "../arrow/layout/chunk.js";
import { gatherTables } from "../arrow/operations/concat.js";
import { conformColumn } from "../arrow/operations/conform.js";
import { checkDeclaredNames, type Declared, type NamedTable } from "../arrow/layout/named-table.js";
import { Pacer } from "../exec/runtime/pacing.js";
import type { ReadRequest } from "../physical/sources.js";
import { type Bound, type Field, fieldIdsIn, newField } from "../expr/bound.js";
import type { ColumnStatistics } from "../plan/statistics.js";
import { allOf, conjunctsOf, readsOnly } from "../plan/traits.js";
import { isNested, type Member, sameType } from "../types/data-type.js";
import { fittedMorsels } from "./fitted-morsel.js";
import type { Morsel, TableFile } from "./format.js";

/** A file's columns under their declared types. One file among others may lack a column that allows NULL. */
export function declaredColumns(columns: readonly Member[], declared: Declared, isAlone: boolean): Member[] {
  checkDeclaredNames(
    [...declared].filter(([, type]) => isAlone || !type.nullable).map(([name]) => name),
    columns.map(({ name }) => name),
  );
  return columns.map(({ name, type }) => ({ name, type: declared.get(name) ?? type }));
}

/** The parts of a condition that read only these fields, which are all that a file with other types can judge. */
export function conditionOn(fields: readonly Field[], condition: Bound | undefined): Bound | undefined {
  const ids = fieldIdsIn(fields);
  const parts = condition ? conjunctsOf(condition).filter((part) => readsOnly(part, ids)) : [];
  return parts.length > 0 ? allOf(parts) : undefined;
}

/** The same file with its declared columns converted, or refused where a value would change. */
export function withDeclared(file: TableFile, declared: Declared, isAlone: boolean = true): TableFile {
  if (declared.size === 0) return file;
  const members = declaredColumns(file.columns, declared, isAlone);
  const ownColumns = ({ columns }: ReadRequest): Member[] =>
    columns.map(({ position }) => file.columns[position]);

  /** The request in the file's own types. */
  function inOwnTypes(request: ReadRequest): ReadRequest {
    const own = ownColumns(request);
    const columns = request.columns.map(({ field, position }, i) => ({
      field: { ...field, type: own[i].type },
      position,
    }));
    const unchanged = request.columns
      .map(({ field }) => field)
      .filter(({ type }, i) => sameType(type, own[i].type));
    return { ...request, columns, condition: conditionOn(unchanged, request.condition) };
  }

  async function* read(request: ReadRequest): AsyncIterable<Table> {
    const own = ownColumns(request);
    let before = 0;
    const skipped = (rows: number): void => void (before += rows);
    for await (const table of file.read({ ...inOwnTypes(request), skipped })) {
      const conformed = table.columns.map((column, i) => {
        const type = declared.get(own[i].name);
        return type ? conformColumn(own[i].name, column, type, before) : column;
      });
      before += table.length;
      yield { length: table.length, columns: conformed };
    }
  }

  async function morsels(request: ReadRequest): Promise<Morsel[] | undefined> {
    const own = await file.morsels(inOwnTypes(request));
    // A column that is known to have no NULL need not be read to keep a promise that it has none.
    const origins = request.columns.map(({ field, position }) => {
      const { name, type } = file.columns[position];
      const isFull = !field.type.nullable && file.statistics.column(position).nulls === 0;
      return { name, type: isFull ? { ...type, nullable: false } : type };
    });
    return own && origins.some(({ name }) => declared.has(name)) ? fittedMorsels(own, { origins }) : own;
  }

  /** What a conversion could change or refuse is left for a query to find. */
  function column(position: number): ColumnStatistics {
    const [known, { type }] = [file.statistics.column(position), members[position]];
    const isSame = sameType(type, file.columns[position].type) && !isNested(type);
    return isSame && (type.nullable || known.nulls === 0) ? known : { distinct: known.distinct };
  }

  return { columns: members, read, morsels, statistics: { ...file.statistics, column } };
}

/** Every row and column of a file, in memory. */
export async function loadFile(file: TableFile, signal?: AbortSignal): Promise<NamedTable> {
  const columns = file.columns.map(({ name, type }, position) => ({ field: newField(name, type), position }));
  const pacer = new Pacer(signal);
  async function* paced(): AsyncIterable<Table> {
    for await (const table of file.read({ columns, signal, isKept: true })) {
      yield table;
      await pacer.breathe();
    }
  }
  return { columns: file.columns, table: await gatherTables(file.columns, paced()) };
}
