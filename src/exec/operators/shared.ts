// Rows that several nodes of a plan read. The first reader to be run stores them, and they last as long as the run.
import { allItems, type Flow } from "../../compute/task.js";
import type { StepOf } from "../../physical/nodes.js";
import type { Block } from "../memory/blocks.js";
import type { RowStore } from "../memory/row-store.js";
import type { Input, Pipeline } from "../pipelines/pipeline.js";
import type { Run } from "../pipelines/run.js";
import { blocksPipeline, KEEP_ROWS } from "./keep-rows.js";
import { emptyPipeline } from "./sources/table.js";

interface Kept {
  readonly store: RowStore;
  readonly blocks: readonly Block[];
}

/** The id of a stored column that a reader leaves alone. No field has it. */
const UNREAD = -1;

const keptByRun = new WeakMap<Run, Map<number, Kept>>();

/** The pipeline of one reader. */
export function* sharedPipelines(
  run: Run,
  node: number,
  { id, columns }: StepOf<"shared">,
  input: Input,
): Flow<Pipeline> {
  const kept = keptByRun.get(run) ?? new Map<number, Kept>();
  keptByRun.set(run, kept);
  if (!kept.has(id)) {
    const store = run.openStore(node);
    const blocks = yield* allItems<Block>(
      run.outputs(input, KEEP_ROWS(node, { store, fields: input.fields })),
    );
    kept.set(id, { store, blocks });
  }
  const { store, blocks } = kept.get(id)!;
  const fields = input.fields.map(
    (stored, i) => columns.find(({ position }) => position === i)?.field ?? { ...stored, id: UNREAD },
  );
  yield blocks.length > 0 ? blocksPipeline(node, store, fields, blocks) : emptyPipeline(run, node, fields);
}
