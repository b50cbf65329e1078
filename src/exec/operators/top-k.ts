import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/growable.js";
import { storageOf } from "../../kernels/vector.js";
import type { TopK } from "../../plan/nodes.js";
import { selectRows, type Sink } from "../batch.js";
import { KeyTable } from "../keys/key-table.js";
import type { Query } from "../query.js";
import { leadingSortKeys } from "../row-order.js";
import { compile } from "../scalars/compile.js";

/** Past this much state, sorting every row costs no more than filtering them. */
const MOST_HEAP_BYTES = 256 << 20;

/** Passes on every row that may be among its partition's first few by the first sort key, and some that are not. */
export function topKInto(query: Query, { partitionBy, orderBy, count, keepsTies }: TopK, sink: Sink): Sink {
  const { workspace, kernels } = query;
  const stateBytes = 8 * (count + 1);
  if (64 * stateBytes > MOST_HEAP_BYTES) return sink;
  const [{ value }] = orderBy;
  const storage = storageOf(value.type);
  const coarse = storage === Storage.Bytes || storage === Storage.Int128;
  // A tie among keys is a real tie only if the key says all there is. NULL shares its key with the extreme Int64.
  const tiesMatter =
    keepsTies || orderBy.length > 1 || coarse || (storage === Storage.Int64 && value.type.nullable);
  const evaluate = compile(value, query);
  const partitionKeys = partitionBy.map((key) => compile(key, query));
  const partitions = new KeyTable(
    query,
    partitionBy.map(({ type }) => type),
  );
  const heaps = new Growable(workspace, stateBytes);
  return (batch) => {
    const { length } = batch;
    if (partitions.size * stateBytes > MOST_HEAP_BYTES) return sink(batch);
    const groups = partitions.insert(
      partitionKeys.map((key) => key(batch, 0)),
      length,
    );
    if (partitions.size * stateBytes > MOST_HEAP_BYTES) return sink(batch);
    heaps.resize(partitions.size);
    const keys = leadingSortKeys(query, query.comparable(evaluate(batch, 0)), orderBy[0]);
    const rows = workspace.scratch.take(length, 4);
    const kept = kernels.admitTopK(heaps.address, count, groups, keys, tiesMatter, length, rows);
    return kept === 0 || sink(selectRows(query, batch, { rows, count: kept }));
  };
}
