// A sort as the calling thread runs it: sorted runs of its input, and then a pipeline that merges them.
import { allItems, type Flow } from "../../../compute/task.js";
import type { SortStep } from "../../../physical/nodes.js";
import type { Input, Pipeline } from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";
import { BLOCK_TASKS, blocksPipeline } from "../keep-rows.js";
import { MERGE_RUNS, mergeRanges } from "./merge.js";
import { SORT_RUNS, type SortedRun } from "./runs.js";

/** The one pipeline of a sort's rows. */
export function* sortPipelines(run: Run, node: number, { keys }: SortStep, input: Input): Flow<Pipeline> {
  const { fields } = input;
  const store = run.openStore(node);
  try {
    const runs = yield* allItems<SortedRun>(
      run.outputs(input, SORT_RUNS(node, { store, fields, keys }), BLOCK_TASKS),
    );
    if (runs.length <= 1)
      return yield blocksPipeline(
        node,
        store,
        fields,
        runs.map(({ rows }) => rows),
      );
    const parameters = { store, fields, keys, runs };
    const morsels = run.onCaller(node, (thread) => mergeRanges(parameters, thread));
    yield { source: MERGE_RUNS(node, parameters), morsels, operators: [] };
  } finally {
    run.closeStore(store);
  }
}
