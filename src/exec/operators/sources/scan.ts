// The pipeline that a scan starts: from a table in memory, from the morsels of files, or from what must be read in turn.
import type { Column, Table } from "../../../arrow/layout/chunk.js";
import { isSharedColumn, sharing } from "../../../arrow/layout/shared.js";
import type { Batch } from "../../../compute/batch.js";
import type { Query } from "../../../compute/query.js";
import { type Flow, isItem } from "../../../compute/task.js";
import type { Field } from "../../../expr/bound.js";
import type { ScanStep } from "../../../physical/nodes.js";
import { AsyncSource, type FileMorsel, MemorySource } from "../../../physical/sources.js";
import type { Scan } from "../../../plan/nodes.js";
import { internalError } from "../../../types/errors.js";
import { type BatchSource, definePart, type Pipeline } from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";
import { awaiting } from "../../runtime/awaiting.js";
import { readerOf } from "../../runtime/file-readers.js";
import { arrivingPipeline } from "./arriving.js";
import { conditionWithKeyRanges, keyFilterOperators } from "./key-filter.js";
import { type RowRange, tablePipeline } from "./table.js";
import { morselsThatMayMatch } from "./zone-maps.js";

/** Columns that one query has already read from private memory. */
const readBefore = new WeakSet<Column>();

const FILES = definePart("files", (fields: readonly Field[], { query }): BatchSource<FileMorsel> => ({
  read: (morsels) => readMorsels(query, morsels, fields),
}));

function* readMorsels(query: Query, morsels: readonly FileMorsel[], fields: readonly Field[]): Flow<Batch> {
  const { scratch } = query.workspace;
  for (const morsel of morsels) {
    const mark = scratch.mark();
    for (const step of readerOf(morsel)(morsel, fields, query)) {
      yield step;
      if (isItem(step)) query.dictionaries.endBatch();
    }
    scratch.release(mark);
  }
}

/** The one pipeline of a scan. */
export function* scanPipelines(run: Run, node: number, step: ScanStep): Flow<Pipeline> {
  const { source, columns } = step;
  const [condition, operators] = [conditionWithKeyRanges(run, step), keyFilterOperators(run, node, step)];
  const { readers, meter } = run.surroundings;
  const fields = columns.map(({ field }) => field);
  const progress = meter?.scan(node);
  if (source instanceof MemorySource) {
    const table = columnsOf(step);
    if (run.budget.threads > 1 && isWorthSharing(run, table, step))
      for (const column of table.columns) yield* sharing(column);
    const whole = tablePipeline(run, node, table, fields);
    const ranges = whole.morsels as RowRange[];
    const morsels = condition ? yield* morselsThatMayMatch(table, fields, ranges, condition) : ranges;
    return yield { ...whole, morsels, operators, progress };
  }
  if (!(source instanceof AsyncSource) || !readers)
    throw internalError(`No operator reads ${source.description}`);
  const morsels = source.morsels && (yield* awaiting(() => source.morsels!({ columns, condition })));
  if (morsels) yield { source: FILES(node, fields), morsels, operators, progress };
  else
    yield {
      ...arrivingPipeline(node, readers.read(source, { columns, condition }, progress!), fields),
      operators,
    };
}

/** The columns that a scan reads of a table in memory. */
export function columnsOf({ source, columns }: Pick<Scan, "source" | "columns">): Table {
  const { table } = source as MemorySource;
  return { length: table.length, columns: columns.map(({ position }) => table.columns[position]) };
}

function isWorthSharing({ settings }: Run, { length, columns }: Table, { shares }: ScanStep): boolean {
  if (length <= settings.tuning.morselRows || settings.tuning.waitsForWorkers) return true;
  // The caller may still hold the originals, so the copy would be memory beyond the limit.
  if (shares === "never" || settings.memoryLimit < Infinity) return false;
  const wereRead = columns.every((column) => readBefore.has(column) || isSharedColumn(column));
  for (const column of columns) readBefore.add(column);
  return wereRead || shares === "at once";
}
