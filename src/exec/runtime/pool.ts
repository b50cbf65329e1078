import type { Worker } from "node:worker_threads";
import { compiledKernels } from "../../kernels/memory/workspace.js";
import type { Settings } from "../../types/options.js";
import { workerFile } from "./worker-file.js";

/** Unless it is told otherwise, a query uses at most this many cores. */
const USUAL_MOST_THREADS = 16;
const MOST_THREADS = 256;

/** Workers that have had nothing to do for this long are stopped, which frees all that they hold. */
const IDLE_MS = 10_000;

const workers = new Set<Worker>();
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

/** How many threads a query divides its work for. A memory limit is for one. */
export function threadsFor({ threads, memoryLimit }: Settings): number {
  if (threads === 1 || memoryLimit < Infinity || !canStartWorkers()) return 1;
  if (threads < Infinity) return Math.min(threads, MOST_THREADS);
  return Math.min(
    (cores ??= process.getBuiltinModule("node:os")?.availableParallelism() ?? 1),
    USUAL_MOST_THREADS,
  );
}

/** Up to that many workers, which may still be starting or busy. Call `returnWorkers` afterwards. */
export function borrowWorkers(count: number): Worker[] {
  users++;
  clearTimeout(idleTimer);
  while (workers.size < count && canStartWorkers()) startWorker();
  return [...workers].slice(0, count);
}

/** Ends a `borrowWorkers`. */
export function returnWorkers(): void {
  if (--users > 0) return;
  idleTimer = setTimeout(() => {
    for (const worker of workers) void worker.terminate();
    workers.clear();
  }, IDLE_MS).unref();
}

/** Starts workers that will soon be wanted. */
export function wakeWorkers(count: number): void {
  borrowWorkers(count);
  returnWorkers();
}

function startWorker(): void {
  try {
    // The process's own flags, such as --eval, are not meant for it.
    const worker = new (nodeThreads().Worker)(workerFile()!, { execArgv: [], workerData: compiledKernels() });
    worker.on(
      "error",
      (error: NodeJS.ErrnoException) => (canStart &&= error.code === "ERR_WORKER_OUT_OF_MEMORY"),
    );
    worker.on("exit", () => workers.delete(worker));
    worker.unref();
    workers.add(worker);
  } catch {
    canStart = false;
  }
}
