import type { Table } from "../../arrow/chunk.js";
import { wholeColumn } from "../../arrow/concat.js";
import { takeRows } from "../../arrow/take.js";
import type { Bound } from "../../expr/bound.js";
import { output, projectPlan } from "../../plan/build.js";
import type { Sort } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import type { Task } from "../batch.js";
import { RowOrder } from "../row-order.js";
import { tableOfChunks } from "../table-builder.js";
import type { Executor } from "./executor.js";

/** Runs a `Sort` node. Only the keys enter kernel memory; the rest is gathered on the host. */
export function* sort(executor: Executor, plan: Sort): Task<Table> {
  const { query } = executor;
  const fields = fieldsOf(plan.input);
  const values: Bound[] = [
    ...fields,
    ...plan.keys.map(({ value }) => value).filter(({ kind }) => kind !== "field"),
  ];
  const { length, columns } = yield* executor.materialize(
    projectPlan(
      plan.input,
      values.map((value) => output("", value)),
    ),
  );
  const chunks = columns.map(wholeColumn);
  const positionOf = (key: Bound): number =>
    key.kind === "field" ? fields.findIndex(({ id }) => id === key.id) : values.indexOf(key);
  const rows = query.workspace.scratch.scoped(() => {
    const order = new RowOrder(query, length);
    for (const key of plan.keys)
      order.thenBy(() => query.load(key.value.type, chunks[positionOf(key.value)]), key);
    return order.toArray();
  });
  const types = fields.map(({ type }) => type);
  return tableOfChunks(
    length,
    types,
    types.map((type, i) => takeRows(type, chunks[i], rows)),
  );
}
