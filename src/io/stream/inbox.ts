import type { Table } from "../../arrow/layout/chunk.js";
import { conformColumn } from "../../arrow/operations/conform.js";
import { isArrowTable, tableFromArrow } from "../../arrow/apache/from-arrow.js";
import { checkRow } from "../../arrow/javascript/from-js.js";
import { columnOfValues } from "../../arrow/javascript/js-column.js";
import { checkDeclaredNames } from "../../arrow/layout/named-table.js";
import type { Member } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";

/** What a stream's producer has given and the query has not yet taken. */
export class Inbox {
  /** How many rows are waiting. */
  length = 0;
  /** The greatest `Date` in the time column so far, in milliseconds. */
  latest = -Infinity;

  private tables: Table[] = [];
  /** The values of the rows that came as objects, by column. A producer may reuse its object. */
  private cells: unknown[][];
  private cellRows = 0;
  private received = 0;
  private readonly names: readonly string[];
  /** Whether a plain object that lacks the column would seem to have it. */
  private readonly isInherited: readonly boolean[];

  constructor(
    private readonly columns: readonly Member[],
    private readonly timeColumn: number | undefined,
  ) {
    this.names = columns.map(({ name }) => name);
    this.isInherited = this.names.map((name) => name in Object.prototype);
    this.cells = columns.map(() => []);
  }

  /** Takes a row, an array of rows, or an Arrow table or record batch. */
  add(item: unknown): void {
    if (Array.isArray(item)) for (const row of item) this.addRow(row);
    else if (isArrowTable(item)) this.addArrow(item);
    else this.addRow(item);
  }

  /** The rows that are waiting, in order. */
  take(): Table[] {
    this.convertCells();
    this.length = 0;
    return this.tables.splice(0);
  }

  private addRow(row: unknown): void {
    const { names, cells, isInherited, timeColumn } = this;
    checkRow(row, this.received, names);
    for (let i = 0; i < names.length; i++)
      cells[i].push(isInherited[i] && !Object.hasOwn(row, names[i]) ? null : row[names[i]]);
    const time = timeColumn === undefined ? undefined : cells[timeColumn][this.cellRows];
    if (time instanceof Date && time.getTime() > this.latest) this.latest = time.getTime();
    this.cellRows++;
    this.received++;
    this.length++;
  }

  private addArrow(item: unknown): void {
    this.convertCells();
    const { columns: given, table } = tableFromArrow(item, new Map());
    if (table.length === 0) return;
    const names = given.map(({ name }) => name);
    checkDeclaredNames(this.names, names);
    const columns = this.columns.map(({ name, type }) =>
      conformColumn(name, table.columns[names.indexOf(name)], type, this.received),
    );
    this.tables.push({ length: table.length, columns });
    this.received += table.length;
    this.length += table.length;
  }

  private convertCells(): void {
    const { cells, cellRows: length } = this;
    if (length === 0) return;
    [this.cells, this.cellRows] = [cells.map(() => []), 0];
    try {
      const columns = this.columns.map(({ name, type }, i) => columnOfValues(name, cells[i], type));
      this.tables.push({ length, columns });
    } catch (error) {
      const before = this.received - length;
      if (!(error instanceof SheafError) || before === 0) throw error;
      throw new SheafError(error.code, `Among the rows after the stream's first ${before}: ${error.message}`);
    }
  }
}
