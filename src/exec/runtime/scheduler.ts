// The one scheduler. A stage is a job, its input and a number of tasks. The calling thread and the workers each take the
// next task that is left, and the outputs come back in the order of the tasks, whoever ran them:
//
//     tasks      0 1 2 3 4 5
//     caller     0     3   5       outputs: those of 0, then of 1, then of 2 …
//     worker       1 2   4
//
// So an answer depends on how work was cut into tasks, and never on timing. The first failure in that order is the one
// that is raised. Nothing waits for a worker to start, and the task of one that falls silent is run again here.
import { sharedBytes } from "../../arrow/layout/shared.js";
import { type Flow, isItem, type Pause } from "../../compute/task.js";
import { internalError, SheafError } from "../../types/errors.js";
import type { StartWorker } from "../../types/options.js";
import { canReceiveAtOnce, type Channel, openChannels } from "./channels.js";
import { borrowWorkers, type Loan } from "./pool.js";
import {
  claimTask,
  Counter,
  type Job,
  MOST_UNREAD_OUTPUTS,
  type Reply,
  type TaskRunner,
} from "./protocol.js";

/** How one stage is run. */
export interface Schedule {
  /** How many workers may help. With none, the tasks simply run in turn. */
  readonly workers: number;
  /** The program's own way to start one. */
  readonly startWorker?: StartWorker;
  /** Whether the calling thread may be put to sleep, or must keep its event loop turning. */
  readonly blocks: boolean;
  /** Whether outputs are wanted as they come, and perhaps not all. The threads then stay only a little ahead. */
  readonly isStreaming?: boolean;
  /** Leaves the tasks to the workers if they come, since one step of them would hold the event loop for long. */
  readonly prefersWorkers?: boolean;
  /** Leaves all but the first task to the workers, and fails if none comes. */
  readonly needsWorkers?: boolean;
  /** Called if the stage ends while a worker may still be at one of its tasks. */
  readonly onStraggler?: () => void;
}

/** A worker that is silent for this long is taken for dead, unless its port would have said so. */
const SILENCE_MS = 2000;
const LONGEST_SILENCE_MS = 30_000;
const POLL_MS = 100;

/** The outputs of a job's tasks, in order. */
export function* runStage<Input, Output extends object>(
  job: Job<Input, Output>,
  input: Input,
  taskCount: number,
  schedule: Schedule,
): Flow<Output> {
  // In a page a synchronous action runs the same tasks by itself, and so gives the same bits.
  const hasHelp = schedule.workers > 0 && (!schedule.blocks || canReceiveAtOnce());
  if (hasHelp && (taskCount > 1 || schedule.prefersWorkers))
    return yield* new ParallelStage(job, input, taskCount, schedule).outputs();
  const runner = job.open(input, 0);
  try {
    for (let task = 0; task < taskCount; task++) yield* runner.run(task);
  } finally {
    runner.close();
  }
}

/** What has come of one task so far. */
interface TaskState<Output> {
  readonly unread: Output[];
  /** How many outputs there have been. A task that is run again passes over that many. */
  received: number;
  isDone: boolean;
  failure?: unknown;
  /** Once set, what a worker says of the task does not count. */
  isCallers: boolean;
}

