import type { Table } from "../../arrow/chunk.js";
import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import { sequence, storageOf } from "../../kernels/vectors/vector.js";
import type { TopK } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { selectRows } from "../../compute/batch.js";
import type { Task } from "../../compute/task.js";
import type { Input, Sink } from "../feeding.js";
import { KeyTable } from "../../compute/keys/key-table.js";
import type { Query } from "../../compute/query.js";
import { leadingSortKeys } from "../../compute/row-order.js";
import { compile } from "../../compute/scalars/compile.js";
import type { Evaluator } from "../../compute/scalars/evaluator.js";
import { collect } from "../feeding.js";
import { estimateDistinct } from "./aggregate.js";
import { scanTable } from "./scan.js";

/** Past this much state, sorting every row costs no more than filtering them. */
const MOST_HEAP_BYTES = 256 << 20;

/** A first batch of this many rows shows whether most rows will be among their partition's first few. */
const TRIAL_ROWS = 8192;

/** Each partition's first few values of the first sort key, so far. */
class Leaders {
  private readonly stateBytes: number;
  private readonly tiesMatter: boolean;
  private readonly sortKey: Evaluator;
  private readonly partitionKeys: readonly Evaluator[];
  private readonly partitions: KeyTable;
  private readonly heaps: Growable;
  private dropsFew: boolean | undefined;

  constructor(
    private readonly query: Query,
    private readonly plan: TopK,
    private readonly expectedRows: number = 0,
  ) {
    const { partitionBy, orderBy, count, keepsTies } = plan;
    const [{ value }] = orderBy;
    const storage = storageOf(value.type);
    const coarse = storage === Storage.Bytes || storage === Storage.Int128;
    // A tie among keys is a real tie only if the key says all there is. NULL shares its key with the extreme Int64.
    this.tiesMatter =
      keepsTies || orderBy.length > 1 || coarse || (storage === Storage.Int64 && value.type.nullable);
    this.stateBytes = 8 * (count + 1);
    this.sortKey = compile(value, query);
    this.partitionKeys = partitionBy.map((key) => compile(key, query));
    this.partitions = new KeyTable(
      query,
      partitionBy.map(({ type }) => type),
    );
    this.heaps = new Growable(query.workspace, this.isPointless ? 8 : this.stateBytes);
  }

  /** Passes on the rows that are among the leaders when they come. With `isSettled`, no row becomes one. */
  into(sink: Sink, isSettled: boolean = false): Sink {
    const { query, plan, heaps, partitions } = this;
    const { workspace, kernels } = query;
    return (batch) => {
      const { length } = batch;
      if (this.isPointless) return sink(batch);
      const groups = partitions.insert(
        this.partitionKeys.map((key) => key(batch, 0)),
        length,
      );
      const leaders = plan.count * estimateDistinct(length, partitions.size);
      if (length >= TRIAL_ROWS && this.expectedRows > 0) this.dropsFew ??= 4 * leaders > this.expectedRows;
      if (this.isPointless) return sink(batch);
      heaps.resize(partitions.size);
      const keys = leadingSortKeys(query, query.comparable(this.sortKey(batch, 0)), plan.orderBy[0]);
      const rows = isSettled ? sequence(workspace, length) : workspace.scratch.take(length, 4);
      const admitted = isSettled
        ? length
        : kernels.admitTopK(heaps.address, plan.count, groups, keys, this.tiesMatter, length, rows);
      // A row that was admitted may have been beaten later in the same batch, as all are when keys come in reverse.
      const count = kernels.keepUnbeaten(heaps.address, plan.count, groups, keys, admitted, rows);
      return count === 0 || sink(selectRows(query, batch, { rows, count }));
    };
  }

  /** Whether filtering has been given up. */
  get isPointless(): boolean {
    return this.dropsFew || Math.max(64, this.partitions.size) * this.stateBytes > MOST_HEAP_BYTES;
  }
}

/** Passes on every row that may be among its partition's first few by the first sort key, and some that are not. */
export function topKInto(query: Query, plan: TopK, sink: Sink): Sink {
  return new Leaders(query, plan).into(sink);
}

/** Runs a `TopK` node. Rows that later ones beat are dropped in a second pass. */
export function* topK(query: Query, input: Input, plan: TopK): Task<Table> {
  const [leaders, fields] = [new Leaders(query, plan, input.expectedRows), fieldsOf(plan)];
  const admitted = yield* collect(query, (sink) => input.feed(leaders.into(sink)), fields);
  if (leaders.isPointless) return admitted;
  return yield* collect(
    query,
    function* (sink) {
      yield* scanTable(query, admitted, fields, leaders.into(sink, true));
    },
    fields,
  );
}
