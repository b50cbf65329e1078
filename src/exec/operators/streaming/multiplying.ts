// The operators that give several rows for one.
import type { ListChunk } from "../../../arrow/layout/chunk.js";
import { itemRows } from "../../../arrow/layout/list-items.js";
import { takeRows } from "../../../arrow/operations/take.js";
import { type Batch, inSteps, lazyBatch, selectRows, withColumns } from "../../../compute/batch.js";
import type { Query } from "../../../compute/query.js";
import { compile } from "../../../compute/scalars/compile.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import { type AnyVector, place, placedVector, sequence } from "../../../kernels/vectors/vector.js";
import type { StepOf } from "../../../physical/nodes.js";
import { definePart, type Operator } from "../../pipelines/pipeline.js";
import { projection } from "./row-operators.js";

/** Passes each row on once for each variant. */
export const EXPAND = definePart("expand", (step: StepOf<"expand">, { query }): Operator =>
  step.keepsOrder ? expandRows(query, step) : expandBatches(query, step),
);

/** Passes on a whole batch in one variant, and then in the next. */
function expandBatches(query: Query, { added, variants }: StepOf<"expand">): Operator {
  const ids = fieldIdsIn(added);
  const projections = variants.map((values) =>
    projection(
      query,
      added.map((field, i) => ({ field, value: values[i] })),
    ),
  );
  return {
    apply: (batch) =>
      inSteps(query, variants.length, 1, (variant) => withColumns(batch, ids, projections[variant](batch))),
  };
}

/** Passes on each row with all its variants, and then the next row. */
function expandRows(query: Query, { added, variants }: StepOf<"expand">): Operator {
  const { workspace, settings } = query;
  const evaluators = variants.map((values) => values.map((value) => compile(value, query)));
  const [ids, copies] = [fieldIdsIn(added), variants.length];
  const step = Math.max(1, Math.floor(settings.tuning.batchRows / copies));
  const owners = new Int32Array(step * copies).map((_, position) => position / copies);
  const positions = variants.map((_, variant) =>
    new Int32Array(step).map((_, row) => row * copies + variant),
  );
  const expand = (rows: Batch): Batch => {
    const count = rows.length * copies;
    const vectors = new Map(added.map(({ id, type }) => [id, placedVector(workspace, type, count)]));
    evaluators.forEach((values, variant) => {
      const targets = workspace.copyIn(positions[variant].subarray(0, rows.length));
      values.forEach((evaluate, i) =>
        place(workspace, query.flat(evaluate(rows, 0)), targets, vectors.get(added[i].id)!),
      );
    });
    const repeated = selectRows(query, rows, { rows: workspace.copyIn(owners.subarray(0, count)), count });
    return withColumns(
      repeated,
      ids,
      lazyBatch(query, count, ({ id }) => vectors.get(id)!),
    );
  };
  return {
    apply: (batch) =>
      inSteps(query, batch.length, step, (start, count) =>
        expand(selectRows(query, batch, { rows: sequence(workspace, count, start), count })),
      ),
  };
}

/** Passes on a row for each item of the lists. */
export const EXPLODE = definePart(
  "explode",
  ({ outputs, keepsEmpty }: StepOf<"explode">, { query }): Operator => {
    const { workspace, settings } = query;
    const evaluators = outputs.map(({ value }) => compile(value, query));
    const ids = fieldIdsIn(outputs.map(({ field }) => field));
    return {
      apply(batch) {
        const lists = new Map(
          outputs.map(({ field }, i) => [field.id, query.store(evaluators[i](batch, 0)) as ListChunk]),
        );
        const { owners, items } = itemRows([...lists.values()][0], keepsEmpty);
        return inSteps(query, owners.length, settings.tuning.batchRows, (start, count) => {
          const [rows, picked] = [owners, items].map((all) => all.subarray(start, start + count));
          const itemsOf = ({ id, type }: Field): AnyVector =>
            query.load(type, takeRows(type, lists.get(id)!.items, picked));
          return withColumns(
            selectRows(query, batch, { rows: workspace.copyIn(rows), count }),
            ids,
            lazyBatch(query, count, itemsOf),
          );
        });
      },
    };
  },
);
