import type { Table } from "../../arrow/chunk.js";
import { type Field, fieldIdsIn } from "../../expr/bound.js";
import type { Window } from "../../plan/nodes.js";
import { expressionsOf, fieldsOf } from "../../plan/tree.js";
import type { Task } from "../../compute/task.js";
import type { Input } from "../feeding.js";
import { keep } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { tableOfChunks } from "../../compute/table-builder.js";
import { SortedRows } from "../../compute/windows/sorted-rows.js";
import { computeWindow } from "../../compute/windows/strategies.js";

/** The fields that a `Window` node's functions read. */
export function fieldsReadBy(plan: Window): Field[] {
  const ids = fieldIdsIn(expressionsOf(plan));
  return fieldsOf(plan.input).filter(({ id }) => ids.has(id));
}

/** The columns that a `Window` node adds, in the order of its input. Its functions share one sort. */
export function* windowColumns(query: Query, input: Input, plan: Window): Task<Table> {
  const { scratch } = query.workspace;
  const kept = yield* keep(query, input, fieldsReadBy(plan));
  const chunks = scratch.scoped(() => {
    if (kept.length === 0) return [];
    const rows = new SortedRows(query, kept, plan.outputs[0].value);
    return plan.outputs.map(({ value }) =>
      scratch.scoped(() => rows.toInputOrder(value.type, computeWindow(rows, value))),
    );
  });
  kept.free();
  return tableOfChunks(
    kept.length,
    plan.outputs.map(({ field }) => field.type),
    chunks,
  );
}
