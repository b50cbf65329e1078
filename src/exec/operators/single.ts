import type { Table } from "../../arrow/chunk.js";
import { chunkOfScalars } from "../../arrow/scalars.js";
import { limitPlan } from "../../plan/build.js";
import type { Single } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { SheafError } from "../../types/errors.js";
import type { Task } from "../../compute/task.js";
import { tableOfChunks } from "../../compute/table-builder.js";
import type { Executor } from "./executor.js";

/** Runs a `Single` node. */
export function* single(executor: Executor, plan: Single): Task<Table> {
  const table = yield* executor.materialize(limitPlan(plan.input, 2));
  if (table.length === 1) return table;
  if (table.length > 1) {
    throw new SheafError(
      "SCALAR_SUBQUERY_TOO_MANY_ROWS",
      "A subquery that stands for one value gave several rows. Aggregate them, or add LIMIT 1.",
    );
  }
  const types = fieldsOf(plan).map(({ type }) => type);
  return tableOfChunks(
    1,
    types,
    types.map((type) => chunkOfScalars(type, [null])),
  );
}
