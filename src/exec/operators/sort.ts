import type { Table } from "../../arrow/chunk.js";
import type { Sort } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import type { Task } from "../../compute/task.js";
import type { Input } from "../feeding.js";
import { keep } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { RowOrder } from "../../compute/row-order.js";
import { TableBuilder } from "../../compute/table-builder.js";

/** Runs a `Sort` node. */
export function* sort(query: Query, input: Input, plan: Sort): Task<Table> {
  const { scratch } = query.workspace;
  const { batchRows } = query.settings.tuning;
  const fields = fieldsOf(plan);
  const rows = yield* keep(query, input, fields);
  const mark = scratch.mark();
  const order = new RowOrder(query, rows.length);
  for (const key of plan.keys) {
    const column = rows.column(key.value);
    order.thenBy(() => column.all(), key);
    yield;
  }
  const sorted = new TableBuilder(fields.map(({ type }) => type));
  for (let start = 0; start < rows.length; start += batchRows) {
    const count = Math.min(batchRows, rows.length - start);
    sorted.append(
      count,
      fields.map((field) => rows.column(field).chunk(order.rows + 4 * start, count)),
    );
    yield;
  }
  scratch.release(mark);
  rows.free();
  return sorted.toTable();
}
