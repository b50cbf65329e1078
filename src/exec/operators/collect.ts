// The sink that gives a pipeline's rows to the calling thread as tables: all at once, or as they come.
import type { Chunk, Table } from "../../arrow/layout/chunk.js";
import { concatTables } from "../../arrow/operations/concat.js";
import { isShared } from "../../arrow/layout/shared.js";
import { type Batch, sliceBatch, storeColumn } from "../../compute/batch.js";
import { TableBuilder } from "../../compute/table-builder.js";
import { allItems, flatMapFlow, type Flow, type Task } from "../../compute/task.js";
import type { Field } from "../../expr/bound.js";
import { fromSent, type SentChunk, type Thread, toSent } from "../memory/thread.js";
import { definePart, type Input, type Sink, type TaskFacts } from "../pipelines/pipeline.js";
import { NO_NODE } from "../pipelines/profile.js";
import type { Run } from "../pipelines/run.js";
import type { Movable } from "../runtime/protocol.js";

interface Collecting {
  readonly fields: readonly Field[];
  readonly isStreaming: boolean;
  /** A task stops after this many rows. */
  readonly mostRows: number;
}

/** A table on its way from a task. */
interface SentTable extends Movable {
  readonly length: number;
  readonly columns: readonly (readonly SentChunk[])[];
}

/** Smaller buffers are copied. They may be constants, which a thread must not give away. */
const LEAST_MOVED_BYTES = 4096;

class Collector implements Sink<SentTable> {
  private rows: TableBuilder;
  private room: number;

  constructor(
    private readonly collecting: Collecting,
    private readonly thread: Thread,
    private readonly facts: TaskFacts,
  ) {
    this.rows = this.emptyRows();
    this.room = collecting.mostRows;
  }

  get isSatisfied(): boolean {
    return this.room === 0;
  }

  add(given: Batch): SentTable[] {
    const { query, seat } = this.thread;
    const { fields, isStreaming } = this.collecting;
    const batch = sliceBatch(query, given, 0, Math.min(given.length, this.room));
    // What a worker gives must be shared, or its own to give away.
    const mayLend = seat === 0 || this.facts.borrows;
    this.room -= batch.length;
    this.rows.append(
      batch.length,
      fields.map((field) => (mayLend ? storeColumn(query, batch, field) : query.store(batch.vector(field)))),
    );
    return isStreaming ? this.finish() : [];
  }

  finish(): SentTable[] {
    const { length, columns } = this.rows.toTable();
    if (length === 0) return [];
    this.rows = this.emptyRows();
    const chunks = columns.map((column) => column.chunks as Chunk[]);
    const movable = this.thread.seat === 0 ? undefined : [...new Set(chunks.flat().flatMap(ownBuffers))];
    return [
      { length, columns: chunks.map((some) => some.map((chunk) => toSent(this.thread, chunk))), movable },
    ];
  }

  private emptyRows(): TableBuilder {
    return new TableBuilder(this.collecting.fields.map(({ type }) => type));
  }
}

/** The private buffers at the top of a chunk. A dictionary or a list's items may be in use elsewhere. */
function ownBuffers(chunk: Chunk): ArrayBuffer[] {
  return Object.values(chunk)
    .filter(
      (part) => ArrayBuffer.isView(part) && !isShared(part) && part.buffer.byteLength >= LEAST_MOVED_BYTES,
    )
    .map((array: ArrayBufferView) => array.buffer as ArrayBuffer);
}

const COLLECT = definePart(
  "collect",
  (collecting: Collecting, thread, facts): Sink<SentTable> => new Collector(collecting, thread, facts),
);

function tablesOf(run: Run, input: Input, isStreaming: boolean, mostRows: number): Flow<Table> {
  const { fields } = input;
  const outputs = run.outputs(input, COLLECT(NO_NODE, { fields, isStreaming, mostRows }), { isStreaming });
  return flatMapFlow<SentTable, Table>(outputs, ({ length, columns }) => [
    {
      length,
      columns: fields.map(({ type }, i) => ({ type, chunks: columns[i].map((sent) => fromSent(run, sent)) })),
    },
  ]);
}

/** An input's rows in tables, none empty. Little is computed beyond those that have been asked for. */
export function streamTables(run: Run, input: Input, mostRows: number = Infinity): Flow<Table> {
  return tablesOf(run, input, true, mostRows);
}

/** All of an input's rows. */
export function* collectTable(run: Run, input: Input): Task<Table> {
  const tables = yield* allItems<Table>(tablesOf(run, input, false, Infinity));
  if (tables.length === 1) return tables[0];
  return concatTables([
    { length: 0, columns: input.fields.map(({ type }) => ({ type, chunks: [] })) },
    ...tables,
  ]);
}
