import type { Table } from "../arrow/layout/chunk.js";
import type { Bound, Field } from "../expr/bound.js";
import type { Plan, Scan, Source } from "../plan/nodes.js";
import type { SourceStatistics } from "../plan/statistics.js";
import { nodesOf } from "../plan/tree.js";
import { TableStatistics } from "./table-statistics.js";

/** A table that is already in memory. */
export class MemorySource implements Source {
  readonly description: string;
  #statistics: SourceStatistics | undefined;

  constructor(readonly table: Table) {
    this.description = `${table.length} ${table.length === 1 ? "row" : "rows"} in memory`;
  }

  /** Not a public field, since a source is sent to workers and they need none of it. */
  get statistics(): SourceStatistics {
    return (this.#statistics ??= new TableStatistics(this.table));
  }
}

/** A scan of a table whose columns are these fields. */
export function scanOf(table: Table, fields: readonly Field[]): Scan {
  return {
    kind: "scan",
    source: new MemorySource(table),
    columns: fields.map((field, position) => ({ field, position })),
  };
}

/** What one scan asks of a source. */
export interface ReadRequest {
  /** The columns to give, in this order. There may be none, when only the rows are counted. */
  readonly columns: Scan["columns"];
  /** A condition on those columns. A source may leave out rows that fail it, and need not. */
  readonly condition?: Bound;
  /** Takes the number of rows that a file leaves out, so that a message can still count to a later row. */
  readonly skipped?: (rows: number) => void;
  /** Whether every row will be held in memory, so that reading ahead costs nothing. */
  readonly isKept?: boolean;
  readonly signal?: AbortSignal;
  /** Takes how much of the source has been read, from 0 to 1, if that is known. */
  readonly report?: (fraction: number) => void;
}

/** A piece of a file that any thread can read by itself, such as a row group. It is plain data. */
export interface FileMorsel {
  /** The name of the reader that takes it. */
  readonly reader: string;
  /** About how many rows it has. */
  readonly rows: number;
}

/** Rows that arrive while a query runs, so that it must wait for them. */
export abstract class AsyncSource implements Source {
  abstract readonly description: string;
  /** The rows in order, in tables of bounded size. */
  abstract read(request: ReadRequest): AsyncIterable<Table>;

  /**
   * The same rows as morsels, in order and without those that the condition rules out. Undefined where only this
   * thread can read them, as with a download or gzip.
   */
  morsels?(request: ReadRequest): Promise<FileMorsel[] | undefined>;
}

/** The scans under a plan, from left to right. */
export function scansIn(plan: Plan): Scan[] {
  return nodesOf(plan).flatMap(({ node }) => (node.kind === "scan" ? [node] : []));
}

/** The first source under a plan that is not in memory, if there is one. */
export function sourceToWaitFor(plan: Plan): Source | undefined {
  return scansIn(plan).find(({ source }) => !(source instanceof MemorySource))?.source;
}
