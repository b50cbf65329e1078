import type { Worker } from "node:worker_threads";
import { compiledKernels } from "../../kernels/compile.js";
import type { Settings } from "../../types/options.js";
import { workerFile } from "./worker-file.js";

/** Unless it is told otherwise, a query uses at most this many cores. */
const USUAL_MOST_THREADS = 16;
const MOST_THREADS = 256;

/** Workers that have had nothing to do for this long are stopped, which frees all that they hold. */
const IDLE_MS = 10_000;

/** By seat, less one. A worker that ends leaves its seat to a new one. */
const workers: (Worker | undefined)[] = [];
let idleTimer: NodeJS.Timeout | undefined;
let users = 0;
let cores: number | undefined;
let canStart: boolean | undefined;

/** Node's threads. Call only once `canStartWorkers` has said yes. */
export function nodeThreads(): typeof import("node:worker_threads") {
  return process.getBuiltinModule("node:worker_threads");
}

/** False in a page, in a bundle, and once a worker has failed to start. */
export function canStartWorkers(): boolean {
  const file = canStart === undefined ? workerFile() : undefined;
  try {
    return (canStart ??= !!file && !!globalThis.process?.getBuiltinModule?.("node:fs").existsSync(file));
  } catch {
    return (canStart = false);
  }
}

/** How many threads a query may divide its work for. */
export function threadsFor({ threads }: Settings): number {
  if (threads === 1 || !canStartWorkers()) return 1;
  if (threads < Infinity) return Math.min(threads, MOST_THREADS);
  return Math.min(
    (cores ??= process.getBuiltinModule("node:os")?.availableParallelism() ?? 1),
    USUAL_MOST_THREADS,
  );
}

/** Up to that many workers, which may still be starting or busy. Call `returnWorkers` afterwards. */
export function borrowWorkers(count: number): { worker: Worker; seat: number }[] {
  users++;
  clearTimeout(idleTimer);
  for (let index = 0; index < count && canStartWorkers(); index++) workers[index] ??= startWorker(index);
  return workers.slice(0, count).flatMap((worker, index) => (worker ? [{ worker, seat: index + 1 }] : []));
}

/** Ends a `borrowWorkers`. */
export function returnWorkers(): void {
  if (--users > 0) return;
  idleTimer = setTimeout(() => {
    for (const worker of workers.splice(0)) void worker?.terminate();
  }, IDLE_MS).unref();
}

/** Starts workers that will soon be wanted. */
export function wakeWorkers(count: number): void {
  borrowWorkers(count);
  returnWorkers();
}

function startWorker(index: number): Worker | undefined {
  try {
    // The process's own flags, such as --eval, are not meant for it.
    const worker = new (nodeThreads().Worker)(workerFile()!, { execArgv: [], workerData: compiledKernels() });
    worker.on(
      "error",
      (error: NodeJS.ErrnoException) => (canStart &&= error.code === "ERR_WORKER_OUT_OF_MEMORY"),
    );
    worker.on("exit", () => workers[index] === worker && (workers[index] = undefined));
    worker.unref();
    return worker;
  } catch {
    canStart = false;
    return undefined;
  }
}
