// The operators that give several rows for one.
import type { ListChunk } from "../../arrow/chunk.js";
import { itemRows } from "../../arrow/list-items.js";
import { takeRows } from "../../arrow/take.js";
import { fieldIdsIn } from "../../expr/bound.js";
import { place, placedVector, sequence } from "../../kernels/vectors/vector.js";
import { keepFields } from "../../plan/build.js";
import type { Expand, Explode } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { type Batch, chunkBatch, lazyBatch, preload, selectRows, withColumns } from "../../compute/batch.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { compile } from "../../compute/scalars/compile.js";
import { projectInto } from "./row-operators.js";

/** Passes each batch on once for each variant. */
export function expandInto(query: Query, plan: Expand, sink: Sink): Sink {
  if (plan.keepsOrder) return expandRowsInto(query, plan, sink);
  const { input, added, variants } = plan;
  const { outputs: passed } = keepFields(input, fieldsOf(input));
  const sinks = variants.map((values) =>
    projectInto(
      query,
      { outputs: [...passed, ...added.map((field, i) => ({ field, value: values[i] }))] },
      sink,
    ),
  );
  const fields = fieldsOf(input);
  return (batch) => {
    preload(batch, fields);
    return sinks.every((each) => query.workspace.scratch.scoped(() => each(batch)));
  };
}

/** Passes on each row with all its variants, and then the next row. */
function expandRowsInto(query: Query, { input, added, variants }: Expand, sink: Sink): Sink {
  const { workspace, settings } = query;
  const evaluators = variants.map((values) => values.map((value) => compile(value, query)));
  const [fields, copies] = [fieldsOf(input), variants.length];
  const step = Math.max(1, Math.floor(settings.tuning.batchRows / copies));
  const owners = new Int32Array(step * copies).map((_, position) => position / copies);
  const positions = variants.map((_, variant) =>
    new Int32Array(step).map((_, row) => row * copies + variant),
  );
  const expand = (rows: Batch): boolean => {
    const count = rows.length * copies;
    const vectors = new Map(added.map(({ id, type }) => [id, placedVector(workspace, type, count)]));
    evaluators.forEach((values, variant) => {
      const targets = workspace.copyIn(positions[variant].subarray(0, rows.length));
      values.forEach((evaluate, i) =>
        place(workspace, query.flat(evaluate(rows, 0)), targets, vectors.get(added[i].id)!),
      );
    });
    const repeated = selectRows(query, rows, { rows: workspace.copyIn(owners.subarray(0, count)), count });
    return sink(
      withColumns(
        repeated,
        fieldIdsIn(added),
        lazyBatch(query, count, ({ id }) => vectors.get(id)!),
      ),
    );
  };
  return (batch) => {
    preload(batch, fields);
    for (let start = 0; start < batch.length; start += step) {
      const count = Math.min(step, batch.length - start);
      const expandSome = (): boolean =>
        expand(selectRows(query, batch, { rows: sequence(workspace, count, start), count }));
      if (!workspace.scratch.scoped(expandSome)) return false;
    }
    return true;
  };
}

/** Passes on a row for each item of the lists. */
export function explodeInto(query: Query, { input, outputs, keepsEmpty }: Explode, sink: Sink): Sink {
  const { workspace, settings } = query;
  const evaluators = outputs.map(({ value }) => compile(value, query));
  const [fields, ids] = [fieldsOf(input), fieldIdsIn(outputs.map(({ field }) => field))];
  return (batch) => {
    preload(batch, fields);
    const lists = new Map(
      outputs.map(({ field }, i) => [field.id, query.store(evaluators[i](batch, 0)) as ListChunk]),
    );
    const { owners, items } = itemRows([...lists.values()][0], keepsEmpty);
    for (let start = 0; start < owners.length; start += settings.tuning.batchRows) {
      const [rows, picked] = [owners, items].map((all) =>
        all.subarray(start, start + settings.tuning.batchRows),
      );
      const wantsMore = workspace.scratch.scoped(() => {
        const repeated = selectRows(query, batch, { rows: workspace.copyIn(rows), count: rows.length });
        return sink(
          withColumns(
            repeated,
            ids,
            chunkBatch(query, rows.length, ({ id, type }) => takeRows(type, lists.get(id)!.items, picked)),
          ),
        );
      });
      if (!wantsMore) return false;
    }
    return true;
  };
}
