import { type BoundAggregate, constantValue } from "../../../expr/bound.js";
import type { Vector } from "../../../kernels/vectors/vector.js";
import type { Slab } from "./slab.js";

/** One of the six ranking functions, for the rows of a slab. */
export function rankSlab(slab: Slab, { name, args, type }: BoundAggregate): Vector {
  const values =
    type.kind === "double" ? ratios(slab, name) : ranks(slab, name, constantValue<number>(args[0]));
  return { type, length: slab.length, values: slab.rows.query.workspace.copyIn(values), validity: 0 };
}

function ratios({ length, partitions, peers }: Slab, name: string): Float64Array {
  const out = new Float64Array(length);
  const isCumulative = name === "cume_dist";
  for (let row = 0; row < length; row++) {
    const first = partitions.starts[row];
    const size = partitions.ends[row] - first;
    out[row] = isCumulative
      ? (peers.ends[row] - first) / size
      : (peers.starts[row] - first) / (size - 1 || 1);
  }
  return out;
}

function ranks(slab: Slab, name: string, buckets: number = 1): Int32Array {
  const { start, length } = slab;
  const { starts, ends } = slab.partitions;
  const out = new Int32Array(length);
  if (name === "row_number") for (let row = 0; row < length; row++) out[row] = start + row - starts[row] + 1;
  else if (name === "ntile")
    for (let row = 0; row < length; row++)
      out[row] = bucketOf(start + row - starts[row], ends[row] - starts[row], buckets);
  else {
    const ties = slab.peers.starts;
    if (name === "rank") for (let row = 0; row < length; row++) out[row] = ties[row] - starts[row] + 1;
    else
      for (let row = 0, rank = slab.context.denseRank; row < length; row++)
        out[row] = rank = starts[row] === start + row ? 1 : rank + Number(ties[row] === start + row);
  }
  return out;
}

/** The first `size % buckets` buckets have one row more than the others. */
function bucketOf(row: number, size: number, buckets: number): number {
  const least = Math.floor(size / buckets);
  const inLarger = (size % buckets) * (least + 1);
  return 1 + Math.floor(row < inLarger ? row / (least + 1) : (size % buckets) + (row - inLarger) / least);
}
