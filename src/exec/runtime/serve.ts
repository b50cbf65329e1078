// The workers' side of a stage.
import { sharedBytes, weigh } from "../../arrow/layout/shared.js";
import { type Flow, isItem, type Wait } from "../../compute/task.js";
import { reserveFieldIds } from "../../expr/bound.js";
import { adoptKernels } from "../../kernels/compile.js";
import { internalError, invalidArgument, SheafError } from "../../types/errors.js";
import {
  claimTask,
  Counter,
  type Greeting,
  jobNamed,
  MOST_UNREAD_OUTPUTS,
  type Movable,
  type Reply,
  type StageRequest,
  type TaskRunner,
} from "./protocol.js";
import { nodeThreads } from "./workers.js";

/** A worker that is ahead of its reader shows this often that it is alive. */
const WAIT_MS = 500;

/** Makes this thread a worker. */
export function serveJobs(): void {
  const parentPort = nodeThreads()?.parentPort;
  if (parentPort) parentPort.on("message", receive);
  else if ("WorkerGlobalScope" in globalThis) addEventListener("message", ({ data }) => receive(data));
  else
    throw invalidArgument(
      `"sheaf-df/worker" is the script of a worker, and this thread is not one. Import it in a file of its own, and start that file with the option 'worker'.`,
    );
  reserveFieldIds();
}

function receive(message: Greeting | StageRequest): void {
  if ("kernels" in message) adoptKernels(message.kernels);
  else void new Service(message).serve();
}

/** This worker's part in one stage. While it waits, it can serve others. */
class Service {
  constructor(private readonly request: StageRequest) {
    weigh(request, Math.max(0, request.sharedBytes - sharedBytes()));
  }

  async serve(): Promise<void> {
    const { job, input, seat, counters, taskCount, window } = this.request;
    let runner: TaskRunner<object> | undefined;
    while (this.read(Counter.NextTask) < taskCount) {
      const advances = this.read(Counter.Advances);
      const task = claimTask(counters, Math.min(taskCount, this.read(Counter.Head) + window));
      if (task === undefined) {
        if (window < Infinity) await this.advance(advances);
        continue;
      }
      try {
        this.beat(task);
        await this.forward(task, (runner ??= jobNamed(job).open(input, seat)).run(task));
        this.reply({ task });
      } catch (error) {
        const { code, message } =
          error instanceof SheafError ? error : internalError(`A worker stopped with ${String(error)}`);
        this.reply({ task, failure: { code, message } });
        break;
      }
    }
    runner?.close();
  }

  private async forward(task: number, flow: Flow<object>): Promise<void> {
    let sent = 0;
    for (const step of flow) {
      if (this.read(Counter.IsOver)) return;
      this.beat(task);
      if (isItem<object>(step)) {
        this.reply({ task, output: step }, (step as Movable).movable);
        if (this.request.window < Infinity) await this.reader(task, ++sent);
      } else if (typeof step === "function") await (step as Wait)();
    }
  }

  /** Resolves once few enough of a task's outputs are unread. */
  private async reader(task: number, sent: number): Promise<void> {
    for (;;) {
      const advances = this.read(Counter.Advances);
      const head = this.read(Counter.Head);
      const unread = sent - (head === task ? this.read(Counter.HeadOutputs) : 0);
      if (unread < MOST_UNREAD_OUTPUTS || head > task || this.read(Counter.IsOver)) return;
      this.beat(task);
      await this.advance(advances);
    }
  }

  private async advance(seen: number): Promise<void> {
    const { waitAsync } = Atomics as {
      waitAsync?(...args: [Int32Array, number, number, number]): { value: unknown };
    };
    if (waitAsync) await waitAsync(this.request.counters, Counter.Advances, seen, WAIT_MS).value;
    else await new Promise((resolve) => setTimeout(resolve, 1));
  }

  private reply(reply: Reply, movable: readonly ArrayBuffer[] = []): void {
    const { port, counters } = this.request;
    port.postMessage(reply, [...movable]);
    Atomics.add(counters, Counter.Replies, 1);
    Atomics.notify(counters, Counter.Replies);
  }

  private beat(task: number): void {
    Atomics.add(this.request.counters, Counter.Heartbeats + task, 1);
  }

  private read(counter: Counter): number {
    return Atomics.load(this.request.counters, counter);
  }
}
