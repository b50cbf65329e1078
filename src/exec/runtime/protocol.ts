// What the calling thread and the workers say to each other about one stage.
import type { Flow } from "../../compute/task.js";

/** A kind of work that any thread can do, in numbered tasks. */
export interface Job<Input, Output extends object> {
  readonly name: string;
  /** Readies one thread. `seat` tells the threads apart: 0 is the calling one. */
  open(input: Input, seat: number): TaskRunner<Output>;
}

/** One thread's part in a stage. A task gives the same outputs wherever it is run, and can be run again. */
export interface TaskRunner<Output extends object> {
  run(task: number): Flow<Output>;
  close(): void;
}

/** An output may name buffers that nothing else on its thread uses. They are moved, not copied. */
export interface Movable {
  readonly movable?: readonly ArrayBuffer[];
}

/** A worker's first message. */
export interface Greeting {
  readonly kernels: WebAssembly.Module;
}

/** What a worker is sent for each stage. */
export interface StageRequest {
  readonly job: string;
  readonly input: unknown;
  readonly seat: number;
  readonly taskCount: number;
  /** How many tasks may be under way or unread. With a number, the outputs are wanted as they come. */
  readonly window: number;
  readonly counters: Int32Array;
  readonly sharedBytes: number;
  readonly port: MessagePort;
}

/** What a worker sends back: an output of a task, or with none, the task's end. */
export interface Reply {
  readonly task: number;
  readonly output?: object;
  readonly failure?: { readonly code: string; readonly message: string };
}

/** The words of a request's `counters`. */
export enum Counter {
  NextTask,
  Replies,
  IsOver,
  /** The task whose outputs are being read, and how many of them have been. */
  Head,
  HeadOutputs,
  /** Changes whenever one of the last three does. */
  Advances,
  /** From here on each task has a word, which grows as long as a worker is at it. */
  Heartbeats,
}

/** Where outputs are wanted as they come, a task stops when this many of its own are unread. */
export const MOST_UNREAD_OUTPUTS = 4;

/** Takes the next task, if there is one before `end`. */
export function claimTask(counters: Int32Array, end: number): number | undefined {
  for (let task = Atomics.load(counters, Counter.NextTask); task < end;) {
    const seen = Atomics.compareExchange(counters, Counter.NextTask, task, task + 1);
    if (seen === task) return task;
    task = seen;
  }
  return undefined;
}

const jobs = new Map<string, Job<never, object>>();

/** Makes a job known to every thread that loads its module. */
export function registerJob<Input, Output extends object>(job: Job<Input, Output>): Job<Input, Output> {
  jobs.set(job.name, job);
  return job;
}

/** The job with a name. */
export function jobNamed(name: string): Job<unknown, object> {
  return jobs.get(name)!;
}
