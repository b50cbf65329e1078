// A join whose table would not fit. Both sides are partitioned by the same hash of their keys, so that a row's matches
// are all in its own partition, and one thread joins each partition in its own memory, with the smaller side as its table.
//
// Where even that side is too large, as with one very common key, it is taken in pieces. Pairs and the table's own lone
// rows come out right piece by piece. The other side's lone rows do not, since a later piece may match them, so they
// get a pass of their own, with the sides swapped.
import type { Batch } from "../../../compute/batch.js";
import { JoinTableBuilder } from "../../../compute/joins/join-table.js";
import { type HashJoin, type JoinSide, withSidesSwapped } from "../../../compute/joins/join.js";
import { Prober } from "../../../compute/joins/prober.js";
import { TableReader } from "../../../compute/joins/table-reader.js";
import { allItems, flatMapFlow, type Flow, isItem } from "../../../compute/task.js";
import type { Region } from "../../../kernels/memory/heap.js";
import type { PhysicalPlan } from "../../../physical/nodes.js";
import { type Block, sizeOfSlices, type Slice } from "../../memory/blocks.js";
import { rowsThatFit } from "../../memory/budget.js";
import { type Partition, type PartitionedBlock, partitionsOf, slicesOf } from "../../memory/partitions.js";
import { BlockReader, inGroups } from "../../memory/read-blocks.js";
import type { RowStore } from "../../memory/row-store.js";
import type { Thread } from "../../memory/thread.js";
import {
  type BatchSource,
  definePart,
  type Input,
  type Part,
  type Pipeline,
  type Sink,
} from "../../pipelines/pipeline.js";
import { NO_NODE } from "../../pipelines/profile.js";
import type { Run } from "../../pipelines/run.js";
import { BLOCK_TASKS, blocksPipeline, PARTITION_ROWS } from "../keep-rows.js";

interface Parameters {
  readonly join: HashJoin;
  readonly store: RowStore;
  readonly probeBlocks: readonly PartitionedBlock[];
  readonly buildBlocks: readonly PartitionedBlock[];
}

class PartitionJoiner implements BatchSource<Partition> {
  constructor(
    private readonly parameters: Parameters,
    private readonly thread: Thread,
  ) {}

  *read(partitions: readonly Partition[]): Flow<Batch> {
    const { join, probeBlocks, buildBlocks } = this.parameters;
    for (const partition of partitions) {
      const [probe, build] = [slicesOf(probeBlocks, partition), slicesOf(buildBlocks, partition)];
      if (sizeOfSlices(build).bytes <= sizeOfSlices(probe).bytes) yield* this.join(join, probe, build);
      else yield* this.join(withSidesSwapped(join), build, probe);
    }
  }

  private *join(join: HashJoin, probe: readonly Slice[], build: readonly Slice[]): Flow<Batch> {
    const pieces = this.piecesOf(build);
    if (pieces.length <= 1) return yield* this.joinWhole(join, probe, build);
    const withoutLoneProbeRows = (of: HashJoin): HashJoin => ({
      ...of,
      probe: { ...of.probe, loneRows: undefined },
    });
    if (join.givesPairs || join.build.loneRows)
      for (const piece of pieces) yield* this.joinWhole(withoutLoneProbeRows(join), probe, piece);
    const swapped = withoutLoneProbeRows({ ...withSidesSwapped(join), givesPairs: false });
    if (join.probe.loneRows)
      for (const piece of this.piecesOf(probe)) yield* this.joinWhole(swapped, build, piece);
  }

  private piecesOf(slices: readonly Slice[]): Slice[][] {
    return [...inGroups(slices, rowsThatFit(this.thread.budget, sizeOfSlices(slices)))];
  }

  private *joinWhole(join: HashJoin, probe: readonly Slice[], build: readonly Slice[]): Flow<Batch> {
    const { thread } = this;
    const { query } = thread;
    const { store } = this.parameters;
    const { rows } = sizeOfSlices(build);
    const mark = query.workspace.scratch.mark();
    const builder = new JoinTableBuilder(query, join, rows);
    for (const batch of new BlockReader(thread, store, join.build.fields).batches(build))
      yield isItem(batch) ? builder.add(batch) : batch;
    const reader = new TableReader(query, yield* builder.finish());
    const region: Region = new Set();
    const prober = query.workspace.heap.inRegion(region, () => new Prober(query, join, reader));
    const batches = new BlockReader(thread, store, join.probe.fields).batches(probe);
    yield* flatMapFlow<Batch, Batch>(batches, function* (batch) {
      yield* prober.probe(batch);
      yield;
    });
    if (join.build.loneRows) yield* prober.loneBuildRows(0, rows);
    query.workspace.heap.freeRegion(region);
    reader.free();
    builder.free();
    query.workspace.scratch.release(mark);
  }
}

const JOIN_PARTITIONS = definePart(
  "join partitions",
  (parameters: Parameters, thread): BatchSource<Partition> => new PartitionJoiner(parameters, thread),
);

/** The one pipeline of a join whose build side has been stored, and found too large. That store is closed here. */
export function* partitionedJoin(
  run: Run,
  { id: node, callsUser }: PhysicalPlan,
  join: HashJoin,
  probe: Input,
  stored: { readonly store: RowStore; readonly blocks: readonly Block[] },
): Flow<Pipeline> {
  run.surroundings.profile?.note(node, "in partitions");
  const store = run.openStore(node);
  try {
    const sinkOf = ({ fields, keys }: JoinSide): Part<Sink<PartitionedBlock>> =>
      PARTITION_ROWS(node, { store, fields, keys, seed: 0 });
    const build = blocksPipeline(NO_NODE, stored.store, join.build.fields, stored.blocks);
    const buildBlocks = yield* allItems<PartitionedBlock>(run.stage(build, sinkOf(join.build), BLOCK_TASKS));
    run.closeStore(stored.store);
    const probeBlocks = yield* allItems<PartitionedBlock>(
      run.outputs(probe, sinkOf(join.probe), BLOCK_TASKS),
    );
    yield {
      source: JOIN_PARTITIONS(node, { join, store, probeBlocks, buildBlocks }),
      morsels: partitionsOf([...buildBlocks, ...probeBlocks], run.budget, run.settings.tuning),
      operators: [],
      staysOnCaller: callsUser,
    };
  } finally {
    run.closeStore(store);
  }
}
