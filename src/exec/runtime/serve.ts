// The workers' side of the jobs.
import { isShared, sharedBytes, weigh } from "../../arrow/shared.js";
import { reserveFieldIds } from "../../expr/bound.js";
import { adoptKernels } from "../../kernels/memory/workspace.js";
import { internalError, SheafError } from "../../types/errors.js";
import { finishTask } from "./awaiting.js";
import { Counter, jobNamed, type Reply, type Request, visitParts } from "./jobs.js";
import { nodeThreads } from "./pool.js";

/** Smaller buffers are copied. They may be constants, which a thread must not give away. */
const LEAST_MOVED_BYTES = 4096;

/** Makes this thread a worker. */
export function serveJobs(): void {
  const { parentPort, workerData } = nodeThreads();
  adoptKernels(workerData as WebAssembly.Module);
  reserveFieldIds();
  let previous = Promise.resolve();
  parentPort!.on("message", (request: Request) => (previous = previous.then(() => serve(request))));
}

async function serve(request: Request): Promise<void> {
  const { name, inputs, returning, counters, port } = request;
  const isOver = (): boolean => Atomics.load(counters, Counter.IsOver) !== 0;
  weigh(request, Math.max(0, request.sharedBytes - sharedBytes()));
  while (!isOver()) {
    const index = Atomics.add(counters, Counter.NextInput, 1);
    if (index >= inputs.length) break;
    try {
      const output = await finishTask(jobNamed(name).run(inputs[index]), isOver);
      port.postMessage({ index, output, returning } satisfies Reply, movableBuffers(output));
    } catch (error) {
      const { code, message } =
        error instanceof SheafError ? error : internalError(`A worker stopped with ${String(error)}`);
      port.postMessage({ index, failure: { code, message }, returning } satisfies Reply);
    }
    Atomics.add(counters, Counter.Replies, 1);
    Atomics.notify(counters, Counter.Replies);
  }
  port.close();
}

function movableBuffers(output: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  visitParts(output, (part) => {
    if (ArrayBuffer.isView(part) && !isShared(part) && part.buffer.byteLength >= LEAST_MOVED_BYTES)
      buffers.add(part.buffer as ArrayBuffer);
    return undefined;
  });
  return [...buffers];
}
