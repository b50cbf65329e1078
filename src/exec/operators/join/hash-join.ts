// A hash join as the calling thread runs it. The build side's rows are stored first, in parallel. If their table fits
// the budget it is built once, in the memory that all threads share, and the probe side's pipelines stream past it.
// If not, both sides are partitioned: see `partitioned-join.ts`.
import type { Batch } from "../../../compute/batch.js";
import { type JoinTable, JoinTableBuilder } from "../../../compute/joins/join-table.js";
import type { HashJoin } from "../../../compute/joins/join.js";
import { Prober } from "../../../compute/joins/prober.js";
import { TableReader } from "../../../compute/joins/table-reader.js";
import { allItems, flatMapFlow, type Flow, isItem, type Task } from "../../../compute/task.js";
import type { HashJoinStep, PhysicalPlan } from "../../../physical/nodes.js";
import { type Block, sizeOfSlices, wholeBlock } from "../../memory/blocks.js";
import { BlockReader } from "../../memory/read-blocks.js";
import { accessTo, type BuiltTable } from "../../memory/table-space.js";
import type { Thread } from "../../memory/thread.js";
import {
  type BatchSource,
  definePart,
  type Input,
  type Operator,
  type Pipeline,
  withOperator,
} from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";
import { KEEP_ROWS } from "../keep-rows.js";
import { serially } from "../sources/arriving.js";
import { emptyPipeline, rangesOf, type RowRange } from "../sources/table.js";
import { helpWithIndex } from "./fill-index.js";
import { partitionedJoin } from "./partitioned-join.js";

/** What a table takes for each row, besides the row. */
const INDEX_BYTES_PER_ROW = 40;

interface Parameters extends BuiltTable {
  readonly join: HashJoin;
}

function proberOf({ join, table, space }: Parameters, thread: Thread): Prober {
  return new Prober(thread.query, join, new TableReader(thread.query, table, accessTo(space, thread)));
}

const PROBE = definePart("probe", (parameters: Parameters, thread): Operator => {
  const prober = proberOf(parameters, thread);
  return { apply: (batch) => prober.probe(batch) };
});

const LONE_BUILD_ROWS = definePart(
  "lone build rows",
  (parameters: Parameters, thread): BatchSource<RowRange> => {
    const prober = proberOf(parameters, thread);
    return {
      *read(ranges) {
        for (const { start, rows } of ranges) yield* prober.loneBuildRows(start, rows);
      },
    };
  },
);

/** The pipelines of a join: the probe side's, and then one for the build side's rows that come out by themselves. */
export function* joinPipelines(
  run: Run,
  plan: PhysicalPlan,
  step: HashJoinStep,
  [probe, build]: readonly Input[],
): Flow<Pipeline> {
  const { id: node, callsUser } = plan;
  const { join } = step;
  const { fields } = join.build;
  const store = run.openStore(node);
  const blocks = yield* allItems<Block>(run.outputs(build, KEEP_ROWS(node, { store, fields })));
  const { rows, bytes } = sizeOfSlices(blocks.map(wholeBlock));
  const tableBytes = bytes + INDEX_BYTES_PER_ROW * rows;
  if (rows === 0 && join.probe.loneRows !== "unmatched") return yield emptyPipeline(run, node, plan.fields);
  if (rows > 1 && run.tables.usedBytes + tableBytes > run.budget.tables && !step.probesStream)
    return yield* partitionedJoin(run, plan, join, probe, { store, blocks });
  const { query, handle: space } = run.tables.open();
  const probeRows = run.budget.isLimited ? 0 : plan.inputs[0].estimatedRows;
  const builder = new JoinTableBuilder(query, join, rows, probeRows, helpWithIndex(run, space, rows));
  const table = yield* run.amongTables(node, (thread) =>
    buildTable(builder, new BlockReader(thread, store, fields).batches(blocks.map(wholeBlock))),
  );
  run.closeStore(store);
  run.surroundings.profile?.add(node, { memory: builder.bytes });
  run.tables.usedBytes += tableBytes;
  run.tables.built.set(node, { table, space });
  const parameters = { join, table, space };
  const fanOut = join.probe.keys.length === 0 ? Math.max(1, join.band ? Math.sqrt(rows) : rows) : undefined;
  yield* flatMapFlow<Pipeline, Pipeline>(
    (callsUser ? serially(run, probe) : probe).pipelines(),
    (pipeline) => [
      withOperator(fanOut ? withFanOut(run, pipeline, fanOut) : pipeline, PROBE(node, parameters)),
    ],
  );
  if (join.build.loneRows) {
    const morsels = rangesOf(rows, run.settings.tuning.morselRows);
    yield { source: LONE_BUILD_ROWS(node, parameters), morsels, operators: [], staysOnCaller: callsUser };
  }
  run.tables.built.delete(node);
  run.tables.usedBytes -= tableBytes;
  if (run.tables.isQuiet) builder.free();
}

function* buildTable(builder: JoinTableBuilder, batches: Flow<Batch>): Task<JoinTable> {
  for (const batch of batches) yield isItem(batch) ? builder.add(batch) : batch;
  return yield* builder.finish();
}

/** Where each row meets every row of the table, a few of them are a morsel's work. */
function withFanOut(run: Run, pipeline: Pipeline, fanOut: number): Pipeline {
  const { morsels, lendsChunks } = pipeline;
  const rows = morsels.reduce((total, morsel) => total + morsel.rows, 0);
  const isWholeTable = lendsChunks && morsels.length === 1 && (morsels[0] as RowRange).start === 0;
  const morselRows = Math.ceil((16 * run.settings.tuning.morselRows) / fanOut);
  return {
    ...pipeline,
    morsels: isWholeTable ? rangesOf(rows, morselRows) : morsels,
    fanOut: fanOut * (pipeline.fanOut ?? 1),
  };
}
