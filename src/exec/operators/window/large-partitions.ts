// Hash partitions that are too large for one thread, as the calling thread runs them:
//
//   1. Their rows are sorted, by the window's partition and then its order, with the sort's runs and merge.
//   2. A first pass outlines each slab of the sorted rows. Some functions then need a pass of their own.
//   3. With the outlines, any thread computes any slab's results, in bounded memory.
//
// Slabs have a fixed number of rows, so that floating-point sums do not depend on how the sort was divided.
import type { Chunk } from "../../../arrow/layout/chunk.js";
import { wholeColumn } from "../../../arrow/operations/concat.js";
import { type Batch, lazyBatch, withColumns } from "../../../compute/batch.js";
import { ASCENDING } from "../../../compute/row-order.js";
import { constant } from "../../../compute/scalars/evaluator.js";
import { allItems, flatMapFlow, type Flow, type Task } from "../../../compute/task.js";
import { type PlannedWindow, SIDES } from "../../../compute/windows/planned-window.js";
import { mayMoveBack, measuresKeys, type RangeGuide } from "../../../compute/windows/slabs/frames.js";
import {
  type Findings,
  int32sOf,
  noteTypesOf,
  slabMethodOf,
  stateBytesPerRow,
  sumsFloats,
  widthOfFrame,
} from "../../../compute/windows/slabs/methods.js";
import {
  contextsOf,
  OUTLINE,
  type Outline,
  spanningPartitions,
} from "../../../compute/windows/slabs/slab.js";
import { type Field, fieldIdsIn, newField } from "../../../expr/bound.js";
import { sequence } from "../../../kernels/vectors/vector.js";
import type { PhysicalPlan, WindowStep } from "../../../physical/nodes.js";
import { INT } from "../../../types/data-type.js";
import { type Block, sizeOfSlices, type Slice, wholeBlock } from "../../memory/blocks.js";
import { fitsThread, rowsThatFit } from "../../memory/budget.js";
import {
  hasLargePartition,
  type Partition,
  type PartitionedBlock,
  type Partitioning,
} from "../../memory/partitions.js";
import { BlockReader } from "../../memory/read-blocks.js";
import type { RowStore } from "../../memory/row-store.js";
import {
  type BatchSource,
  definePart,
  type Input,
  type Morsel,
  type Pipeline,
} from "../../pipelines/pipeline.js";
import { NO_NODE } from "../../pipelines/profile.js";
import type { Run } from "../../pipelines/run.js";
import { collectTable } from "../collect.js";
import { KEEP_ROWS } from "../keep-rows.js";
import { sortPipelines } from "../sort/sort.js";
import { ORIGIN } from "./returning.js";
import {
  SLAB_OUTLINES,
  SLAB_REACHES,
  SLAB_RESULTS,
  type SlabMorsel,
  type SortedPartitions,
  SPANNING_PARTITIONS,
} from "./slab-passes.js";

/** The rows of a slab's frames are loaded beside it, so it has this part of what fits a thread. */
const SLAB_PART_OF_THREAD = 1 / 2;
/** Slabs take about this many times the work of sorting a partition whole, so it takes that many threads to gain. */
const COST_OF_SLABS = 4;
/** Sorted rows are stored in blocks of this many batches, so that a slab is a few slices. */
const BATCHES_PER_BLOCK = 4;
/** Frames that cover more than this many slabs are wide. */
const WIDE_SLABS = 4;

/** Whether a function must load frames whose width only the keys can tell. */
function overlapsByKeys(window: PlannedWindow): boolean {
  const { unit, start, end } = window.frame;
  const isBounded = start !== "unbounded preceding" && end !== "unbounded following";
  return slabMethodOf(window) === "overlap" && unit === "range" && isBounded;
}

/** Whether a function is sure to load far more rows for a slab of the usual size than the slab has. */
function overlapsWidely(window: PlannedWindow, morselRows: number): boolean {
  return slabMethodOf(window) === "overlap" && !overlapsByKeys(window) && widthOfFrame(window) > morselRows;
}

/** Sorted rows that are cut into slabs, and what the first pass found of them. */
interface Outlined {
  readonly sorted: SortedPartitions;
  readonly length: number;
  readonly outlines: readonly Outline[];
  readonly morsels: readonly SlabMorsel[];
  readonly fences: Chunk | undefined;
  /** For each function. */
  readonly notes: readonly Chunk[][];
}

/** The hash partitions that are computed in slabs: those that do not fit a thread, and long ones where that is better. */
export function largeAmong(
  run: Run,
  plan: PhysicalPlan,
  step: WindowStep,
  partitions: readonly Partition[],
): Partition[] {
  const { budget, settings } = run;
  const { tuning } = settings;
  // A user's function must see each row once, and slabs read some rows again.
  if (plan.callsUser) return [];
  const long = partitions.filter((partition) => hasLargePartition([partition], tuning));
  const takesLong =
    !step.outputs.some(({ value }) => overlapsWidely(value, tuning.morselRows)) &&
    (budget.threads >= COST_OF_SLABS * long.length || needsShortSteps(run, step));
  return partitions.filter((each) => !fitsThread(budget, each) || (takesLong && long.includes(each)));
}

