import type { Table } from "../arrow/layout/chunk.js";
import type { RunControl } from "../exec/execute-async.js";
import { RemoteSource } from "../frame/remote.js";
import type { Plan, Source } from "../plan/nodes.js";
import type { Member } from "../types/data-type.js";
import type { Settings } from "../types/options.js";
import type { RelationMessage } from "./protocol/messages.js";

/** What runs the plans of one connection. */
export interface Runner {
  run(plan: Plan, settings: Settings, control: RunControl): AsyncIterable<Table>;
}

/** A table or files on the cluster. */
export interface Stored {
  readonly relation: RelationMessage;
  /** With the types that the server gives them. */
  readonly columns: readonly Member[];
}

/** Local rows that a session keeps in a view. */
export interface Shipped {
  readonly view: string;
  readonly table: Table;
}

/** Rows that a Spark server reads. */
export class SparkSource extends RemoteSource {
  constructor(
    readonly description: string,
    readonly runner: Runner,
    readonly rows: Stored | Shipped,
    /** For `toSql`. */
    readonly sql?: Source["sql"],
  ) {
    super();
  }

  run(plan: Plan, settings: Settings, control: RunControl): AsyncIterable<Table> {
    return this.runner.run(plan, settings, control);
  }
}
