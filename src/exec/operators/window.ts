import type { Table } from "../../arrow/chunk.js";
import type { Window } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import type { Task } from "../batch.js";
import { tableOfChunks } from "../table-builder.js";
import { SortedRows } from "../windows/sorted-rows.js";
import { computeWindow } from "../windows/strategies.js";
import type { Executor } from "./executor.js";

/** Runs a `Window` node. Its functions share one sort, and the input's columns are passed on as they are. */
export function* window(executor: Executor, plan: Window): Task<Table> {
  const { query } = executor;
  const { scratch } = query.workspace;
  const table = yield* executor.materialize(plan.input);
  const chunks = scratch.scoped(() => {
    if (table.length === 0) return [];
    const rows = new SortedRows(query, table, fieldsOf(plan.input), plan.outputs[0].value);
    return plan.outputs.map(({ value }) =>
      scratch.scoped(() => rows.toInputOrder(value.type, computeWindow(rows, value))),
    );
  });
  const computed = tableOfChunks(
    table.length,
    plan.outputs.map(({ field }) => field.type),
    chunks,
  );
  return { length: table.length, columns: [...table.columns, ...computed.columns] };
}
