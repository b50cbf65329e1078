import type { Table } from "../../arrow/chunk.js";
import type { Region } from "../../kernels/memory/heap.js";
import { Scratch } from "../../kernels/memory/scratch.js";
import type { Aggregate } from "../../plan/nodes.js";
import type { Batch } from "../../compute/batch.js";
import { Groups } from "../operators/aggregate.js";
import type { Query } from "../../compute/query.js";

/** The groups of one time window, in kernel memory that is given back when it closes. */
export class OpenWindow {
  private readonly region: Region = new Set();
  /** What compiling the aggregates takes, which must outlast the batch that opened the window. */
  private readonly constants: Scratch;
  private readonly groups: Groups;

  constructor(
    private readonly query: Query,
    plan: Aggregate,
  ) {
    const { workspace } = query;
    this.constants = new Scratch(workspace.heap, 0);
    this.groups = this.owning(() => workspace.within(this.constants, () => new Groups(query, plan, true)));
  }

  /** Adds rows, whose columns must already be in kernel memory. */
  update(batch: Batch): void {
    this.owning(() => this.groups.update(batch));
  }

  /** The window's result. Nothing is left of its state. */
  close(): Table {
    const table = this.owning(() => this.groups.finish());
    this.query.workspace.heap.freeRegion(this.region);
    this.constants.clear();
    return table;
  }

  private owning<T>(work: () => T): T {
    return this.query.workspace.heap.inRegion(this.region, work);
  }
}
