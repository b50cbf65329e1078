// One worker, whether it is Node's or a page's, and whether Sheaf or the program starts it.
import { compiledKernels } from "../../kernels/compile.js";
import { describeValue, invalidArgument, SheafError } from "../../types/errors.js";
import type { StartWorker } from "../../types/options.js";
import type { Greeting, StageRequest } from "./protocol.js";
import { workerFile } from "./worker-file.js";

/** What Node's workers and a page's have between them. */
interface AnyWorker {
  postMessage(message: unknown, transfer?: unknown[]): void;
  terminate(): unknown;
  on?(event: "error" | "exit", listener: (outcome: never) => void): unknown;
  addEventListener?(event: "error", listener: (event: { message?: string }) => void): void;
  unref?(): void;
}

/** Node's threads. Undefined in a page. */
export function nodeThreads(): typeof import("node:worker_threads") | undefined {
  return globalThis.process?.getBuiltinModule?.("node:worker_threads");
}

/** Whether the script for `startOwnWorker` is there. It is not in a page or in a bundle. */
export function hasOwnScript(): boolean {
  const file = workerFile();
  try {
    return !!file && !!globalThis.process?.getBuiltinModule?.("node:fs").existsSync(file);
  } catch {
    // The runtime may need a permission to look.
    return false;
  }
}

/** Starts a worker where the program gives no way of its own. The process's flags, such as --eval, are not meant for it. */
export const startOwnWorker: StartWorker = () => new (nodeThreads()!.Worker)(workerFile()!, { execArgv: [] });

/** A worker that has been started. It never keeps a process alive. */
export class WorkerHandle {
  /** Known only after a turn of the event loop. */
  hasEnded = false;
  private readonly worker: AnyWorker;

  /** `onFault` hears of an end that any other worker from the same script would meet too. */
  constructor(start: StartWorker, onFault: (reason: string) => void) {
    const worker = (this.worker = checkedStart(start));
    const end = (fault: string | undefined): void => {
      if (fault && !this.hasEnded) onFault(fault);
      this.stop();
    };
    if (worker.on) {
      worker.on("error", (error: NodeJS.ErrnoException | undefined) =>
        end(error?.code === "ERR_WORKER_OUT_OF_MEMORY" ? undefined : String(error)),
      );
      // One that serves Sheaf waits for messages until it is terminated, which gives another code.
      worker.on("exit", (code: number) =>
        end(code === 0 ? 'its script does not import "sheaf-df/worker"' : undefined),
      );
    } else worker.addEventListener?.("error", ({ message }) => end(message ?? "its script did not load"));
    worker.unref?.();
    worker.postMessage({ kernels: compiledKernels() } satisfies Greeting);
  }

  /** Asks it to take part in a stage. */
  send(request: StageRequest): void {
    this.worker.postMessage(request, [request.port]);
  }

  /** Ends it, and so frees all that it holds. */
  stop(): void {
    if (!this.hasEnded) void this.worker.terminate();
    this.hasEnded = true;
  }
}

function checkedStart(start: StartWorker): AnyWorker {
  const remedy = 'It must return a new Worker whose script imports "sheaf-df/worker".';
  let worker: Partial<AnyWorker> | undefined;
  try {
    worker = start();
  } catch (cause) {
    throw new SheafError("INVALID_PARAMETER_VALUE", `The option 'worker' threw ${String(cause)}. ${remedy}`, {
      cause,
    });
  }
  if (typeof worker?.postMessage === "function" && typeof worker.terminate === "function")
    return worker as AnyWorker;
  throw invalidArgument(`The option 'worker' returned ${describeValue(worker)}. ${remedy}`);
}
