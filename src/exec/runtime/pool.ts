// Workers are started when a query first wants them, kept for the next query, and stopped once they are idle.
// Each way of starting them has a pool: Sheaf's own, and each function that is given as the option `worker`.
import { type Settings, START_WORKER, type StartWorker } from "../../types/options.js";
import { availableCores } from "./cores.js";
import { hasOwnScript, startOwnWorker, WorkerHandle } from "./workers.js";

/** Unless it is told otherwise, a query uses at most this many cores. */
const USUAL_MOST_THREADS = 16;
const MOST_THREADS = 256;

/** Workers that have had nothing to do for this long are stopped. */
const IDLE_MS = 10_000;

interface Pool {
  /** By seat, less one. A worker that ends leaves its seat to a new one. */
  readonly workers: WorkerHandle[];
  loans: number;
  idleTimer?: ReturnType<typeof setTimeout>;
}

/** Workers that are lent to one stage. They may still be starting, or be busy with another. */
export interface Loan {
  readonly workers: readonly { readonly worker: WorkerHandle; readonly seat: number }[];
  end(): void;
}

/** By the function's source text, since an arrow in a loop is a new function each time and must not start new workers. */
const pools = new Map<string, Pool>();
/** Why a function's workers do not run. It is not called again. */
const faults = new WeakMap<StartWorker, string>();
let foundOwnScript: boolean | undefined;

/** Why a frame with these settings cannot have workers, or undefined if it can. */
export function whyNoWorkers(settings: Settings): string | undefined {
  const start = settings[START_WORKER];
  if (!start && !(foundOwnScript ??= hasOwnScript()))
    return "in a bundle or a page they need the option 'worker'";
  if (typeof SharedArrayBuffer === "undefined") return "the page is not cross-origin isolated";
  return faults.get(start ?? startOwnWorker);
}

/** How many threads a query may divide its work for. */
export function threadsFor(settings: Settings): number {
  const { threads, tuning } = settings;
  // A test that waits for workers must fail without them, and not pass on one thread.
  if (threads === 1 || (!tuning.waitsForWorkers && whyNoWorkers(settings))) return 1;
  return threads < Infinity
    ? Math.min(threads, MOST_THREADS)
    : Math.min(availableCores(), USUAL_MOST_THREADS);
}

/** Up to that many workers. The loan must be ended. */
export function borrowWorkers(count: number, start: StartWorker = startOwnWorker): Loan {
  const key = String(start);
  const pool = pools.get(key) ?? { workers: [], loans: 0 };
  pools.set(key, pool);
  pool.loans++;
  clearTimeout(pool.idleTimer);
  const end = (): void => {
    if (--pool.loans > 0) return;
    pool.idleTimer = setTimeout(() => {
      pools.delete(key);
      for (const worker of pool.workers) worker.stop();
    }, IDLE_MS);
    pool.idleTimer.unref?.();
  };
  try {
    fillSeats(pool, count, start);
  } catch (error) {
    // The program's own function is its to mend. If Sheaf's fails, the system forbids threads or has no more.
    if (start !== startOwnWorker) {
      end();
      throw error;
    }
    faults.set(start, String((error as Error).cause ?? error));
  }
  const seated = pool.workers.slice(0, count).map((worker, index) => ({ worker, seat: index + 1 }));
  return { workers: seated.filter(({ worker }) => !worker.hasEnded), end };
}

/** Starts Sheaf's own workers, which will soon be wanted. */
export function wakeWorkers(count: number): void {
  borrowWorkers(count).end();
}

function fillSeats({ workers }: Pool, count: number, start: StartWorker): void {
  for (let index = 0; index < count && !faults.has(start); index++)
    if (!workers[index] || workers[index].hasEnded)
      workers[index] = new WorkerHandle(start, (reason) => faults.set(start, `one failed: ${reason}`));
}
