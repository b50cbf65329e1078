// The operators that give at most one row for each.
import {
  type Batch,
  keptRows,
  lazyBatch,
  nullBatch,
  renameColumns,
  withColumns,
} from "../../../compute/batch.js";
import { KeptRows } from "../../../compute/kept-rows.js";
import type { Query } from "../../../compute/query.js";
import { compile } from "../../../compute/scalars/compile.js";
import type { Field } from "../../../expr/bound.js";
import { selectionOf, trueRows } from "../../../kernels/vectors/masks.js";
import { sequence } from "../../../kernels/vectors/vector.js";
import type { StepOf } from "../../../physical/nodes.js";
import type { Output, Project } from "../../../plan/nodes.js";
import { SheafError } from "../../../types/errors.js";
import { definePart, type Operator } from "../../pipelines/pipeline.js";

/** Passes on the rows where the condition is true. */
export const FILTER = definePart("filter", ({ condition }: StepOf<"filter">, { query }): Operator => {
  const { workspace } = query;
  const evaluate = compile(condition, query);
  return {
    apply(batch) {
      const mask = trueRows(workspace, query.flat(evaluate(batch, 0)));
      return keptRows(query, batch, selectionOf(workspace, mask, batch.length));
    },
  };
});

/** Computes some columns of each batch, and passes the input's own on without touching them. */
export function projection(query: Query, outputs: readonly Output[]): (batch: Batch) => Batch {
  const passed = new Map(
    outputs.flatMap(({ field, value }) => (value.kind === "field" ? [[field.id, value] as const] : [])),
  );
  const computed = outputs
    .filter(({ field }) => !passed.has(field.id))
    .map(({ field, value }) => [field.id, compile(value, query)] as const);
  const computedIds = new Set(computed.map(([id]) => id));
  const renames = [...passed].some(([id, value]) => id !== value.id);
  return (batch) => {
    const own = renames ? renameColumns(batch, passed) : batch;
    if (computed.length === 0) return own;
    const vectors = new Map(computed.map(([id, evaluate]) => [id, evaluate(batch, 0)]));
    return withColumns(
      own,
      computedIds,
      lazyBatch(query, batch.length, ({ id }) => vectors.get(id)!),
    );
  };
}

/** A `projection`. */
export const PROJECT = definePart("project", ({ outputs }: Pick<Project, "outputs">, { query }): Operator => {
  const project = projection(query, outputs);
  return { apply: (batch) => [project(batch)] };
});

/** Passes on the first rows, then asks for no more. Its pipeline must be serial. */
export const LIMIT = definePart("limit", ({ count, offset = 0 }: StepOf<"limit">, { query }): Operator => {
  let [toSkip, left] = [offset, count];
  return {
    get isSatisfied() {
      return left === 0;
    },
    apply(batch) {
      const skipped = Math.min(toSkip, batch.length);
      const taken = Math.min(left, batch.length - skipped);
      [toSkip, left] = [toSkip - skipped, left - taken];
      return keptRows(query, batch, { rows: sequence(query.workspace, taken, skipped), count: taken });
    },
  };
});

/** Gives its input's one row, or NULLs if there is none. Its pipeline must be serial. */
export const SINGLE = definePart("single", (fields: readonly Field[], { query }): Operator => {
  const rows = new KeptRows(query, fields);
  return {
    apply(batch) {
      if (rows.length + batch.length > 1) {
        throw new SheafError(
          "SCALAR_SUBQUERY_TOO_MANY_ROWS",
          "A subquery that stands for one value gave several rows. Aggregate them, or add LIMIT 1.",
        );
      }
      rows.append(batch);
      return [];
    },
    finish: () => [rows.length === 1 ? rows.all() : nullBatch(query, 1)],
  };
});
