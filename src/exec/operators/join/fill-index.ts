// The stage in which the threads fill a large hashed index together.
import { fillStretch, type IndexFilling, type IndexHelp } from "../../../compute/joins/parallel-index.js";
import { allItems, type Flow } from "../../../compute/task.js";
import { tableMemoryOf, type TableSpaceHandle } from "../../memory/table-space.js";
import type { Run } from "../../pipelines/run.js";
import { registerJob } from "../../runtime/protocol.js";
import { runStage } from "../../runtime/scheduler.js";

interface Parameters {
  readonly filling: IndexFilling;
  readonly space: TableSpaceHandle;
  readonly stepRows: number;
}

/** An index of fewer morsels' rows than this is filled before a worker could start on it. */
const LEAST_MORSELS = 4;
/** Each stretch's thread hashes every key, so more than four would cost more than they save. */
const MOST_STRETCH_BITS = 2;

const FILL_INDEX = registerJob({
  name: "fill index",
  open: ({ filling, space, stepRows }: Parameters, seat: number) => ({
    *run(stretch: number): Flow<{ added: number }> {
      yield { added: yield* fillStretch(tableMemoryOf(space, seat).kernels, filling, stretch, stepRows) };
    },
    close(): void {},
  }),
});

/** How a table of that many rows gets the other threads' help, if that pays. */
export function helpWithIndex(run: Run, space: TableSpaceHandle, rows: number): IndexHelp | undefined {
  const { morselRows, batchRows: stepRows } = run.settings.tuning;
  const stretchBits = Math.min(MOST_STRETCH_BITS, Math.floor(Math.log2(run.budget.threads)));
  if (stretchBits === 0 || rows < LEAST_MORSELS * morselRows) return undefined;
  return {
    stretchBits,
    *fill(filling) {
      const stage = runStage(FILL_INDEX, { filling, space, stepRows }, 2 ** stretchBits, run.schedule());
      const outputs = yield* allItems<{ added: number }>(stage);
      // A task that was run twice has not counted all of its keys, and its first thread may still be writing.
      return run.tables.isQuiet ? outputs.reduce((total, { added }) => total + added, 0) : undefined;
    },
  };
}
