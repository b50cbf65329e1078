// Takes batches through a pipeline on one thread. Operators only turn a batch into others; the driver pauses after
// each one that reaches an end, gives scratch memory back, and keeps the time.
import type { Chunk } from "../../arrow/layout/chunk.js";
import type { Batch } from "../../compute/batch.js";
import { distinctDictionaries } from "../../compute/keys/bytes-table.js";
import { Query } from "../../compute/query.js";
import { type Flow, isItem, type Pause } from "../../compute/task.js";
import type { ScratchMark } from "../../kernels/memory/scratch.js";
import type { Settings } from "../../types/options.js";
import type { Budget } from "../memory/budget.js";
import type { Thread } from "../memory/thread.js";
import { type Job, registerJob, type TaskRunner } from "../runtime/protocol.js";
import {
  type BatchSource,
  makePart,
  type Operator,
  type Part,
  type Pipeline,
  type Sink,
  type TaskFacts,
} from "./pipeline.js";

/** A pipeline with its sink, cut into tasks. It is plain data, unless it runs on the calling thread alone. */
export interface Stage extends Pick<Pipeline, "source" | "morsels" | "operators"> {
  readonly sink: Part<Sink<object>>;
  /** Task `t` has the morsels from `edges[t]` up to `edges[t + 1]`. */
  readonly edges: readonly number[];
  readonly facts: TaskFacts;
  readonly settings: Settings;
  readonly budget: Budget;
  readonly dictionaries: readonly Chunk[];
  /** Which of those are known to repeat no entry. */
  readonly areDistinct: readonly boolean[];
  /** Takes the rows that each task has read from the source. */
  readonly rowsRead: Float64Array | undefined;
  readonly isTimed: boolean;
}

/** What a timed task gives after its sink's outputs. */
export interface TaskProfile {
  readonly seat: number;
  /** Of the source, of each operator, and of the sink. */
  readonly parts: readonly PartProfile[];
}

/** What one part did in one task. */
export interface PartProfile {
  rows: number;
  milliseconds: number;
  /** The most kernel memory that it held between batches. */
  memory: number;
}

/** Batches on their way into the part at `level`, where the source is level 0. */
interface Feed {
  readonly batches: Iterator<Batch | Pause>;
  readonly level: number;
  /** Where scratch memory stood when it gave its last batch. */
  mark: ScratchMark | undefined;
}

/** Runs the tasks of a stage. */
export const RUN_PIPELINE: Job<Stage, object> = registerJob({
  name: "pipeline",
  open: (stage: Stage, seat: number) => new Driver(stage, seat),
});

class Driver implements TaskRunner<object> {
  private readonly thread: Thread;
  /** The source and the operators serve every task, so that what they remember of dictionaries lasts. */
  private parts: { source: BatchSource<never>; operators: Operator[] } | undefined;
  private sink!: Sink<object>;
  private task = 0;
  /** The parts up to this level have nothing more to give. */
  private finishedLevel = 0;
  private profiles: (PartProfile & { held: number })[] | undefined;

  constructor(
    private readonly stage: Stage,
    seat: number,
  ) {
    const { settings, budget, dictionaries, areDistinct } = stage;
    dictionaries.forEach((dictionary, i) => areDistinct[i] && distinctDictionaries.add(dictionary));
    this.thread = { query: new Query(settings), budget, seat, dictionaries };
  }

