// A window as the calling thread runs it. If its rows keep their order, it takes three stages:
//
//   1. Each task stores its batches as they are, and what the functions read once more, in hash partitions.
//   2. One thread computes each partition alone, and stores the results in the order that it read the rows. The large
//      partitions are sorted by all the threads instead, and computed in slabs.
//   3. Each block's results are gathered from all the partitions, put back in order, and given beside its rows.
//
// Columns that come straight from a table in memory are never copied. Where the order cannot show, whole rows are
// partitioned, and the second stage gives them with their results.
import { allItems, type Flow } from "../../../compute/task.js";
import { fieldIdsIn } from "../../../expr/bound.js";
import type { PhysicalPlan, WindowStep } from "../../../physical/nodes.js";
import type { Block } from "../../memory/blocks.js";
import {
  hasLargePartition,
  type Partition,
  type PartitionedBlock,
  type Partitioning,
  partitionsOf,
} from "../../memory/partitions.js";
import type { RowStore } from "../../memory/row-store.js";
import {
  type BatchSource,
  definePart,
  type Input,
  makePart,
  type Morsel,
  type Part,
  type Pipeline,
} from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";
import { BLOCK_TASKS, KEEP_ROWS, PARTITION_ROWS } from "../keep-rows.js";
import { WINDOW_INPUT, type WindowBlock } from "./input.js";
import { largeAmong, LargePartitions } from "./large-partitions.js";
import { WINDOW_OUTPUT } from "./output.js";
import { WINDOW_PARTITIONS } from "./partitions.js";
import { RETURN_RESULTS } from "./returning.js";

/** The one pipeline of a window's rows. */
export function* windowPipelines(
  run: Run,
  plan: PhysicalPlan,
  step: WindowStep,
  input: Input,
): Flow<Pipeline> {
  const store = run.openStore(plan.id);
  try {
    yield* (step.keepsOrder ? inInputOrder : inAnyOrder)(run, plan, step, input, store);
  } finally {
    run.closeStore(store);
  }
}

function* inInputOrder(
  run: Run,
  plan: PhysicalPlan,
  step: WindowStep,
  input: Input,
  store: RowStore,
): Flow<Pipeline> {
  const node = plan.id;
  const read = fieldIdsIn(step.outputs.map(({ value }) => value));
  const readFields = input.fields.filter(({ id }) => read.has(id));
  const resultFields = step.outputs.map(({ field }) => field);
  const partitioned = run.openStore(node);
  const partitioning = { store: partitioned, fields: readFields, keys: step.partitionBy, seed: 0 };
  const sink = WINDOW_INPUT(node, { store, fields: input.fields, partitioning });
  const blocks = yield* allItems<WindowBlock>(run.outputs(input, sink, BLOCK_TASKS));
  const buckets = blocks.map(withoutRows);
  const { small, large } = divide(run, plan, step, partitioning, buckets);
  const results = yield* allItems<Block>(run.stage(small, KEEP_ROWS(node, { store, fields: resultFields })));
  let returned: PartitionedBlock[] = [];
  if (large.length > 0) {
    const sorted = run.openStore(node);
    const slabs = yield* new LargePartitions(run, node, step, sorted).results(partitioning, buckets, large);
    run.closeStore(partitioned);
    const returning = RETURN_RESULTS(node, { store, resultFields, blockCount: blocks.length });
    returned = yield* allItems<PartitionedBlock>(run.stage(slabs, returning, BLOCK_TASKS));
    run.closeStore(sorted);
  }
  run.closeStore(partitioned);
  yield {
    source: WINDOW_OUTPUT(node, {
      store,
      fields: input.fields,
      resultFields,
      blocks: blocks.map(withoutPartitioned),
      partitions: small.morsels,
      results,
      returned,
    }),
    morsels: blocks.map(({ length }, block) => ({ rows: length, block })),
    operators: [],
  };
}

function* inAnyOrder(
  run: Run,
  plan: PhysicalPlan,
  step: WindowStep,
  input: Input,
  store: RowStore,
): Flow<Pipeline> {
  const node = plan.id;
  const partitioning = { store, fields: input.fields, keys: step.partitionBy, seed: 0 };
  const blocks = yield* allItems<PartitionedBlock>(
    run.outputs(input, PARTITION_ROWS(node, partitioning), BLOCK_TASKS),
  );
  const { small, large } = divide(run, plan, step, partitioning, blocks);
  if (large.length === 0) return yield small;
  const both = [
    small,
    yield* new LargePartitions(run, node, step, store).results(partitioning, blocks, large),
  ];
  yield {
    ...small,
    source: SEVERAL_SOURCES(
      node,
      both.map(({ source }) => source),
    ),
    morsels: both.flatMap(({ morsels }, source) =>
      morsels.map((morsel) => ({ rows: morsel.rows, source, morsel })),
    ),
  };
}

/** The pipeline of the partitions that one thread computes alone, and the other partitions. */
function divide(
  run: Run,
  plan: PhysicalPlan,
  step: WindowStep,
  partitioning: Partitioning,
  blocks: readonly PartitionedBlock[],
): { small: Pipeline & { morsels: Partition[] }; large: Partition[] } {
  const { tuning } = run.settings;
  const all = partitionsOf(blocks, run.budget, tuning);
  const large = largeAmong(run, plan, step, all);
  const morsels = all.filter((partition) => !large.includes(partition));
  const source = WINDOW_PARTITIONS(plan.id, { partitioning, outputs: step.outputs, blocks });
  const hasLongSteps = hasLargePartition(morsels, tuning);
  return { small: { source, morsels, operators: [], staysOnCaller: plan.callsUser, hasLongSteps }, large };
}

/** Hands each morsel to the source that it belongs to. */
const SEVERAL_SOURCES = definePart(
  "several sources",
  (
    parts: readonly Part<BatchSource<never>>[],
    thread,
    facts,
  ): BatchSource<Morsel & { source: number; morsel: Morsel }> => {
    const sources = parts.map((part) => makePart(part, thread, facts));
    return {
      *read(morsels) {
        for (const { source, morsel } of morsels) yield* sources[source].read([morsel as never]);
      },
    };
  },
);

function withoutRows({ length, bytes, columns, starts }: WindowBlock): PartitionedBlock {
  return { length, bytes, columns, starts };
}

function withoutPartitioned(block: WindowBlock): WindowBlock {
  return { ...block, columns: [] };
}
