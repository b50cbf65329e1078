import type { Table } from "../../arrow/chunk.js";
import type { Plan } from "../../plan/nodes.js";
import type { Task } from "../../compute/task.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";

/** How an operator runs the plans below it. */
export interface Executor {
  readonly query: Query;
  /** Feeds a plan's rows to a sink, a batch at a time. */
  stream(plan: Plan, sink: Sink): Task;
  /** All of a plan's rows. */
  materialize(plan: Plan): Task<Table>;
}
