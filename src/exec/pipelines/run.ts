// One run of a query, as the calling thread sees it: it sends pipelines to the scheduler, and owns what outlasts them.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { distinctDictionaries } from "../../compute/keys/bytes-table.js";
import { Query } from "../../compute/query.js";
import { flatMapFlow, type Flow, isItem, type Task } from "../../compute/task.js";
import { type Settings, START_WORKER } from "../../types/options.js";
import type { Budget } from "../memory/budget.js";
import {
  endStore,
  newStore,
  prepareToSpill,
  type RowStore,
  sharedWords,
  sizeOfStore,
} from "../memory/row-store.js";
import { TableSpace } from "../memory/table-space.js";
import type { Thread } from "../memory/thread.js";
import type { ProgressMeter } from "../runtime/progress.js";
import type { Readers } from "../runtime/readers.js";
import { runStage, type Schedule } from "../runtime/scheduler.js";
import { RUN_PIPELINE, type Stage, type TaskProfile } from "./driver.js";
import type { Input, Part, Pipeline, Sink } from "./pipeline.js";
import type { Profile } from "./profile.js";
import { cutIntoTasks } from "./tasks.js";

/** How a run is watched. A synchronous one has neither readers nor a meter. */
export interface Surroundings {
  readonly readers?: Readers;
  readonly meter?: ProgressMeter;
  readonly profile?: Profile;
}

/** How a sink wants its input cut into tasks. */
export interface Division {
  /** The fewest morsels' rows that repay a task of their own. */
  readonly leastMorsels?: number;
  /** Whether each morsel is a task, and the outputs are wanted as they come. */
  readonly isStreaming?: boolean;
  /** The rows in a batch, as a multiple of the usual. */
  readonly batchFactor?: number;
}

/** A pipeline is left to one thread unless it has this many morsels' rows. */
const LEAST_DIVIDED_MORSELS = 2;
/** A dictionary beyond this many is stored as its text. */
const MOST_DICTIONARIES = 1024;

/** The state of one run. */
export class Run {
  readonly dictionaries: Chunk[] = [];
  /** The memory for the tables of joins. */
  readonly tables: TableSpace;
  private account: Int32Array | undefined;
  private readonly stores = new Map<RowStore, number>();

  constructor(
    readonly settings: Settings,
    readonly budget: Budget,
    readonly surroundings: Surroundings,
  ) {
    this.tables = new TableSpace(settings, budget);
  }

  /** What a sink gives for all of an input's rows, in order. */
  outputs<Output extends object>(
    input: Input,
    sink: Part<Sink<Output>>,
    division: Division = {},
  ): Flow<Output> {
    return flatMapFlow<Pipeline, Output>(input.pipelines(), (pipeline) =>
      this.stage(pipeline, sink, division, input.isOnePipeline),
    );
  }

  /** As `outputs`, for one pipeline. */
  *stage<Output extends object>(
    pipeline: Pipeline,
    sink: Part<Sink<Output>>,
    division: Division = {},
    isOnlyPipeline: boolean = true,
  ): Flow<Output> {
    const { profile } = this.surroundings;
    const stage = this.stageOf(pipeline, sink, division, isOnlyPipeline);
    const expectedRows = pipeline.morsels.reduce((total, { rows }) => total + rows, 0);
    for (const step of runStage(
      RUN_PIPELINE,
      stage,
      stage.edges.length - 1,
      this.scheduleOf(pipeline, division),
    )) {
      if (!isItem(step)) {
        const rows = stage.rowsRead?.reduce((total, rows) => total + rows) ?? 0;
        if (stage.rowsRead) pipeline.progress!.reach(rows, Math.min(0.99, rows / (expectedRows || 1)));
        if (this.budget.threads > 1) for (const store of this.stores.keys()) prepareToSpill(store);
        yield step;
      } else if (profile && "seat" in step) profile.addTask(stage, step as TaskProfile);
      else yield step as Output;
    }
    pipeline.progress?.reach(stage.rowsRead?.reduce((total, rows) => total + rows) ?? 0, 1);
  }

  /** How a stage is run on all of this run's threads. */
  schedule(): Schedule {
    return {
      workers: this.budget.threads - 1,
      startWorker: this.settings[START_WORKER],
      blocks: !this.surroundings.readers,
      needsWorkers: this.settings.tuning.waitsForWorkers,
      onStraggler: () => (this.tables.isQuiet = false),
    };
  }

