// A window as the calling thread runs it. Its rows keep their order, so it takes three stages:
//
//   1. Each task stores its batches as they are, and what the functions read once more, in hash partitions.
//   2. One thread computes each partition alone, and stores the results in the order that it read the rows.
//   3. Each block's results are gathered from all the partitions, put back in order, and given beside its rows.
//
// Columns that come straight from a table in memory are never copied.
import { allItems, type Flow } from "../../../compute/task.js";
import { fieldIdsIn } from "../../../expr/bound.js";
import type { PhysicalPlan, WindowStep } from "../../../physical/nodes.js";
import type { Block } from "../../memory/blocks.js";
import { hasLargePartition, type PartitionedBlock, partitionsOf } from "../../memory/partitions.js";
import type { Input, Pipeline } from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";
import { BLOCK_TASKS, KEEP_ROWS } from "../keep-rows.js";
import { WINDOW_INPUT, type WindowBlock } from "./input.js";
import { WINDOW_OUTPUT } from "./output.js";
import { WINDOW_PARTITIONS } from "./partitions.js";

/** The one pipeline of a window's rows. */
export function windowPipelines(
  run: Run,
  plan: PhysicalPlan,
  step: WindowStep,
  input: Input,
): Flow<Pipeline> {
  const { id: node, callsUser } = plan;
  const { tuning } = run.settings;
  const read = fieldIdsIn(step.outputs.map(({ value }) => value));
  const readFields = input.fields.filter(({ id }) => read.has(id));
  const resultFields = step.outputs.map(({ field }) => field);
  return run.withStore(node, function* (store): Flow<Pipeline> {
    const partitioned = run.openStore(node);
    const partitioning = { store: partitioned, fields: readFields, keys: step.partitionBy, seed: 0 };
    const sink = WINDOW_INPUT(node, { store, fields: input.fields, partitioning });
    const blocks = yield* allItems<WindowBlock>(run.outputs(input, sink, BLOCK_TASKS));
    const partitions = partitionsOf(blocks, run.budget, tuning);
    const computing: Pipeline = {
      source: WINDOW_PARTITIONS(node, {
        partitioning,
        outputs: step.outputs,
        blocks: blocks.map(withoutRows),
      }),
      morsels: partitions,
      operators: [],
      staysOnCaller: callsUser,
      hasLongSteps: hasLargePartition(partitions, tuning),
    };
    const results = yield* allItems<Block>(
      run.stage(computing, KEEP_ROWS(node, { store, fields: resultFields })),
    );
    run.closeStore(partitioned);
    yield {
      source: WINDOW_OUTPUT(node, {
        store,
        fields: input.fields,
        resultFields,
        blocks: blocks.map(withoutPartitioned),
        partitions,
        results,
      }),
      morsels: blocks.map(({ length }, block) => ({ rows: length, block })),
      operators: [],
    };
  });
}

function withoutRows({ length, bytes, columns, starts }: WindowBlock): PartitionedBlock {
  return { length, bytes, columns, starts };
}

function withoutPartitioned(block: WindowBlock): WindowBlock {
  return { ...block, columns: [] };
}
