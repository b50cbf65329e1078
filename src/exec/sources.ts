import type { Table } from "../arrow/chunk.js";
import type { Source } from "../plan/nodes.js";

/** A table that is already in memory. */
export class MemorySource implements Source {
  readonly description: string;

  constructor(readonly table: Table) {
    this.description = `${table.length} ${table.length === 1 ? "row" : "rows"} in memory`;
  }
}