  /** Whether a pipeline would be cut into several tasks. */
  isDivided({ morsels, isSerial, fanOut = 1 }: Pipeline): boolean {
    if (isSerial || this.budget.threads === 1 || morsels.length < 2) return false;
    const rows = morsels.reduce((total, { rows }) => total + rows, 0);
    return rows * fanOut >= LEAST_DIVIDED_MORSELS * this.settings.tuning.morselRows;
  }

  /** Makes a dictionary known to every thread, so that its codes can be stored in place of its text. */
  register(dictionary: Chunk): void {
    const { dictionaries } = this;
    if (dictionaries.length < MOST_DICTIONARIES && !dictionaries.includes(dictionary))
      dictionaries.push(dictionary);
  }

  /** A store for a node's rows. It lasts until it is closed, or the run is. */
  openStore(node: number): RowStore {
    const { budget, settings } = this;
    const store = newStore(budget, (this.account ??= sharedWords(1, budget)), settings.tempDirectory);
    this.stores.set(store, node);
    return store;
  }

  closeStore(store: RowStore): void {
    if (!this.stores.has(store)) return;
    this.surroundings.profile?.add(this.stores.get(store)!, sizeOfStore(store));
    this.stores.delete(store);
    endStore(store, this.tables.isQuiet);
  }

  /** Does some of a node's work here, in kernel memory of its own. */
  onCaller<Result>(node: number, work: (thread: Thread) => Result): Result {
    return Query.run(this.settings, (query) => this.timed(node, () => work(this.threadFor(query))));
  }

  /** Does some of a node's work here, in the memory of the joins' tables. */
  *amongTables<Result>(node: number, work: (thread: Thread) => Task<Result>): Task<Result> {
    const task = work(this.threadFor(this.tables.open().query));
    for (;;) {
      const step = this.timed(node, () => task.next());
      if (step.done) return step.value;
      yield step.value;
    }
  }

  /** Frees all that the run holds. */
  close(): void {
    for (const store of this.stores.keys()) this.closeStore(store);
    this.tables.close();
  }

  private threadFor(query: Query): Thread {
    return { query, budget: this.budget, seat: 0, dictionaries: this.dictionaries };
  }

  private timed<Result>(node: number, work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.surroundings.profile?.add(node, { milliseconds: performance.now() - start });
    return result;
  }

  private stageOf(
    pipeline: Pipeline,
    sink: Part<Sink<object>>,
    division: Division,
    isOnlyPipeline: boolean,
  ): Stage {
    const { budget, dictionaries } = this;
    const { source, morsels, operators, progress } = pipeline;
    const edges = this.edgesOf(pipeline, division);
    const factor = budget.isLimited ? 1 : (division.batchFactor ?? 1);
    const { tuning } = this.settings;
    const counts = progress && sharedWords(2 * (edges.length - 1), budget);
    return {
      source,
      morsels,
      operators,
      sink,
      edges,
      facts: {
        isAlone: isOnlyPipeline && edges.length === 2,
        borrows: !!pipeline.lendsChunks && (budget.threads === 1 || !pipeline.staysOnCaller),
      },
      settings:
        factor === 1
          ? this.settings
          : { ...this.settings, tuning: { ...tuning, batchRows: factor * tuning.batchRows } },
      budget,
      dictionaries,
      areDistinct: dictionaries.map((dictionary) => distinctDictionaries.has(dictionary)),
      rowsRead: counts && new Float64Array(counts.buffer),
      isTimed: this.surroundings.profile !== undefined,
    };
  }

  private edgesOf(pipeline: Pipeline, { leastMorsels = 1, isStreaming }: Division): number[] {
    const { morsels, prefersFewTasks, fanOut = 1 } = pipeline;
    if (!this.isDivided(pipeline)) return [0, morsels.length];
    if (isStreaming && !prefersFewTasks) return Array.from({ length: morsels.length + 1 }, (_, i) => i);
    const leastRows = prefersFewTasks ? Infinity : (leastMorsels * this.settings.tuning.morselRows) / fanOut;
    return cutIntoTasks(morsels, this.budget.threads, leastRows);
  }

  private scheduleOf(
    { isSerial, staysOnCaller, hasLongSteps }: Pipeline,
    { isStreaming }: Division,
  ): Schedule {
    const usual = this.schedule();
    const workers = isSerial || staysOnCaller ? 0 : usual.workers;
    return { ...usual, workers, isStreaming, prefersWorkers: !usual.blocks && hasLongSteps };
  }
}