class ParallelStage<Input, Output extends object> {
  private readonly counters: Int32Array;
  private readonly tasks: TaskState<Output>[];
  private readonly window: number;
  private loan: Loan | undefined;
  private channels: Channel[] | undefined;
  private head = 0;
  private repliesSeen = 0;
  private runner: TaskRunner<Output> | undefined;
  /** The task that this thread is at, and how many outputs it has given on this run. */
  private own: { task: number; flow: Flow<Output>; given: number } | undefined;
  /** The head task's heartbeat when it was last seen to change, and when that was. */
  private lastBeat = { task: -1, beat: 0, at: 0 };
  private hasStraggler = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly job: Job<Input, Output>,
    private readonly input: Input,
    taskCount: number,
    private readonly schedule: Schedule,
  ) {
    this.counters = new Int32Array(new SharedArrayBuffer(4 * (Counter.Heartbeats + taskCount)));
    this.tasks = Array.from({ length: taskCount }, () => ({
      unread: [],
      received: 0,
      isDone: false,
      isCallers: false,
    }));
    this.window = schedule.isStreaming ? 2 * (schedule.workers + 1) : Infinity;
  }

  *outputs(): Flow<Output> {
    const { schedule, tasks } = this;
    try {
      if (!schedule.prefersWorkers) this.start(claimTask(this.counters, 1)!);
      while (this.head < tasks.length) {
        // A limit is often met by the first task alone.
        if (!this.channels && (!schedule.isStreaming || this.head > 0 || !this.own)) this.invite();
        this.receive();
        const head = tasks[this.head];
        if (head.unread.length > 0) {
          this.announce(this.head, head.received - head.unread.length + 1);
          yield head.unread.shift()!;
        } else if (head.failure) throw head.failure;
        else if (head.isDone) this.announce(++this.head, 0);
        else yield this.hasWork() ? this.step() : this.wait();
      }
    } finally {
      this.end();
    }
  }

  private invite(): void {
    const { job, input, tasks, window, counters, schedule } = this;
    const count = Math.min(schedule.workers, tasks.length - Number(!schedule.prefersWorkers));
    const request = {
      job: job.name,
      input,
      taskCount: tasks.length,
      window,
      counters,
      sharedBytes: sharedBytes(),
    };
    const listener = { onReply: (reply: Reply) => this.accept(reply), onChange: () => this.wake?.() };
    this.loan = borrowWorkers(count, schedule.startWorker);
    this.channels = openChannels(this.loan, request, schedule.blocks ? undefined : listener);
  }

  private receive(): void {
    const replies = Atomics.load(this.counters, Counter.Replies);
    if (replies === this.repliesSeen) return;
    this.repliesSeen = replies;
    for (const channel of this.channels!) for (const reply of channel.waiting()) this.accept(reply);
  }

  private accept({ task, output, failure }: Reply): void {
    const state = this.tasks[task];
    if (state.isCallers) return;
    if (output) this.add(state, output as Output);
    else if (failure) this.fail(state, new SheafError(failure.code, failure.message));
    else state.isDone = true;
  }

  private add(state: TaskState<Output>, output: Output): void {
    state.unread.push(output);
    state.received++;
  }

  /** No task after a failed one is wanted. */
  private fail(state: TaskState<Output>, failure: unknown): void {
    [state.failure, state.isDone] = [failure, true];
    Atomics.store(this.counters, Counter.NextTask, this.tasks.length);
  }

  private announce(head: number, outputs: number): void {
    const { counters } = this;
    Atomics.store(counters, Counter.HeadOutputs, outputs);
    Atomics.store(counters, Counter.Head, head);
    Atomics.add(counters, Counter.Advances, 1);
    if (this.schedule.isStreaming) Atomics.notify(counters, Counter.Advances);
  }

  /** Whether this thread has a task to go on with. It takes one if it can. */
  private hasWork(): boolean {
    const { schedule, tasks, head } = this;
    if (this.own) return !schedule.isStreaming || tasks[this.own.task].unread.length < MOST_UNREAD_OUTPUTS;
    const leavesTasks =
      schedule.needsWorkers || (schedule.prefersWorkers && this.channels!.some(({ isOpen }) => isOpen));
    const end = Math.min(tasks.length, head + this.window);
    const task = tasks[head].isCallers ? head : leavesTasks ? undefined : claimTask(this.counters, end);
    if (task !== undefined) this.start(task);
    return task !== undefined;
  }

  private start(task: number): void {
    this.tasks[task].isCallers = true;
    this.own = { task, flow: (this.runner ??= this.job.open(this.input, 0)).run(task), given: 0 };
  }

  private step(): Pause {
    const own = this.own!;
    const state = this.tasks[own.task];
    try {
      const { done, value } = own.flow.next();
      if (done) [state.isDone, this.own] = [true, undefined];
      else if (!isItem<Output>(value)) return value;
      else if (++own.given > state.received) this.add(state, value);
    } catch (error) {
      this.fail(state, error);
      this.dropOwn();
    }
    return undefined;
  }

  /** A runner that was stopped in mid-task is of no more use. */
  private dropOwn(): void {
    this.own?.flow.return();
    this.runner?.close();
    this.own = this.runner = undefined;
  }

  /** Waits a little for the head task, or takes it over. */
  private wait(): Pause {
    if (this.isHeadAbandoned()) {
      this.dropOwn();
      this.hasStraggler ||= claimTask(this.counters, this.head + 1) === undefined;
      return this.start(this.head);
    }
    if (this.schedule.blocks)
      return void Atomics.wait(this.counters, Counter.Replies, this.repliesSeen, POLL_MS);
    const head = this.tasks[this.head];
    return () =>
      new Promise((resolve) => {
        if (head.isDone || head.unread.length > 0) return resolve();
        const timer = setTimeout(resolve, POLL_MS);
        this.wake = () => resolve(clearTimeout(timer));
      });
  }

  private isHeadAbandoned(): boolean {
    const { head, schedule } = this;
    if (this.tasks[head].isCallers) return true;
    const [beat, now] = [Atomics.load(this.counters, Counter.Heartbeats + head), performance.now()];
    if (this.lastBeat.task !== head || this.lastBeat.beat !== beat)
      this.lastBeat = { task: head, beat, at: now };
    const silence = now - this.lastBeat.at;
    if (schedule.needsWorkers && beat === 0) {
      if (silence < LONGEST_SILENCE_MS && this.channels!.some(({ isOpen }) => isOpen)) return false;
      throw internalError("No worker answered");
    }
    if (this.channels!.some(({ isOpen }) => !isOpen)) return silence > POLL_MS;
    return silence > (schedule.blocks || beat === 0 ? SILENCE_MS : LONGEST_SILENCE_MS);
  }

  private end(): void {
    const { counters, tasks } = this;
    Atomics.store(counters, Counter.IsOver, 1);
    const claimed = Atomics.exchange(counters, Counter.NextTask, tasks.length);
    this.announce(this.head, 0);
    this.dropOwn();
    this.loan?.end();
    if (!this.channels) return;
    if (this.hasStraggler || tasks.slice(0, claimed).some(({ isDone, isCallers }) => !isDone && !isCallers))
      this.schedule.onStraggler?.();
    for (const channel of this.channels) channel.close();
  }
}
