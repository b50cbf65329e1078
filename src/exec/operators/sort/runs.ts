// The first half of a sort: the sink of its input. Each task sorts its rows in runs that fit the cache, or the thread's
// memory if that is less, and stores them. Every so many rows of a run is a fence: the fences of all the runs, sorted,
// say how to cut the merging into tasks.
import { type Batch, selectRows } from "../../../compute/batch.js";
import type { Query } from "../../../compute/query.js";
import { RowOrder } from "../../../compute/row-order.js";
import type { Field } from "../../../expr/bound.js";
import type { SortKey } from "../../../expr/nodes.js";
import { type Block, writeBlock } from "../../memory/blocks.js";
import { BlockBuffer } from "../../memory/partitions.js";
import type { RowStore } from "../../memory/row-store.js";
import type { Thread } from "../../memory/thread.js";
import { definePart, type Sink, type TaskFacts } from "../../pipelines/pipeline.js";

/** What both halves are told. */
export interface SortParameters {
  readonly store: RowStore;
  readonly fields: readonly Field[];
  /** They are among the `fields`. */
  readonly keys: readonly SortKey<Field>[];
}

/** Some rows in order. */
export interface SortedRun {
  readonly rows: Block;
  /** The keys of row 0, and of every `spacing` rows from there. Absent if it is the only run. */
  readonly fences: Block | undefined;
  readonly spacing: number;
}

/** A task of the merge reads up to one spacing too many of each run. More fences cost the calling thread more. */
const FENCES_PER_RUN = 1024;
const LEAST_SPACING = 32;

/** The stable order of a batch's rows. */
export function orderOf(query: Query, batch: Batch, keys: readonly SortKey<Field>[]): RowOrder {
  return keys.reduce(
    (order, key) => order.thenBy(() => batch.vector(key.value), key),
    new RowOrder(query, batch.length),
  );
}

class RunWriter implements Sink<SortedRun> {
  private readonly buffer: BlockBuffer;
  private readonly runs: SortedRun[] = [];

  constructor(
    private readonly parameters: SortParameters,
    private readonly thread: Thread,
    private readonly facts: TaskFacts,
  ) {
    this.buffer = new BlockBuffer(thread, parameters.fields, (rows) => this.write(rows, true));
  }

  add(batch: Batch): void {
    this.buffer.add(batch);
  }

  finish(): SortedRun[] {
    this.buffer.flush((rows) => this.write(rows, !this.facts.isAlone || this.runs.length > 0));
    return this.runs;
  }

  private write(batch: Batch, hasFences: boolean): void {
    const { thread } = this;
    const { query } = thread;
    const { store, fields, keys } = this.parameters;
    const { length } = batch;
    const sorted = selectRows(query, batch, { rows: orderOf(query, batch, keys).rows, count: length });
    const least = Math.min(LEAST_SPACING, query.settings.tuning.morselRows);
    const spacing = Math.max(least, Math.ceil(length / FENCES_PER_RUN));
    const writeFences = (): Block => {
      const rows = new Int32Array(Math.ceil(length / spacing)).map((_, fence) => fence * spacing);
      const fences = selectRows(query, sorted, { rows: query.workspace.copyIn(rows), count: rows.length });
      return writeBlock(
        thread,
        store,
        fences,
        keys.map(({ value }) => value),
      );
    };
    this.runs.push({
      rows: writeBlock(thread, store, sorted, fields),
      fences: hasFences ? writeFences() : undefined,
      spacing,
    });
  }
}

/** The sink of a sort's input. */
export const SORT_RUNS = definePart(
  "sort runs",
  (parameters: SortParameters, thread, facts): Sink<SortedRun> => new RunWriter(parameters, thread, facts),
);
