// How a query's memory is divided. Half is the threads' kernel memory, a quarter holds rows between pipelines, and a
// quarter the tables of joins. Operators size their work by these figures and spill past them. The figures depend on
// the settings and the machine alone, so the same query is always cut into the same tasks.
import type { Settings } from "../../types/options.js";

/** What one run may use, in bytes. */
export interface Budget {
  /** Whether the figures come from a limit that was set, and not from the size of the machine. */
  readonly isLimited: boolean;
  readonly threads: number;
  /** Each thread's kernel memory. */
  readonly working: number;
  /** All the rows that wait between pipelines. */
  readonly stored: number;
  /** All the tables of joins. */
  readonly tables: number;
}

/** Under a limit, there is a thread for each so many bytes of it. */
const BYTES_PER_THREAD = 24e6;
/** Without one, a query plans on this much of the machine's memory, or of its container's. */
const PART_OF_MACHINE = 0.6;
/** Both leave room to grow by copying within the 4 GiB that WebAssembly addresses. */
const MOST_WORKING_BYTES = 1.5 * 2 ** 30;
const MOST_TABLE_BYTES = 2 ** 31;
/** The machine is short of memory when less than this much of it is free. */
const LEAST_FREE_PART = 0.05;

let machineBytes: number | undefined;

function memoryOfMachine(): number {
  const os = globalThis.process?.getBuiltinModule?.("node:os");
  try {
    return os ? Math.min(os.totalmem(), process.constrainedMemory?.() || Infinity) : Infinity;
  } catch {
    // The runtime may need a permission to say.
    return Infinity;
  }
}

/** Whether the process should take no more memory, whatever its budget. */
export function isMachineShort(): boolean {
  const total = (machineBytes ??= memoryOfMachine());
  return total < Infinity && (process.availableMemory?.() ?? Infinity) < LEAST_FREE_PART * total;
}

/** The budget of a run that could use that many threads. A small run never looks at the machine. */
export function budgetFor({ memoryLimit, tuning }: Settings, mostThreads: number, isSmall: boolean): Budget {
  const limit = Math.min(memoryLimit, tuning.plannedMemory);
  const total = limit < Infinity || isSmall ? limit : PART_OF_MACHINE * (machineBytes ??= memoryOfMachine());
  const threads = Math.max(1, Math.min(mostThreads, Math.floor(memoryLimit / BYTES_PER_THREAD)));
  return {
    isLimited: limit < Infinity,
    threads,
    working: Math.min(total / 2 / threads, MOST_WORKING_BYTES),
    stored: limit < Infinity ? total / 4 : total / 2,
    tables: Math.min(total / 4, MOST_TABLE_BYTES),
  };
}

/** Sorting, grouping or indexing rows takes up to about this many times their size, and this much more for each. */
const WORKING_FACTOR = 3;
const WORKING_BYTES_PER_ROW = 32;

/** Whether a thread can work on all of some rows at once. */
export function fitsThread({ working }: Budget, { rows, bytes }: { rows: number; bytes: number }): boolean {
  return WORKING_FACTOR * bytes + WORKING_BYTES_PER_ROW * rows <= working;
}

/** How many rows like these a thread can work on at once: at least one. */
export function rowsThatFit({ working }: Budget, { rows, bytes }: { rows: number; bytes: number }): number {
  return Math.max(1, Math.floor(working / ((WORKING_FACTOR * bytes) / rows + WORKING_BYTES_PER_ROW)) || 1);
}
