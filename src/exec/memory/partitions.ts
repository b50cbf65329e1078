// Rows by the leading bits of their keys' hash. Each block has its rows sorted into 256 buckets, and says where each
// starts. A partition is some neighbouring buckets, so its size is chosen afterwards, when all the rows are known:
//
//     block 0   | 0 | 1 |  2  | 3 | …
//     block 1   | 0 |  1  | 2 |3| …         partition [1, 3) is one slice of each block
//
// Rows keep their order within a bucket, and blocks keep theirs, so the rows of one key are read as they came.
import { type Batch, selectRows } from "../../compute/batch.js";
import { KeptRows } from "../../compute/kept-rows.js";
import { RowHasher } from "../../compute/keys/row-hasher.js";
import type { Field } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import type { Tuning } from "../../types/options.js";
import { type Block, type Slice, writeBlock } from "./blocks.js";
import { type Budget, fitsThread } from "./budget.js";
import type { RowStore } from "./row-store.js";
import type { Thread } from "./thread.js";

const BUCKET_BITS = 8;
const BUCKETS = 1 << BUCKET_BITS;

/** A block has up to this many morsels' rows: enough that its slices are not tiny, and few enough to stay in cache. */
export const MORSELS_PER_BLOCK = 2;
/** A partition has up to this many, unless one bucket has more. It is then one batch, whose hash table never grows. */
const MORSELS_PER_PARTITION = 1;

/** Far from the seeds of a join's keys, whose index must not see only a part of the hashes. */
const PARTITION_SEED = 128;

/** A block whose rows are in buckets. */
export interface PartitionedBlock extends Block {
  /** Bucket `b` has the rows from `starts[b]` up to `starts[b + 1]`. */
  readonly starts: Int32Array;
}

/** The buckets from `from` up to `to`. */
export interface Partition {
  readonly from: number;
  readonly to: number;
  readonly rows: number;
  readonly bytes: number;
}

/** What rows are partitioned by. */
export interface Partitioning {
  readonly store: RowStore;
  readonly fields: readonly Field[];
  /** They are among the `fields`. */
  readonly keys: readonly Field[];
  /** A partition is cut again under the next seed. */
  readonly seed: number;
}

/** Holds batches back until they make a block. */
export class BlockBuffer {
  private kept: KeptRows | undefined;

  /** `write` takes the rows of each block. */
  constructor(
    private readonly thread: Thread,
    private readonly fields: readonly Field[],
    private readonly write: (rows: Batch) => void,
  ) {}

  add(batch: Batch): void {
    const { query, budget } = this.thread;
    const mostRows = MORSELS_PER_BLOCK * query.settings.tuning.morselRows;
    if (!this.kept && batch.length >= mostRows) return this.write(batch);
    const kept = (this.kept ??= new KeptRows(
      query,
      this.fields,
      budget.isLimited ? 0 : Math.min(mostRows, 4 * batch.length),
    ));
    kept.append(batch);
    // The next batch must fit too.
    const growth = 1 + batch.length / kept.length;
    const next = { rows: growth * kept.length, bytes: growth * kept.bytes };
    if (kept.length >= mostRows || !fitsThread(budget, next)) this.flush();
  }

  /** Hands the rows that are held to `take`, or writes them. */
  flush(take: (rows: Batch) => void = this.write): void {
    const { kept } = this;
    if (!kept) return;
    this.kept = undefined;
    this.thread.query.workspace.scratch.scoped(() => take(kept.all()));
    kept.free();
  }
}

/** Sorts batches into buckets, and stores each as a block. */
export class Partitioner {
  private readonly hasher: RowHasher;

  constructor(
    private readonly thread: Thread,
    private readonly partitioning: Partitioning,
  ) {
    this.hasher = new RowHasher(thread.query, PARTITION_SEED + partitioning.seed);
  }

  /** The block, and in scratch memory the Int32 row of the batch that each of its rows was. */
  write(batch: Batch): { block: PartitionedBlock; order: Address } {
    const { thread } = this;
    const { workspace, kernels } = thread.query;
    const { store, fields, keys } = this.partitioning;
    const { length } = batch;
    const [order, offsets] = [workspace.scratch.take(length, 4), workspace.scratch.take(BUCKETS + 1, 4)];
    const starts = workspace.scratch.scoped(() => {
      const buckets = workspace.scratch.take(length, 4);
      const vectors = keys.map((key) => batch.vector(key));
      kernels.leadingHashBits({
        hashes: this.hasher.hash(vectors, length),
        bits: BUCKET_BITS,
        count: length,
        out: buckets,
      });
      kernels.groupOffsets({ owners: buckets, count: length, groupCount: BUCKETS, offsets });
      const copy = storeInt32s(workspace, offsets, BUCKETS + 1);
      kernels.bucketRows({ ids: buckets, count: length, cursors: offsets, members: order });
      return copy;
    });
    const sorted = selectRows(thread.query, batch, { rows: order, count: length });
    return { block: { ...writeBlock(thread, store, sorted, fields), starts }, order };
  }

  /** Gives the memory back. */
  free(): void {
    this.hasher.free();
  }
}

/** Partitions that cover some blocks. Each fits a thread, unless one bucket does not. None is empty. */
export function partitionsOf(
  blocks: readonly PartitionedBlock[],
  budget: Budget,
  { morselRows }: Pick<Tuning, "morselRows">,
): Partition[] {
  const [rows, bytes] = [new Float64Array(BUCKETS), new Float64Array(BUCKETS)];
  for (const { starts, length, bytes: size } of blocks) {
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      rows[bucket] += starts[bucket + 1] - starts[bucket];
      bytes[bucket] += ((starts[bucket + 1] - starts[bucket]) * size) / length;
    }
  }
  const even = rows.reduce((total, count) => total + count) / (2 * budget.threads);
  const mostRows = Math.max(morselRows / 2, Math.min(even, MORSELS_PER_PARTITION * morselRows));
  const partitions: Partition[] = [];
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    if (rows[bucket] === 0) continue;
    const own = { from: bucket, to: bucket + 1, rows: rows[bucket], bytes: bytes[bucket] };
    const last = partitions.at(-1);
    const joined = last && {
      ...own,
      from: last.from,
      rows: last.rows + own.rows,
      bytes: last.bytes + own.bytes,
    };
    if (joined && joined.rows <= mostRows && fitsThread(budget, joined))
      partitions[partitions.length - 1] = joined;
    else partitions.push(own);
  }
  return partitions;
}

/** A partition's rows in each of some blocks that has any. */
export function slicesOf<Of extends PartitionedBlock>(
  blocks: readonly Of[],
  { from, to }: Partition,
): Slice<Of>[] {
  return blocks
    .map((block) => ({ block, start: block.starts[from], end: block.starts[to] }))
    .filter(({ start, end }) => start < end);
}

/** Whether some partition is so large that one step of finishing it may take long. */
export function hasLargePartition(
  partitions: readonly Pick<Partition, "rows">[],
  { morselRows }: Pick<Tuning, "morselRows">,
): boolean {
  return partitions.some(({ rows }) => rows > 2 * MORSELS_PER_BLOCK * morselRows);
}
