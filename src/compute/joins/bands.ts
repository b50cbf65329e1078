// A range join need not compare every pair. Its condition bounds some of the build side by some of the probe side:
//
//     low(build) <= upper(probe)   AND   high(build) >= lower(probe)
//
// The rows of each key are sorted by `low`, so the first part holds up to some position. Beside each row stands the
// greatest `high` so far, so the second part fails before some position. Two binary searches find both. With
// `x BETWEEN a AND b` and `x` on the build side, `low` and `high` are both `x`, and the rows in between are the matches.
//
// The searches go by 64-bit keys under which different values may tie, so they only ever keep too many rows, and the
// whole condition is still tested on those. For the same reason a bound that raises an error is simply not used.
import type { Bound } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { isOutOfMemory } from "../../kernels/memory/workspace.js";
import { INT } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Batch } from "../batch.js";
import type { KeptRows } from "../kept-rows.js";
import type { Query } from "../query.js";
import { type Direction, leadingSortKeys, RowOrder } from "../row-order.js";
import { compile } from "../scalars/compile.js";
import type { Evaluator } from "../scalars/evaluator.js";
import type { TableAccess } from "./table-access.js";

/** One comparison between the sides. */
export interface Comparison {
  readonly build: Bound;
  readonly probe: Bound;
}

/** What a join's condition implies. It has at least one of the two. */
export interface Band {
  /** `build <= probe` */
  readonly low: Comparison | undefined;
  /** `build >= probe` */
  readonly high: Comparison | undefined;
}

/** A UInt64 for each position of a table's `members`, never falling within one key's. 0 where a band has no such part. */
export interface BandKeys {
  readonly lows: Address;
  readonly highs: Address;
}

/** A NULL matches nothing, so it gets the key that keeps the fewest rows. */
const [NULLS_LAST, NULLS_FIRST] = [false, true].map((nullsFirst) => ({ descending: false, nullsFirst }));

function unlessFailing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SheafError && !isOutOfMemory(error)) return undefined;
    throw error;
  }
}

/** Sorts each key's `members` for a band, and writes its keys into arrays that `allocate` gives. */
export function sortForBand(
  query: Query,
  rows: KeptRows,
  band: Band,
  { ids, members }: { readonly ids: Address; readonly members: Address },
  allocate: () => Address,
): BandKeys | undefined {
  const { workspace, kernels } = query;
  const { length } = rows;
  const keysOf = (limit: Comparison | undefined, direction: Direction): Address =>
    limit ? leadingSortKeys(query, query.comparable(rows.column(limit.build).all()), direction) : 0;
  const keys = unlessFailing(() => [keysOf(band.low, NULLS_LAST), keysOf(band.high, NULLS_FIRST)]);
  if (!keys) return undefined;
  const order = new RowOrder(query, length).thenBy(() => ({ type: INT, length, values: ids, validity: 0 }));
  const firsts = workspace.scratch.take(length, 1);
  workspace.move(order.starts, length, firsts);
  order.thenByKeys(keys[0] || keys[1]);
  workspace.move(order.rows, 4 * length, members);
  const [lows, highs] = keys.map((byRow) => {
    const byPosition = byRow && allocate();
    if (byRow) kernels.gather({ width: 8, values: byRow, rows: members, count: length, out: byPosition });
    return byPosition;
  });
  if (highs) kernels.runningGreatest({ firsts, count: length, keys: highs });
  return { lows, highs };
}

/** Narrows each probing row's span of positions to those that its bounds allow. */
export class BandSearch {
  private readonly bounds: readonly (Evaluator | undefined)[];

  constructor(
    private readonly query: Query,
    band: Band,
    private readonly keys: BandKeys,
    private readonly access: TableAccess,
  ) {
    this.bounds = [band.low, band.high].map((limit) => limit && compile(limit.probe, query));
  }

  /** `starts` and `ends` are Int32s for the rows of the batch, and are changed in place. */
  narrow(batch: Batch, starts: Address, ends: Address): void {
    const { query, access, keys } = this;
    const [upper, lower] = this.bounds.map((evaluate, i) =>
      unlessFailing(
        () =>
          evaluate &&
          leadingSortKeys(query, query.comparable(evaluate(batch, 0)), i === 0 ? NULLS_FIRST : NULLS_LAST),
      ),
    );
    if (upper) access.search(keys.lows, { targets: upper, starts, ends, movesEnds: true }, batch.length);
    if (lower) access.search(keys.highs, { targets: lower, starts, ends, movesEnds: false }, batch.length);
  }
}
