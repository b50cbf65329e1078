// A slab is a stretch of sorted rows whose results one thread computes alone. What it needs of the other slabs comes
// from a first pass, which outlines each of them. With slabs of three rows, and `|` where a run of ties starts:
//
//     position   0  1  2    3  4  5    6  7  8
//     key       |a  a |b    b  b  b    b |c  c
//     outline    0 … 2      none       7 … 7        the first and the last run that start in the slab
//     around     0, 7       2, 7       2, 9         where the run before it starts, and the next after it
//
// So slab 1 knows, from its own rows and two numbers, that they all have rank 3.
import type { Field } from "../../../expr/bound.js";
import { type LongRows, runStarts, slabBounds } from "../../long-rows.js";

/** What the rows are sorted by. */
export interface WindowKeys {
  readonly partitionBy: readonly Field[];
  readonly orderBy: readonly Field[];
}

/** The numbers of an outline. A position is -1 if nothing starts in the slab. */
export const OUTLINE = ["firstPartition", "lastPartition", "firstPeers", "lastPeers", "peerRuns"] as const;

/** A slab's outline. `peerRuns` counts the runs of ties that start in it and belong to its last partition. */
export type Outline = Record<(typeof OUTLINE)[number], number>;

/** The last position before a slab at which a run starts, and the first after it. */
type Around = readonly [before: number, after: number];

/** What the other slabs mean for one. It is plain data. */
export interface SlabContext {
  readonly index: number;
  readonly partitions: Around;
  readonly peers: Around;
  /** The dense rank of the row before the slab. */
  readonly denseRank: number;
}

/** For each row of a slab, the positions at which its run starts and ends. */
export interface Runs {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

interface Marks {
  readonly partitions: Uint8Array;
  readonly peers: Uint8Array;
}

function marksOf(rows: LongRows, index: number, { partitionBy, orderBy }: WindowKeys): Marks {
  const [start, end] = slabBounds(rows, index);
  const [partitions, peers] = [partitionBy, orderBy].map((keys) => runStarts(rows, start, end, keys));
  for (let row = partitions.indexOf(1); row >= 0; row = partitions.indexOf(1, row + 1)) peers[row] = 1;
  return { partitions, peers };
}

/** The outline of one slab. */
export function outlineOf(rows: LongRows, index: number, keys: WindowKeys): Outline {
  const { partitions, peers } = marksOf(rows, index, keys);
  const position = (row: number): number => (row < 0 ? -1 : index * rows.slabRows + row);
  const lastPartition = partitions.lastIndexOf(1);
  let peerRuns = 0;
  for (let row = Math.max(0, lastPartition); row < peers.length; row++) peerRuns += peers[row];
  return {
    firstPartition: position(partitions.indexOf(1)),
    lastPartition: position(lastPartition),
    firstPeers: position(peers.indexOf(1)),
    lastPeers: position(peers.lastIndexOf(1)),
    peerRuns,
  };
}

/** Each slab's context, from all their outlines and the number of rows. */
export function contextsOf(outlines: readonly Outline[], length: number): SlabContext[] {
  const around = (first: keyof Outline, last: keyof Outline): Around[] => {
    const found = outlines.map((): [number, number] => [0, length]);
    for (let i = 1; i < found.length; i++) found[i][0] = Math.max(found[i - 1][0], outlines[i - 1][last]);
    for (let i = found.length - 2; i >= 0; i--)
      found[i][1] = outlines[i + 1][first] < 0 ? found[i + 1][1] : outlines[i + 1][first];
    return found;
  };
  const [partitions, peers] = [around("firstPartition", "lastPartition"), around("firstPeers", "lastPeers")];
  let denseRank = 0;
  return outlines.map(({ lastPartition, peerRuns }, index) => {
    const context = { index, partitions: partitions[index], peers: peers[index], denseRank };
    denseRank = peerRuns + (lastPartition < 0 ? denseRank : 0);
    return context;
  });
}

/** The partitions that have rows in more than one slab, in order. */
export function spanningPartitions(outlines: readonly Outline[], length: number, slabRows: number): Around[] {
  const found: Around[] = [];
  for (const { index, partitions } of contextsOf(outlines, length)) {
    const { firstPartition } = outlines[index];
    if (firstPartition !== index * slabRows && found.at(-1)?.[0] !== partitions[0])
      found.push([partitions[0], firstPartition < 0 ? partitions[1] : firstPartition]);
  }
  return found;
}

/** A slab whose results are being computed. */
export class Slab {
  readonly start: number;
  readonly length: number;
  private readonly marks: Marks;
  private readonly runs: { partitions?: Runs; peers?: Runs } = {};

  constructor(
    readonly rows: LongRows,
    readonly context: SlabContext,
    keys: WindowKeys,
  ) {
    this.start = context.index * rows.slabRows;
    this.marks = marksOf(rows, context.index, keys);
    this.length = this.marks.peers.length;
  }

  /** Each row's partition. */
  get partitions(): Runs {
    return (this.runs.partitions ??= this.spread(this.marks.partitions, this.context.partitions));
  }

  /** Each row's run of ties. */
  get peers(): Runs {
    return (this.runs.peers ??= this.spread(this.marks.peers, this.context.peers));
  }

  private spread(marks: Uint8Array, [before, after]: Around): Runs {
    const { start, length } = this;
    const [starts, ends] = [new Int32Array(length), new Int32Array(length)];
    for (let row = 0, edge = before; row < length; row++)
      starts[row] = edge = marks[row] ? start + row : edge;
    for (let row = length - 1, edge = after; row >= 0; row--) {
      ends[row] = edge;
      if (marks[row]) edge = start + row;
    }
    return { starts, ends };
  }
}
