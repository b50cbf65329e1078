// The passes over the sorted rows of large partitions, as sources. Each slab is a morsel of its own.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { sliceChunk } from "../../../arrow/layout/slice.js";
import { type Batch, chunkBatch, inSteps, withColumns } from "../../../compute/batch.js";
import { withOwnMemory } from "../../../compute/own-memory.js";
import type { Query } from "../../../compute/query.js";
import type { Flow, Task } from "../../../compute/task.js";
import { type PlannedWindow, SIDES } from "../../../compute/windows/planned-window.js";
import { edgesOf, type RangeGuide } from "../../../compute/windows/slabs/frames.js";
import { computeSlab, type Findings, notesOf } from "../../../compute/windows/slabs/methods.js";
import {
  OUTLINE,
  outlineOf,
  Slab,
  type SlabContext,
  type WindowKeys,
} from "../../../compute/windows/slabs/slab.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import type { WindowStep } from "../../../physical/nodes.js";
import { INT } from "../../../types/data-type.js";
import { type Block, sizeOfSlices } from "../../memory/blocks.js";
import { fitsThread } from "../../memory/budget.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { RowStore } from "../../memory/row-store.js";
import { StoredRows } from "../../memory/stored-rows.js";
import type { Thread } from "../../memory/thread.js";
import { type BatchSource, definePart, type Morsel } from "../../pipelines/pipeline.js";
import { largeGroupResults } from "../aggregate/large-groups.js";
import { explainingRefusal } from "./refusal.js";

/** What every pass is told. */
export interface SortedPartitions {
  readonly store: RowStore;
  readonly fields: readonly Field[];
  /** The rows, by partition and then in the window's order. */
  readonly blocks: readonly Block[];
  readonly slabRows: number;
  readonly keys: WindowKeys;
}

/** A slab whose context is known. */
export interface SlabMorsel extends Morsel {
  readonly context: SlabContext;
}

function rowsOf({ store, fields, blocks, slabRows }: SortedPartitions, thread: Thread): StoredRows {
  return new StoredRows(new BlockReader(thread, store, fields), blocks, slabRows);
}

/** A source that gives one row for each morsel. */
function rowForEach<Piece extends Morsel>(
  query: Query,
  fields: readonly Field[],
  compute: (morsel: Piece) => Task<Chunk[]>,
): BatchSource<Piece> {
  return {
    *read(morsels) {
      for (const morsel of morsels) {
        const row = yield* withOwnMemory(query, compute(morsel));
        query.dictionaries.endBatch();
        yield* inSteps(query, 1, 1, () =>
          chunkBatch(query, 1, ({ id }) => row[fields.findIndex((field) => field.id === id)]),
        );
      }
    },
  };
}

function integer(query: Query, value: number): Chunk {
  return query.store(query.fromScalars(INT, [value]));
}

interface OutlineParameters extends SortedPartitions {
  /** The numbers of `OUTLINE`, then the `fence` if there is one, then the notes. */
  readonly resultFields: readonly Field[];
  /** A key whose value in each slab's first row is wanted. */
  readonly fence: Field | undefined;
  /** The functions that take notes. */
  readonly noting: readonly PlannedWindow[];
}

/** The first pass: a row that describes each slab. */
export const SLAB_OUTLINES = definePart("slab outlines", (parameters: OutlineParameters, thread) => {
  const { query } = thread;
  const { keys, fence, noting, slabRows, resultFields } = parameters;
  const rows = rowsOf(parameters, thread);
  return rowForEach(query, resultFields, function* ({ index }: Morsel & { index: number }) {
    const outline = outlineOf(rows, index, keys);
    const row = OUTLINE.map((name) => integer(query, outline[name]));
    if (fence)
      row.push(query.store(query.flat(rows.read(index * slabRows, index * slabRows + 1).vector(fence))));
    for (const window of noting) {
      yield;
      query.workspace.scratch.scoped(() =>
        row.push(...notesOf(rows, index, window).map((note) => query.store(note))),
      );
    }
    return row;
  });
});

interface ReachParameters extends SortedPartitions {
  /** One for each of the `SIDES`. */
  readonly resultFields: readonly Field[];
  readonly window: PlannedWindow;
  readonly guide: RangeGuide | undefined;
}

/** For RANGE frames: how far the edges of each slab reach. */
export const SLAB_REACHES = definePart("slab reaches", (parameters: ReachParameters, thread) => {
  const { query } = thread;
  const { keys, window, guide, resultFields } = parameters;
  const rows = rowsOf(parameters, thread);
  return rowForEach(query, resultFields, function* ({ context }: SlabMorsel) {
    const slab = new Slab(rows, context, keys);
    const row: Chunk[] = [];
    for (const side of SIDES) row.push(integer(query, (yield* edgesOf(slab, window, side, guide)).at(-1)!));
    return row;
  });
});

/** A row of aggregates for each partition that spans slabs. */
export const SPANNING_PARTITIONS = definePart(
  "spanning partitions",
  (
    parameters: SortedPartitions & Pick<WindowStep, "outputs">,
    thread,
  ): BatchSource<Morsel & { start: number }> => ({
    *read(partitions) {
      const { query, budget } = thread;
      const stored = rowsOf(parameters, thread);
      const aggregates = parameters.outputs.map(({ field, value }) => ({ field, value: value.call }));
      for (const { start, rows } of partitions) {
        const mark = query.workspace.scratch.mark();
        const slices = stored.slices(start, start + rows);
        const [batches, overflow] = [
          stored.reader.batches(slices),
          !fitsThread(budget, sizeOfSlices(slices)),
        ];
        const results = largeGroupResults(
          thread,
          parameters.store,
          { keys: [], aggregates },
          batches,
          overflow,
        );
        yield* explainingRefusal(parameters.outputs, results);
        query.workspace.scratch.release(mark);
      }
    },
  }),
);

interface ResultParameters extends SortedPartitions, Pick<WindowStep, "outputs"> {
  /** One for each output. */
  readonly findings: readonly Findings[];
}

/** The last pass: the sorted rows, with their results beside them. */
export const SLAB_RESULTS = definePart(
  "slab results",
  (parameters: ResultParameters, thread): BatchSource<SlabMorsel> => {
    const { query } = thread;
    const { keys, outputs, findings } = parameters;
    const rows = rowsOf(parameters, thread);
    const ids = fieldIdsIn(outputs.map(({ field }) => field));
    return {
      *read(morsels): Flow<Batch> {
        for (const { context } of morsels) {
          const slab = new Slab(rows, context, keys);
          const results = new Map<number, Chunk>();
          for (const [i, output] of outputs.entries()) {
            const task = withOwnMemory(query, computeSlab(slab, output.value, findings[i]));
            results.set(output.field.id, yield* explainingRefusal([output], task));
            yield;
          }
          yield* inSteps(query, slab.length, query.settings.tuning.batchRows, (start, length) =>
            withColumns(
              rows.read(slab.start + start, slab.start + start + length),
              ids,
              chunkBatch(query, length, ({ id }) => sliceChunk(results.get(id)!, start, length)),
            ),
          );
          query.dictionaries.endBatch();
        }
      },
    };
  },
);
