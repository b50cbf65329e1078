// A pipeline is a source, some streaming operators and a sink. Each of those is a `Part`: a name and plain parameters,
// so that the whole can be sent to a worker, which makes its own instance of each.
import type { Batch } from "../../compute/batch.js";
import type { Flow, Pause } from "../../compute/task.js";
import type { Field } from "../../expr/bound.js";
import type { Thread } from "../memory/thread.js";
import type { ScanProgress } from "../runtime/progress.js";

/** A piece of a source that one thread takes. It is plain data, and its source knows the rest. */
export interface Morsel {
  /** About how much work it is. */
  readonly rows: number;
}

/** Where a pipeline's batches come from. Between two batches it gives back the scratch memory that it took for the first. */
export interface BatchSource<Piece extends Morsel = Morsel> {
  /** The rows of some consecutive morsels. */
  read(morsels: readonly Piece[]): Iterable<Batch | Pause>;
}

/** Turns each batch into any number of others. A batch that it gives is done with when the next is asked for. */
export interface Operator {
  apply(batch: Batch): Iterable<Batch | Pause>;
  /** What it has held back, at the end of a task. It is then as new. */
  finish?(): Iterable<Batch | Pause>;
  /** What it can give before the source waits for more rows. */
  beforeWaiting?(): Iterable<Batch | Pause>;
  /** Whether it wants no more batches. */
  readonly isSatisfied?: boolean;
}

/** Takes the batches of one task, and gives outputs of plain data. */
export interface Sink<Output extends object> {
  add(batch: Batch): Iterable<Output | Pause> | void;
  finish(): Iterable<Output | Pause>;
  readonly isSatisfied?: boolean;
}

/** What a sink is told of its task. */
export interface TaskFacts {
  /** Whether no other task feeds the operator. */
  readonly isAlone: boolean;
  /** Whether the chunks that batches have on the host belong to an input that every thread can read. */
  readonly borrows: boolean;
}

/** A source, an operator or a sink as plain data. */
export interface Part<Made> {
  readonly name: string;
  /** The node of the physical plan that it works for. */
  readonly node: number;
  readonly parameters: unknown;
  /** Never set. It only carries the type. */
  readonly made?: Made;
}

/** A pipeline without its sink. */
export interface Pipeline {
  readonly source: Part<BatchSource<never>>;
  readonly morsels: readonly Morsel[];
  readonly operators: readonly Part<Operator>[];
  /** Whether it is one task on the calling thread, as a stream, a limit or a user's function needs. */
  readonly isSerial?: boolean;
  /** Whether its source has data that a message cannot carry. It is cut into tasks all the same. */
  readonly staysOnCaller?: boolean;
  /** Whether its source is a table in memory, whose chunks outlast the run. */
  readonly lendsChunks?: boolean;
  /** Whether one step of a task may take long. */
  readonly hasLongSteps?: boolean;
  /** Whether an operator does less work the fewer tasks there are. */
  readonly prefersFewTasks?: boolean;
  /** About how many rows an operator goes through for each row of the source, where that is many. */
  readonly fanOut?: number;
  readonly progress?: ScanProgress;
}

/** The rows that an operator reads. */
export interface Input {
  readonly fields: readonly Field[];
  /** Whether `pipelines` gives exactly one. */
  readonly isOnePipeline: boolean;
  /** The pipelines that give the rows, in order. Each must have been run by the time that the next is asked for. */
  pipelines(): Flow<Pipeline>;
}

type Maker<Parameters, Made> = (parameters: Parameters, thread: Thread, task: TaskFacts) => Made;

const makers = new Map<string, Maker<never, unknown>>();

/** Makes a kind of part known to every thread that loads its module. Returns what describes one. */
export function definePart<Parameters, Made>(
  name: string,
  make: Maker<Parameters, Made>,
): (node: number, parameters: Parameters) => Part<Made> {
  makers.set(name, make);
  return (node, parameters) => ({ name, node, parameters });
}

/** This thread's instance of a part. */
export function makePart<Made>({ name, parameters }: Part<Made>, thread: Thread, task: TaskFacts): Made {
  return makers.get(name)!(parameters as never, thread, task) as Made;
}

/** The same pipeline with one more operator. */
export function withOperator(pipeline: Pipeline, operator: Part<Operator>): Pipeline {
  return { ...pipeline, operators: [...pipeline.operators, operator] };
}
