// The operators that handle each batch as it comes. Each wraps the sink that follows it.
import type { Field } from "../../expr/bound.js";
import { selectionOf, trueRows } from "../../kernels/vectors/masks.js";
import { sequence } from "../../kernels/vectors/vector.js";
import type { Filter, Limit, Project } from "../../plan/nodes.js";
import { lazyBatch, renameColumns, selectRows, withColumns } from "../../compute/batch.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { compile } from "../../compute/scalars/compile.js";

/** Passes on the rows where the condition is true. */
export function filterInto(query: Query, { condition }: Filter, sink: Sink): Sink {
  const { workspace } = query;
  const evaluate = compile(condition, query);
  return (batch) => {
    const selection = selectionOf(
      workspace,
      trueRows(workspace, query.flat(evaluate(batch, 0))),
      batch.length,
    );
    return (
      selection.count === 0 ||
      sink(selection.count === batch.length ? batch : selectRows(query, batch, selection))
    );
  };
}

/** Passes on computed columns, and the input's own without touching them. */
export function projectInto(query: Query, { outputs }: Pick<Project, "outputs">, sink: Sink): Sink {
  const passed = new Map<number, Field>(
    outputs.flatMap(({ field, value }) => (value.kind === "field" ? [[field.id, value]] : [])),
  );
  const computed = outputs
    .filter(({ field }) => !passed.has(field.id))
    .map(({ field, value }) => [field.id, compile(value, query)] as const);
  return (batch) => {
    const vectors = new Map(computed.map(([id, evaluate]) => [id, evaluate(batch, 0)]));
    const added = lazyBatch(query, batch.length, ({ id }) => vectors.get(id)!);
    return sink(withColumns(renameColumns(batch, passed), new Set(vectors.keys()), added));
  };
}

/** Passes on the first rows, then asks for no more. */
export function limitInto(query: Query, { count, offset = 0 }: Limit, sink: Sink): Sink {
  let [toSkip, left] = [offset, count];
  return (batch) => {
    const skipped = Math.min(toSkip, batch.length);
    const taken = Math.min(left, batch.length - skipped);
    [toSkip, left] = [toSkip - skipped, left - taken];
    if (taken === 0) return left > 0;
    const rows =
      taken === batch.length
        ? batch
        : selectRows(query, batch, { rows: sequence(query.workspace, taken, skipped), count: taken });
    return sink(rows) && left > 0;
  };
}
