// The kernel memory that holds a run's join tables. With several threads it is a shared memory: the calling thread
// alone allocates in it, and each thread reads it through its own instance of the kernels.
import type { JoinTable } from "../../compute/joins/join-table.js";
import { CORNER_BYTES, TableAccess, type TableMemory } from "../../compute/joins/table-access.js";
import { Query } from "../../compute/query.js";
import { compiledKernels, compiledSharedKernels, instantiateKernels } from "../../kernels/compile.js";
import type { Kernels } from "../../kernels/generated/module.js";
import type { Address } from "../../kernels/memory/heap.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import type { Settings } from "../../types/options.js";
import type { Budget } from "./budget.js";
import type { Thread } from "./thread.js";

/** How a thread finds the tables. It is plain data, but only a shared memory can go in a message. */
export interface TableSpaceHandle {
  readonly id: number;
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
  /** Seat `s` has the corner at `corners + s * CORNER_BYTES`. */
  readonly corners: Address;
}

/** A table, and where it is. */
export interface BuiltTable {
  readonly table: JoinTable;
  readonly space: TableSpaceHandle;
}

/** What names each memory on every thread. */
const ids = new WeakMap<Workspace, number>();
/** The calling thread's memories that are in use, and the one that this thread last visited as a worker. */
const own = new Map<number, Workspace>();
let visited: { id: number; kernels: Kernels } | undefined;

/** The calling thread's side. The memory is taken when the first table needs it. */
export class TableSpace {
  /** The tables that are in use, by the node of their join. */
  readonly built = new Map<number, BuiltTable>();
  /** How many bytes the tables that are in use take. */
  usedBytes = 0;
  /** False once a worker may be left over from a stage. Nothing that it could touch is used again after that. */
  isQuiet = true;
  private opened: { query: Query; handle: TableSpaceHandle } | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly budget: Budget,
  ) {}

  open(): { query: Query; handle: TableSpaceHandle } {
    if (this.opened) return this.opened;
    const { settings, budget } = this;
    const isShared = budget.threads > 1;
    const cornerBytes = budget.threads * CORNER_BYTES;
    const workspace = Workspace.acquire(settings.memoryLimit + cornerBytes, isShared);
    if (!ids.has(workspace)) ids.set(workspace, Math.random());
    const handle = {
      id: ids.get(workspace)!,
      memory: workspace.memory,
      module: isShared ? compiledSharedKernels() : compiledKernels(),
      corners: workspace.heap.allocate(cornerBytes),
    };
    own.set(handle.id, workspace);
    return (this.opened = { query: new Query(settings, workspace), handle });
  }

  close(): void {
    if (!this.opened) return;
    own.delete(this.opened.handle.id);
    if (this.isQuiet) this.opened.query.workspace.release();
  }
}

/** The tables' memory, as the thread at a seat sees it. */
export function tableMemoryOf({ id, memory, module }: TableSpaceHandle, seat: number): TableMemory {
  if (seat === 0) return own.get(id)!;
  if (visited?.id !== id) visited = { id, kernels: instantiateKernels(module, memory) };
  return { kernels: visited.kernels, bytes: new Uint8Array(memory.buffer) };
}

/** A thread's way to the tables. */
export function accessTo(space: TableSpaceHandle, { query, seat }: Thread): TableAccess {
  return new TableAccess(query, tableMemoryOf(space, seat), space.corners + seat * CORNER_BYTES);
}