/**
 * With no worker to take a long step, an asynchronous action must have short ones. A synchronous action follows it
 * wherever slabs could change the rounding of a sum, here or above, so that both give the same bits.
 */
function needsShortSteps({ budget, surroundings }: Run, { outputs, keepsOrder }: WindowStep): boolean {
  const isAsync = surroundings.readers !== undefined;
  return budget.threads === 1 && (isAsync || !keepsOrder || outputs.some(({ value }) => sumsFloats(value)));
}

/** One block's rows of one partition. */
interface SliceMorsel extends Morsel {
  readonly slice: Slice;
  readonly block: number;
}

/** The rows of large partitions, each with its `ORIGIN`. */
const LARGE_ROWS = definePart(
  "large partitions",
  ({ store, fields }: Partitioning, thread): BatchSource<SliceMorsel> => ({
    *read(morsels) {
      const { query } = thread;
      const ids = fieldIdsIn([ORIGIN.block, ORIGIN.row]);
      for (const { slice, block } of morsels) {
        let next = slice.start;
        yield* flatMapFlow<Batch, Batch>(new BlockReader(thread, store, fields).batches([slice]), (batch) => {
          const [first, { length }] = [next, batch];
          next += length;
          const origin = lazyBatch(query, length, ({ id }) =>
            id === ORIGIN.block.id
              ? constant(query, INT, block)(length)
              : { type: INT, length, values: sequence(query.workspace, length, first), validity: 0 },
          );
          return [withColumns(batch, ids, origin)];
        });
      }
    },
  }),
);

function inputOf(fields: readonly Field[], pipeline: Pipeline): Input {
  return {
    fields,
    isOnePipeline: true,
    *pipelines(): Flow<Pipeline> {
      yield pipeline;
    },
  };
}

/** The large partitions of one window. */
export class LargePartitions {
  constructor(
    private readonly run: Run,
    private readonly node: number,
    private readonly step: WindowStep,
    /** Takes the sorted rows. It must last until the results have been read. */
    private readonly store: RowStore,
  ) {}

  /** A pipeline of the partitions' rows and results, in window order. If the step keeps order, each has its `ORIGIN`. */
  *results(
    partitioning: Partitioning,
    blocks: readonly PartitionedBlock[],
    partitions: readonly Partition[],
  ): Task<Pipeline> {
    const { node } = this;
    const { outputs } = this.step;
    const outlined = yield* this.cutIntoSlabs(yield* this.sort(partitioning, blocks, partitions));
    const { sorted, length, outlines, morsels, fences, notes } = outlined;
    const spanning = yield* this.aggregateSpanning(
      sorted,
      spanningPartitions(outlines, length, sorted.slabRows),
    );
    const findings: Findings[] = [];
    for (const [i, { field, value }] of outputs.entries()) {
      const guide = fences && (mayMoveBack(value) ? yield* this.withFloors(outlined, value) : { fences });
      findings.push({ notes: notes[i], guide, spanning: spanning.get(field) });
    }
    return { source: SLAB_RESULTS(node, { ...sorted, outputs, findings }), morsels, operators: [] };
  }

  private *sort(
    partitioning: Partitioning,
    blocks: readonly PartitionedBlock[],
    partitions: readonly Partition[],
  ): Task<Omit<SortedPartitions, "slabRows">> {
    const { run, node, step, store } = this;
    const { partitionBy, orderBy } = step.outputs[0].value;
    const morsels: SliceMorsel[] = partitions.flatMap(({ from, to }) =>
      blocks.flatMap((stored, block) => {
        const [start, end] = [stored.starts[from], stored.starts[to]];
        return start < end ? [{ rows: end - start, block, slice: { block: stored, start, end } }] : [];
      }),
    );
    const fields = [...partitioning.fields, ...(step.keepsOrder ? [ORIGIN.block, ORIGIN.row] : [])];
    const source = LARGE_ROWS(node, partitioning);
    const unsorted = inputOf(fields, { source, morsels, operators: [] });
    const keys = [...partitionBy.map((value) => ({ ...ASCENDING, value })), ...orderBy];
    const merged: Input =
      keys.length === 0
        ? unsorted
        : { ...unsorted, pipelines: () => sortPipelines(run, node, { kind: "sort", keys }, unsorted) };
    const sorted = yield* allItems<Block>(
      run.outputs(merged, KEEP_ROWS(node, { store, fields }), { batchFactor: BATCHES_PER_BLOCK }),
    );
    return {
      store,
      fields,
      blocks: sorted,
      keys: { partitionBy, orderBy: orderBy.map(({ value }) => value) },
    };
  }

