// The operators that give several rows for one.
import type { ListChunk } from "../../arrow/chunk.js";
import { itemRows } from "../../arrow/list-items.js";
import { takeRows } from "../../arrow/take.js";
import { fieldIdsIn } from "../../expr/bound.js";
import { keepFields } from "../../plan/build.js";
import type { Expand, Explode } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { chunkBatch, preload, selectRows, type Sink, withColumns } from "../batch.js";
import type { Query } from "../query.js";
import { compile } from "../scalars/compile.js";
import { projectInto } from "./row-operators.js";

/** Passes each batch on once for each variant. */
export function expandInto(query: Query, { input, added, variants }: Expand, sink: Sink): Sink {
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
