// A job is a pure function of plain data. Whichever thread is free takes the next one, so an answer never depends
// on who computed it, and a job that a worker does not finish can simply be done again.
import type { MessagePort } from "node:worker_threads";
import { sharedBytes } from "../../arrow/shared.js";
import { SheafError } from "../../types/errors.js";
import type { Task } from "../../compute/task.js";
import { borrowWorkers, nodeThreads, returnWorkers } from "./pool.js";

/** A kind of work that any thread can do. */
export interface Job<Input, Output> {
  readonly name: string;
  run(input: Input): Task<Output>;
}

/** What a worker is sent. */
export interface Request {
  readonly name: string;
  readonly inputs: readonly unknown[];
  readonly returning: readonly object[];
  readonly counters: Int32Array;
  readonly sharedBytes: number;
  readonly port: MessagePort;
}

/** What a worker sends back for each input that it took. */
export interface Reply {
  readonly index: number;
  readonly output?: unknown;
  readonly failure?: { readonly code: string; readonly message: string };
  readonly returning: readonly object[];
}

/** The words of a request's `counters`. */
export enum Counter {
  NextInput,
  Replies,
  IsOver,
}

/** How some jobs are run. */
export interface Crew {
  readonly workers: number;
  /** Whether the caller may be put to sleep, or must keep its event loop turning. */
  readonly blocks: boolean;
  /** Objects in the inputs that must be the same objects where they come back in an output. */
  readonly returning?: readonly object[];
  /** Leaves all but the first input to the workers. */
  readonly isPatient?: boolean;
}

/** A worker gets this long, and a few times what the caller took, before it is thought dead. */
const LEAST_PATIENCE_MS = 2000;
const PATIENCE_FACTOR = 4;

const jobs = new Map<string, Job<never, unknown>>();

/** Makes a job known to every thread that loads this module. */
export function defineJob<Input, Output>(
  name: string,
  run: (input: Input) => Task<Output>,
): Job<Input, Output> {
  const job = { name, run };
  jobs.set(name, job);
  return job;
}

/** The job with a name. */
export function jobNamed(name: string): Job<unknown, unknown> {
  return jobs.get(name)!;
}

/** A job's output for each input, in order. The calling thread works too. */
export function* runJobs<Input, Output>(
  job: Job<Input, Output>,
  inputs: readonly Input[],
  crew: Crew,
): Task<Output[]> {
  if (crew.workers > 0 && inputs.length > 1) return yield* new Run(job, inputs, crew).toEnd();
  const outputs: Output[] = [];
  for (const input of inputs) outputs.push(yield* job.run(input));
  return outputs;
}

class Run<Input, Output> {
  private readonly counters = new Int32Array(new SharedArrayBuffer(16));
  private readonly ports: MessagePort[] = [];
  private readonly replies = new Map<number, Omit<Reply, "returning">>();

  constructor(
    private readonly job: Job<Input, Output>,
    private readonly inputs: readonly Input[],
    private readonly crew: Crew,
  ) {
    this.counters[Counter.NextInput] = 1;
  }

  *toEnd(): Task<Output[]> {
    const { inputs, counters } = this;
    const started = performance.now();
    try {
      this.invite();
      const next = (): number =>
        this.crew.isPatient ? Infinity : Atomics.add(counters, Counter.NextInput, 1);
      for (let index = 0; index < inputs.length; index = next()) if (!(yield* this.runHere(index))) break;
      const now = performance.now();
      const deadline = now + Math.max(LEAST_PATIENCE_MS, PATIENCE_FACTOR * (now - started));
      const outputs: Output[] = [];
      for (let index = 0; index < inputs.length; index++) {
        yield* this.waitFor(index, deadline);
        if (!this.replies.has(index)) yield* this.runHere(index);
        const { output, failure } = this.replies.get(index)!;
        if (failure)
          throw failure instanceof SheafError ? failure : new SheafError(failure.code, failure.message);
        outputs.push(output as Output);
      }
      return outputs;
    } finally {
      Atomics.store(counters, Counter.IsOver, 1);
      for (const port of this.ports) port.close();
      returnWorkers();
    }
  }

  private invite(): void {
    const { job, inputs, counters, crew } = this;
    for (const worker of borrowWorkers(Math.min(crew.workers, inputs.length - 1))) {
      const { port1, port2: port } = new (nodeThreads().MessageChannel)();
      const request: Request = {
        name: job.name,
        inputs,
        returning: crew.returning ?? [],
        counters,
        sharedBytes: sharedBytes(),
        port,
      };
      this.ports.push(port1);
      try {
        worker.postMessage(request, [port]);
      } catch {
        // An input nests too deeply for a message. This thread will take them all.
        return;
      }
    }
  }

  /** Returns whether the job succeeded. A failure waits its turn, so that the first input's is the one raised. */
  private *runHere(index: number): Task<boolean> {
    try {
      this.replies.set(index, { index, output: yield* this.job.run(this.inputs[index]) });
      return true;
    } catch (failure) {
      if (!(failure instanceof SheafError)) throw failure;
      this.replies.set(index, { index, failure });
      return false;
    }
  }

  private *waitFor(index: number, deadline: number): Task {
    for (;;) {
      const seen = Atomics.load(this.counters, Counter.Replies);
      for (const port of this.ports) this.receive(port);
      if (this.replies.has(index) || performance.now() > deadline) return;
      if (this.crew.blocks) Atomics.wait(this.counters, Counter.Replies, seen, deadline - performance.now());
      else yield () => new Promise((resolve) => setTimeout(resolve, 1));
    }
  }

  private receive(port: MessagePort): void {
    const { receiveMessageOnPort } = nodeThreads();
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
      const reply = next.message as Reply;
      const originals = new Map(reply.returning.map((copy, i) => [copy, this.crew.returning![i]]));
      if (originals.size > 0) visitParts(reply.output, (part) => originals.get(part));
      if (!this.replies.has(reply.index)) this.replies.set(reply.index, reply);
    }
  }
}

/** Visits the objects inside some plain data. Where `visit` returns one, that takes the place of the one visited. */
export function visitParts(data: unknown, visit: (part: object) => object | undefined): void {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return;
  for (const [key, part] of Object.entries(data)) {
    if (typeof part !== "object" || part === null) continue;
    const replacement = visit(part);
    if (!replacement) visitParts(part, visit);
    else if (replacement !== part) Object.assign(data, { [key]: replacement });
  }
}