  /** A slab has a morsel's rows. Wide frames are loaded again for each slab, so for them it has as many as fit. */
  private *cutIntoSlabs(sorted: Omit<SortedPartitions, "slabRows">): Task<Outlined> {
    const { morselRows } = this.run.settings.tuning;
    const windows = this.step.outputs.map(({ value }) => value);
    const most = this.mostSlabRows(sorted.blocks);
    if (most > morselRows && !windows.some((each) => overlapsWidely(each, morselRows))) {
      const usual = yield* this.outline({ ...sorted, slabRows: morselRows });
      let isWide = false;
      for (const window of windows.filter(overlapsByKeys)) {
        const [starts, ends] = yield* this.reachesOf(usual, window);
        isWide ||= ends.some((end, slab) => end - (starts[slab - 1] ?? 0) > WIDE_SLABS * morselRows);
      }
      if (!isWide) return usual;
    }
    return yield* this.outline({ ...sorted, slabRows: most });
  }

  private mostSlabRows(blocks: readonly Block[]): number {
    const { run, node } = this;
    const windows = this.step.outputs.map(({ value }) => value);
    const { rows, bytes } = sizeOfSlices(blocks.map(wholeBlock));
    const state = run.onCaller(node, ({ query }) =>
      Math.max(...windows.map((each) => stateBytesPerRow(query, each))),
    );
    const fitting = Math.ceil(
      SLAB_PART_OF_THREAD * rowsThatFit(run.budget, { rows, bytes: bytes + state * rows }),
    );
    return Math.min(fitting, rows);
  }

  private *outline(sorted: SortedPartitions): Task<Outlined> {
    const { run, node } = this;
    const { slabRows } = sorted;
    const length = sorted.blocks.reduce((rows, block) => rows + block.length, 0);
    const windows = this.step.outputs.map(({ value }) => value);
    const noteTypes = run.onCaller(node, ({ query }) =>
      windows.map((each) => noteTypesOf(query, each, slabRows)),
    );
    const fence = windows.some(measuresKeys) ? sorted.keys.orderBy[0] : undefined;
    const types = [...OUTLINE.map(() => INT), ...(fence ? [fence.type] : []), ...noteTypes.flat()];
    const resultFields = types.map((type) => newField("outline", type));
    const noting = windows.filter((_, i) => noteTypes[i].length > 0);
    const morsels = Array.from({ length: Math.ceil(length / slabRows) }, (_, index) => ({
      rows: slabRows,
      index,
    }));
    const source = SLAB_OUTLINES(NO_NODE, { ...sorted, resultFields, fence, noting });
    const columns = yield* this.collect(resultFields, { source, morsels });
    const numbers = this.numbersOf(columns.splice(0, OUTLINE.length));
    const outlines = morsels.map(
      ({ index }) => Object.fromEntries(OUTLINE.map((name, i) => [name, numbers[i][index]])) as Outline,
    );
    return {
      sorted,
      length,
      outlines,
      morsels: contextsOf(outlines, length).map((context) => ({ rows: slabRows, context })),
      fences: fence && columns.shift(),
      notes: noteTypes.map(({ length: count }) => columns.splice(0, count)),
    };
  }

  /** For each of the `SIDES`, that edge of each slab's last frame. */
  private *reachesOf({ sorted, morsels, fences }: Outlined, window: PlannedWindow): Task<Int32Array[]> {
    const resultFields = SIDES.map((side) => newField(side, INT));
    const source = SLAB_REACHES(NO_NODE, { ...sorted, resultFields, window, guide: fences && { fences } });
    return this.numbersOf(yield* this.collect(resultFields, { source, morsels }));
  }

  private *withFloors(outlined: Outlined, window: PlannedWindow): Task<RangeGuide> {
    const [start, end] = (yield* this.reachesOf(outlined, window)).map((reaches) => {
      const floors = new Int32Array(reaches.length);
      for (let slab = 1; slab < floors.length; slab++)
        floors[slab] = Math.max(floors[slab - 1], reaches[slab - 1]);
      return floors;
    });
    return { fences: outlined.fences!, floors: { start, end } };
  }

  private *aggregateSpanning(
    sorted: SortedPartitions,
    partitions: readonly (readonly [number, number])[],
  ): Task<Map<Field, Findings["spanning"]>> {
    const outputs = this.step.outputs.filter(({ value }) => slabMethodOf(value) === "whole");
    if (outputs.length === 0) return new Map();
    const fields = outputs.map(({ field }) => field);
    const morsels = partitions.map(([start, end]) => ({ rows: end - start, start }));
    const results = yield* this.collect(fields, {
      source: SPANNING_PARTITIONS(NO_NODE, { ...sorted, outputs }),
      morsels,
    });
    const starts = morsels.map(({ start }) => start);
    return new Map(fields.map((field, i) => [field, { starts, results: results[i] }]));
  }

  private *collect(fields: readonly Field[], pass: Pick<Pipeline, "source" | "morsels">): Task<Chunk[]> {
    return (yield* collectTable(this.run, inputOf(fields, { ...pass, operators: [] }))).columns.map(
      wholeColumn,
    );
  }

  private numbersOf(columns: readonly Chunk[]): Int32Array[] {
    return this.run.onCaller(this.node, ({ query }) => columns.map((column) => int32sOf(query, column)));
  }
}
