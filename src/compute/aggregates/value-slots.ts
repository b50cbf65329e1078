import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { paddedSize } from "../../kernels/memory/scratch.js";
import { spelledOut } from "../../kernels/vectors/masks.js";
import { sequence, storageOf, type Vector, widthOf } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Query } from "../query.js";

/** One value of any type for each group, or NULL. Kernels write to it directly, then `retain` what they wrote. */
export class ValueSlots {
  readonly values: Growable;
  readonly validity: Growable;
  /** Where the bytes of text and nested values are kept. Replaced values stay until it is full. */
  private pool = { start: 0, end: 0, limit: 0 };

  constructor(
    private readonly query: Query,
    private readonly type: DataType,
  ) {
    this.values = new Growable(query.workspace, widthOf(type));
    this.validity = new Growable(query.workspace, 1);
  }

  /** Makes room for that many groups in all. New ones are NULL. */
  resize(groupCount: number): void {
    this.values.resize(groupCount);
    this.validity.resize(groupCount);
  }

  /** Sets the slot of each row's group to the row's value, NULL or not, in order. */
  assign(source: Vector, groups: Address): void {
    const { kernels, workspace } = this.query;
    const { values, validity, length } = source;
    kernels.scatter({
      width: this.values.width,
      values,
      rows: groups,
      count: length,
      out: this.values.address,
    });
    kernels.scatter({
      width: 1,
      values: spelledOut(workspace, validity, length),
      rows: groups,
      count: length,
      out: this.validity.address,
    });
    this.retain(source, groups);
  }

  /** Copies in the bytes that the slots of `groups` have taken from `source`, whose memory is about to be reused. */
  retain(source: Vector, groups: Address): void {
    if (storageOf(this.type) !== Storage.Bytes) return;
    const { kernels, workspace } = this.query;
    const { pool, values } = this;
    workspace.bytes.fill(0, values.address - values.width, values.address);
    const most = kernels.totalViewLength({ views: source.values, validity: 0, count: source.length });
    if (pool.end + most > pool.limit) this.compact(most);
    else
      pool.end =
        kernels.adoptViews({
          views: values.address,
          slots: groups,
          count: source.length,
          start: pool.start,
          end: pool.end,
        }) >>> 0;
  }

  /** Every group's value. It stands on the slots' own memory. */
  toVector(): Vector {
    return {
      type: this.type,
      length: this.values.length,
      values: this.values.address,
      validity: this.validity.address,
    };
  }

  private compact(headroom: number): void {
    const { kernels, workspace } = this.query;
    const { address, length } = this.values;
    const size =
      2 * (kernels.totalViewLength({ views: address, validity: 0, count: length }) + headroom) + length;
    const start = workspace.heap.allocate(paddedSize(size, 1));
    const end =
      kernels.adoptViews({
        views: address,
        slots: sequence(workspace, length),
        count: length,
        start,
        end: start,
      }) >>> 0;
    workspace.heap.free(this.pool.start);
    this.pool = { start, end, limit: start + size };
  }
}
