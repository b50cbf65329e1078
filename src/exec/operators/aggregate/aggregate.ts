// An aggregate as the calling thread runs it: partial aggregates of its input, and then a pipeline of its results.
import type { Table } from "../../../arrow/layout/chunk.js";
import { missedBracket } from "../../../compute/aggregates/bracketed.js";
import type { GroupBy } from "../../../compute/aggregates/groups.js";
import { allItems, type Flow } from "../../../compute/task.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import { isOutOfMemory } from "../../../kernels/memory/workspace.js";
import { withBrackets } from "../../../physical/aggregates.js";
import type { AggregateStep } from "../../../physical/nodes.js";
import { hasLargePartition, partitionsOf } from "../../memory/partitions.js";
import type { Input, Pipeline } from "../../pipelines/pipeline.js";
import { NO_NODE } from "../../pipelines/profile.js";
import type { Division, Run } from "../../pipelines/run.js";
import { collectTable } from "../collect.js";
import { serially } from "../sources/arriving.js";
import { tablePipeline } from "../sources/table.js";
import { FINAL_AGGREGATE } from "./final.js";
import { type AggregateBlock, PARTIAL_AGGREGATE, type PartialOutput } from "./partial.js";

/** A task must have this many morsels' rows, and this many rows for each group, to repay starting and merging it. */
const LEAST_TASK_MORSELS = 8;
const TASK_ROWS_PER_GROUP = 50;
/** Each batch fetches the state of its groups again. From this many on, that state leaves the nearer caches. */
const MANY_GROUPS = 20_000;

/** The one pipeline of an aggregate's results. */
export function* aggregatePipelines(
  run: Run,
  node: number,
  step: AggregateStep,
  input: Input,
): Flow<Pipeline> {
  if (step.method !== "bracketed") return yield* inTwoHalves(run, node, step, input);
  const fields = resultFieldsOf(step);
  const bracketed = { ...step, aggregates: withBrackets(step.aggregates) };
  let result: Table;
  try {
    const pipelines = (): Flow<Pipeline> => inTwoHalves(run, node, bracketed, input, NO_NODE);
    result = yield* collectTable(run, { fields, isOnePipeline: true, pipelines });
  } catch (error) {
    // A bracket keeps every value that ties with its edges, which may be nearly all of them.
    if (!missedBracket(error) && !isOutOfMemory(error)) throw error;
    run.surroundings.profile?.note(node, "run again, since a bracket missed");
    return yield* inTwoHalves(run, node, { ...step, method: "rows" }, input);
  }
  yield tablePipeline(run, node, result, fields);
}

function resultFieldsOf({ keys, aggregates }: GroupBy): Field[] {
  return [...keys, ...aggregates].map(({ field }) => field);
}

function* inTwoHalves(
  run: Run,
  node: number,
  step: AggregateStep,
  given: Input,
  resultNode: number = node,
): Flow<Pipeline> {
  const { keys, aggregates, method, subtotals, estimatedGroups } = step;
  const { tuning } = run.settings;
  const input = method === "serial" ? serially(run, given) : given;
  const read = fieldIdsIn(aggregates.map(({ value }) => value));
  const rowFields = [...keys.map(({ field }) => field), ...input.fields.filter(({ id }) => read.has(id))];
  const division: Division =
    method === "rows"
      ? { leastMorsels: LEAST_TASK_MORSELS / 2 }
      : {
          leastMorsels: LEAST_TASK_MORSELS + (TASK_ROWS_PER_GROUP * estimatedGroups) / tuning.morselRows,
          batchFactor: estimatedGroups < MANY_GROUPS ? 2 : 4,
        };
  const store = run.openStore(node);
  try {
    const parameters = { keys, aggregates, method, subtotals, store, rowFields };
    const outputs = yield* allItems<PartialOutput>(
      run.outputs(input, PARTIAL_AGGREGATE(node, parameters), division),
    );
    if (outputs.length === 1 && "result" in outputs[0])
      return yield {
        ...tablePipeline(run, resultNode, outputs[0].result, resultFieldsOf(step)),
        isSerial: true,
      };
    const blocks = outputs as AggregateBlock[];
    const partitions = partitionsOf(blocks, run.budget, tuning);
    // With no keys there is a group even if there are no rows.
    if (partitions.length === 0 && keys.length === 0) partitions.push({ from: 0, to: 0, rows: 0, bytes: 0 });
    yield {
      source: FINAL_AGGREGATE(resultNode, { ...parameters, blocks }),
      morsels: partitions,
      operators: [],
      hasLongSteps: hasLargePartition(partitions, tuning),
    };
  } finally {
    run.closeStore(store);
  }
}
