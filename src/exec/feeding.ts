import type { Table } from "../arrow/chunk.js";
import { type Batch, storeColumn } from "../compute/batch.js";
import { KeptRows } from "../compute/kept-rows.js";
import type { Query } from "../compute/query.js";
import { TableBuilder } from "../compute/table-builder.js";
import type { Field } from "../expr/bound.js";
import type { Task } from "../compute/task.js";

/** Takes a batch, whose memory is reused afterwards. Returns false when it wants no more. */
export type Sink = (batch: Batch) => boolean;

/** The rows that an operator reads. */
export interface Input {
  /** About the most that there are, or 0 if that is not known. */
  readonly expectedRows: number;
  feed(sink: Sink): Task;
}

/** All the rows of an input. */
export function* collect(query: Query, feed: Input["feed"], fields: readonly Field[]): Task<Table> {
  const rows = new TableBuilder(fields.map(({ type }) => type));
  yield* feed((batch) => {
    rows.append(
      batch.length,
      fields.map((field) => storeColumn(query, batch, field)),
    );
    return true;
  });
  return rows.toTable();
}

/** Reads an input to its end, and keeps some of its fields. */
export function* keep(query: Query, input: Input, fields: readonly Field[]): Task<KeptRows> {
  const rows = new KeptRows(query, fields, input.expectedRows);
  yield* input.feed((batch) => {
    rows.append(batch);
    return true;
  });
  return rows;
}
