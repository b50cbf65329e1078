import { takeRows } from "../../arrow/take.js";
import { type Bound, castTo } from "../../expr/bound.js";
import type { LiteralNode } from "../../expr/nodes.js";
import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/growable.js";
import type { Address } from "../../kernels/heap.js";
import { onlyIds, rowsWithId } from "../../kernels/masks.js";
import { storeInt32s } from "../../kernels/store.js";
import { type AnyVector, gather, newVector, storageOf, type Vector } from "../../kernels/vector.js";
import { type DataType, DOUBLE } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { ASCENDING } from "../row-order.js";
import type { Accumulator, AggregateImplementation, AggregateSite } from "./accumulator.js";
import { RowLog } from "./row-log.js";

/** Keeps every Int32, Int64 or Float64 value. All the percentiles of one input select from the one copy. */
export class OrderStatistics implements Accumulator {
  private ordinals: Growable;
  private readonly owners: Growable;
  private readonly storage: Storage;
  private groupCount = 0;
  /** Where each group starts, once the ordinals are in buckets. */
  private offsets: Growable | undefined;

  constructor(
    private readonly query: Query,
    [type]: readonly DataType[],
  ) {
    this.storage = storageOf(type);
    this.ordinals = new Growable(query.workspace, 8);
    this.owners = new Growable(query.workspace, 4);
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    this.log(this.storage, this.query.flat(input).values, groups, length);
  }

  merge(source: this, into: Address): void {
    const { address, length } = source.owners;
    this.log(
      Storage.Int64,
      source.ordinals.address,
      gather(this.query.workspace, 4, into, address, length),
      length,
    );
  }

  /** `percentile_cont` of each group. */
  continuous(fraction: number, descending: boolean): Vector {
    const { workspace, kernels } = this.query;
    const { groupCount } = this;
    const offsets = this.bucket();
    const result = newVector(workspace, DOUBLE, groupCount, workspace.scratch.take(groupCount, 1));
    kernels.selectContinuous(
      this.storage,
      this.ordinals.address,
      offsets,
      groupCount,
      fraction,
      descending,
      result.values,
      result.validity,
    );
    return result;
  }

  /** `percentile_disc` of each group. */
  discrete(type: DataType, fraction: number, descending: boolean): Vector {
    const { workspace, kernels } = this.query;
    const { groupCount } = this;
    const offsets = this.bucket();
    const positions = workspace.scratch.take(groupCount, 4);
    kernels.discretePositions(offsets, groupCount, fraction, descending, positions);
    const result = newVector(workspace, type, groupCount, rowsWithId(workspace, positions, groupCount));
    kernels.selectDiscrete(
      this.storage,
      this.ordinals.address,
      offsets,
      positions,
      groupCount,
      result.values,
    );
    return result;
  }

  private log(storage: Storage, values: Address, groups: Address, length: number): void {
    const { ordinals, owners } = this;
    ordinals.reserve(ordinals.length + length);
    owners.reserve(owners.length + length);
    ordinals.length = owners.length += this.query.kernels.logOrdinals(
      storage,
      values,
      groups,
      length,
      ordinals.end,
      owners.end,
    );
  }

  private bucket(): Address {
    if (this.offsets) return this.offsets.address;
    const { workspace, kernels } = this.query;
    const { ordinals, owners, groupCount } = this;
    const offsets = (this.offsets = new Growable(workspace, 4));
    offsets.reserve(groupCount + 1);
    kernels.groupOffsets(owners.address, owners.length, groupCount, offsets.address);
    if (groupCount > 1) {
      this.ordinals = new Growable(workspace, 8);
      this.ordinals.reserve(owners.length);
      const cursors = workspace.scratch.take(groupCount, 4);
      workspace.bytes.copyWithin(cursors, offsets.address, offsets.address + 4 * groupCount);
      kernels.bucketOrdinals(ordinals.address, owners.address, owners.length, cursors, this.ordinals.address);
      ordinals.free();
    }
    owners.free();
    return offsets.address;
  }
}

function hasOrdinals({ type }: Bound): boolean {
  return [Storage.Int32, Storage.Int64, Storage.Float64].includes(storageOf(type));
}

function fractionOf({ call }: AggregateSite): number {
  return (call.args[0] as LiteralNode).value as number;
}

function continuous(
  { use }: AggregateSite,
  value: Bound,
  fraction: number,
  descending: boolean,
): () => Vector {
  const values = use(OrderStatistics, [hasOrdinals(value) ? value : castTo(value, DOUBLE)]);
  return () => values.continuous(fraction, descending);
}

const discrete: AggregateImplementation = (site) => {
  const { query, call, use } = site;
  const [{ value, descending }] = call.orderBy;
  if (hasOrdinals(value)) {
    const values = use(OrderStatistics, [value]);
    return () => values.discrete(call.type, fractionOf(site), descending);
  }
  const log = use(RowLog, [value]);
  return () => {
    const { workspace, kernels } = query;
    const { groupCount, columns, order, offsets } = log.arrange([{ ...ASCENDING, input: 0 }]);
    const positions = workspace.scratch.take(groupCount, 4);
    kernels.discretePositions(offsets, groupCount, fractionOf(site), descending, positions);
    const rows = gather(workspace, 4, order.rows, positions, groupCount);
    const picked = onlyIds(workspace, rows, rowsWithId(workspace, positions, groupCount), groupCount);
    return takeRows(call.type, columns[0], storeInt32s(workspace, picked, groupCount));
  };
};

/** The exact percentiles. */
export const percentiles: Record<string, AggregateImplementation> = {
  median: (site) => continuous(site, site.call.args[0], 0.5, false),
  percentile_cont: (site) =>
    continuous(site, site.call.orderBy[0].value, fractionOf(site), site.call.orderBy[0].descending),
  percentile_disc: discrete,
};