  *run(task: number): Flow<object> {
    const { stage, thread } = this;
    const { scratch } = thread.query.workspace;
    const { source, operators } = (this.parts ??= {
      source: makePart(stage.source, thread, stage.facts),
      operators: stage.operators.map((part) => makePart(part, thread, stage.facts)),
    });
    const mark = scratch.mark();
    const sinkLevel = operators.length + 1;
    [this.task, this.finishedLevel, this.sink] = [task, 0, makePart(stage.sink, thread, stage.facts)];
    if (stage.rowsRead) stage.rowsRead[task] = 0;
    if (stage.isTimed)
      this.profiles = Array.from({ length: sinkLevel + 1 }, () => ({
        rows: 0,
        milliseconds: 0,
        memory: 0,
        held: 0,
      }));
    const morsels = stage.morsels.slice(stage.edges[task], stage.edges[task + 1]);
    yield* this.push(source.read(morsels as never[]), 1);
    for (const [i, operator] of operators.entries())
      if (operator.finish && i + 1 >= this.finishedLevel) yield* this.push(operator.finish(), i + 2);
    yield* this.timedFlow(sinkLevel, () => this.sink.finish());
    scratch.release(mark);
    if (this.profiles) yield { seat: thread.seat, parts: this.profiles } satisfies TaskProfile;
  }

  close(): void {
    this.thread.query.workspace.release();
  }

  /** Takes batches from `level` to the sink. A stack of feeds stands in for calls, which a long pipeline would exhaust. */
  private *push(batches: Iterable<Batch | Pause>, level: number): Flow<object> {
    const { operators } = this.parts!;
    const { scratch } = this.thread.query.workspace;
    const feeds: Feed[] = [{ batches: batches[Symbol.iterator](), level, mark: undefined }];
    let isPauseDue = false;
    try {
      for (let feed = feeds.at(-1); feed; feed = feeds.at(-1)) {
        if (feed.mark) {
          scratch.release(feed.mark);
          feed.mark = undefined;
          if (this.isSatisfied(feed.level)) return;
          if (isPauseDue) yield;
          isPauseDue = false;
        }
        const { batches, level } = feed;
        const { done, value } = this.timed(level - 1, () => batches.next());
        if (done) feeds.pop();
        else if (!isItem<Batch>(value)) {
          if (value && level === 1) yield* this.beforeWaiting();
          if (this.finishedLevel > 0 && level <= this.finishedLevel) return;
          yield value;
        } else {
          [feed.mark, isPauseDue] = [scratch.mark(), true];
          this.count(level - 1, value.length);
          if (level > operators.length) yield* this.timedFlow(level, () => this.sink.add(value));
          else {
            const made = this.timed(level, () => operators[level - 1].apply(value));
            feeds.push({ batches: made[Symbol.iterator](), level: level + 1, mark: undefined });
          }
        }
      }
    } finally {
      for (const { batches } of feeds.reverse()) batches.return?.();
    }
  }

  private *beforeWaiting(): Flow<object> {
    for (const [i, operator] of this.parts!.operators.entries())
      if (operator.beforeWaiting) yield* this.push(operator.beforeWaiting(), i + 2);
  }

  /** Whether the part at a level wants no more batches. Nothing before it is then asked for any. */
  private isSatisfied(level: number): boolean {
    if (!(this.parts!.operators[level - 1] ?? this.sink).isSatisfied) return false;
    this.finishedLevel = Math.max(this.finishedLevel, level);
    return true;
  }

  private count(level: number, rows: number): void {
    if (level === 0 && this.stage.rowsRead) this.stage.rowsRead[this.task] += rows;
    if (this.profiles) this.profiles[level].rows += rows;
  }

  private *timedFlow(level: number, start: () => Iterable<object | Pause> | void): Flow<object> {
    const steps = this.timed(level, start)?.[Symbol.iterator]();
    if (!steps) return;
    for (let step; !(step = this.timed(level, () => steps.next())).done;) yield step.value;
  }

  private timed<T>(level: number, work: () => T): T {
    const profile = this.profiles?.[level];
    if (!profile) return work();
    const { workspace } = this.thread.query;
    const lasting = (): number => workspace.heap.usedBytes - workspace.scratch.usedBytes;
    const [start, before] = [performance.now(), lasting()];
    const result = work();
    profile.milliseconds += performance.now() - start;
    profile.memory = Math.max(profile.memory, (profile.held += lasting() - before));
    return result;
  }
}
