import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { rowsWithId } from "../../kernels/vectors/masks.js";
import { type AnyVector, gather, newVector, storageOf, type Vector } from "../../kernels/vectors/vector.js";
import { type DataType, DOUBLE } from "../../types/data-type.js";
import type { Query } from "../query.js";
import type { Accumulator } from "./accumulator.js";
import { listsAsColumn, listsOfColumn } from "./state-lists.js";

/** Keeps every Int32, Int64 or Float64 value. All the percentiles of one input select from the one copy. */
export class OrderStatistics implements Accumulator {
  static readonly keepsRows: boolean = true;
  ordinals: Growable;
  protected readonly owners: Growable;
  protected readonly storage: Storage;
  protected groupCount = 0;
  /** Where each group starts, once the ordinals are in buckets. */
  private offsets: Growable | undefined;

  constructor(
    protected readonly query: Query,
    [type]: readonly DataType[],
  ) {
    this.storage = storageOf(type);
    this.ordinals = new Growable(query.workspace, 8);
    this.owners = new Growable(query.workspace, 4);
  }

  resize(groupCount: number): void {
    this.groupCount = groupCount;
  }

  expectRows(rows: number): void {
    for (const log of [this.ordinals, this.owners]) log.reserve(rows);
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

  /** A list of each group's values. Nothing can be added afterwards. */
  toColumn(): Vector {
    const offsets = this.bucket();
    return listsAsColumn(this.query, { items: this.ordinals.address, offsets }, 8, this.groupCount);
  }

  /** Adds the values of such lists to the Int32 groups that they go `into`. */
  addColumn(column: AnyVector, into: Address): void {
    const { items, owners, count } = listsOfColumn(this.query, column, 8, into);
    this.log(Storage.Int64, items, owners, count);
  }

  /** `percentile_cont` of each group. */
  continuous(fraction: number, descending: boolean): Vector {
    const { workspace, kernels } = this.query;
    const { groupCount } = this;
    const offsets = this.bucket();
    const result = newVector(workspace, DOUBLE, groupCount, workspace.scratch.take(groupCount, 1));
    kernels.selectContinuous({
      storage: this.storage,
      ordinals: this.ordinals.address,
      offsets,
      brackets: this.leftOut,
      groupCount,
      fraction,
      descending,
      out: result.values,
      validity: result.validity,
    });
    return result;
  }

  /** `percentile_disc` of each group. */
  discrete(type: DataType, fraction: number, descending: boolean): Vector {
    const { workspace, kernels } = this.query;
    const { groupCount } = this;
    const offsets = this.bucket();
    const positions = workspace.scratch.take(groupCount, 4);
    kernels.discretePositions({
      offsets,
      brackets: this.leftOut,
      groupCount,
      fraction,
      descending,
      out: positions,
    });
    const result = newVector(workspace, type, groupCount, rowsWithId(workspace, positions, groupCount));
    kernels.selectDiscrete({
      storage: this.storage,
      ordinals: this.ordinals.address,
      offsets,
      positions,
      groupCount,
      out: result.values,
    });
    return result;
  }

  /** Gives the memory back. */
  free(): void {
    for (const array of [this.ordinals, this.offsets ?? this.owners]) array.free();
  }

  /** The brackets that count the values which were not kept, or 0. */
  protected get leftOut(): Address {
    return 0;
  }

  protected log(storage: Storage, values: Address, groups: Address, length: number): void {
    const { ordinals, owners } = this;
    ordinals.reserve(ordinals.length + length);
    owners.reserve(owners.length + length);
    ordinals.length = owners.length += this.query.kernels.logOrdinals({
      storage,
      values,
      groups,
      count: length,
      ordinals: ordinals.end,
      owners: owners.end,
    });
  }

  /** Arranges `ordinals` by group, and returns the groups' offsets. Nothing can be added afterwards. */
  bucket(): Address {
    if (this.offsets) return this.offsets.address;
    const { workspace, kernels } = this.query;
    const { ordinals, owners, groupCount } = this;
    const offsets = (this.offsets = new Growable(workspace, 4));
    offsets.reserve(groupCount + 1);
    kernels.groupOffsets({
      owners: owners.address,
      count: owners.length,
      groupCount,
      offsets: offsets.address,
    });
    if (groupCount > 1) {
      this.ordinals = new Growable(workspace, 8);
      this.ordinals.reserve(owners.length);
      const cursors = workspace.scratch.take(groupCount, 4);
      workspace.bytes.copyWithin(cursors, offsets.address, offsets.address + 4 * groupCount);
      kernels.bucketOrdinals({
        ordinals: ordinals.address,
        owners: owners.address,
        count: owners.length,
        cursors,
        out: this.ordinals.address,
      });
      this.ordinals.length = owners.length;
      ordinals.free();
    }
    owners.free();
    return offsets.address;
  }
}
