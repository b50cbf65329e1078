// From the server's responses to tables of the plan's own types.
import type { Table } from "../arrow/layout/chunk.js";
import { conformColumn } from "../arrow/operations/conform.js";
import type { RunControl } from "../exec/execute-async.js";
import { loadFile } from "../io/declared.js";
import { ARROW_DECODER } from "../io/ipc/format.js";
import { joinBytes } from "../io/pieces.js";
import type { Member } from "../types/data-type.js";
import { SheafError } from "../types/errors.js";
import type { PlanMessage, Response } from "./protocol/messages.js";
import { execute } from "./protocol/operation.js";
import type { Session } from "./protocol/session.js";

/** Runs a plan, and gives its first columns as `columns` describes them, in tables that are never empty. */
export async function* resultsOf(
  session: Session,
  plan: PlanMessage,
  columns: readonly Member[],
  { signal, onProgress }: RunControl,
): AsyncGenerator<Table, void> {
  const start = performance.now();
  let [rows, fraction]: [number, number | undefined] = [0, undefined];
  let chunks: Uint8Array[] = [];
  const report = (): void =>
    onProgress?.({ rows, fraction, lateRows: 0, elapsed: performance.now() - start });
  for await (const { arrowBatch, progress } of execute(session, plan, signal)) {
    if (progress?.stages) {
      fraction = shareDone(progress.stages);
      report();
    }
    if (!arrowBatch) continue;
    const {
      data = new Uint8Array(),
      rowCount = 0,
      startOffset = rows,
      chunkIndex = 0,
      chunkCount = 1,
    } = arrowBatch;
    if (startOffset !== rows || chunkIndex !== chunks.length) throw incomplete(rows);
    if (chunks.push(data) < chunkCount) continue;
    const { table } = await loadFile(await ARROW_DECODER.open(joinBytes(chunks), {}, new Map()));
    if (table.length !== rowCount) throw incomplete(rows);
    const conformed = columns.map(({ name, type }, i) => conformColumn(name, table.columns[i], type, rows));
    chunks = [];
    rows += rowCount;
    if (rowCount === 0) continue;
    report();
    yield { length: rowCount, columns: conformed };
  }
  if (chunks.length > 0) throw incomplete(rows);
  fraction = 1;
  report();
}

/** Runs a plan for its effect. */
export async function perform(session: Session, plan: PlanMessage, control: RunControl): Promise<void> {
  const tables = resultsOf(session, plan, [], control);
  while (!(await tables.next()).done);
}

function shareDone(stages: NonNullable<NonNullable<Response["progress"]>["stages"]>): number | undefined {
  const all = stages.reduce((total, { tasks = 0 }) => total + tasks, 0);
  const done = stages.reduce((total, { completedTasks = 0 }) => total + completedTasks, 0);
  return all > 0 ? Math.min(1, done / all) : undefined;
}

function incomplete(rows: number): SheafError {
  return new SheafError(
    "INVALID_CURSOR",
    `Spark's result has a gap after ${rows} rows. Run the query again.`,
  );
}
