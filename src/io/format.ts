// What every file format offers, so that reading, scanning and writing are each written once.
import type { Table } from "../arrow/chunk.js";
import type { ReadRequest } from "../exec/sources.js";
import type { Member } from "../types/data-type.js";

/** One file whose columns are known. It can be read many times. */
export interface TableFile {
  readonly columns: readonly Member[];
  /** The rows in order, in tables of bounded size. */
  read(request: ReadRequest): AsyncIterable<Table>;
}

/** Rows on their way into a file. */
export interface TableStream {
  readonly columns: readonly Member[];
  readonly tables: AsyncIterable<Table>;
  /** The zone in which a text format spells timestamps. */
  readonly timeZone: string;
}
