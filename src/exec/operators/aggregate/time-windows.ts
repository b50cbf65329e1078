// An aggregate over a stream's time windows. Each open window has groups of its own, which are given and freed when the
// watermark passes it. That is looked at only between two of the stream's tables, when the first has come through.
import { Groups } from "../../../compute/aggregates/groups.js";
import { type Batch, keptRows, lazyBatch, withColumns } from "../../../compute/batch.js";
import type { Query } from "../../../compute/query.js";
import { constant } from "../../../compute/scalars/evaluator.js";
import { type Flow, isItem } from "../../../compute/task.js";
import { type Field, fieldIdsIn } from "../../../expr/bound.js";
import type { AnyVector } from "../../../kernels/vectors/vector.js";
import type { StreamAggregateStep } from "../../../physical/nodes.js";
import type { Thread } from "../../memory/thread.js";
import { definePart, makePart, type Operator, type Part, type TaskFacts } from "../../pipelines/pipeline.js";
import type { ProgressMeter } from "../../runtime/progress.js";

interface Parameters {
  readonly step: StreamAggregateStep;
  readonly between: readonly Part<Operator>[];
  readonly meter: ProgressMeter;
}

class TimeWindows implements Operator {
  private readonly query: Query;
  private readonly between: readonly Operator[];
  /** The windows that have rows and have not been given yet, by number. */
  private readonly open = new Map<number, Groups>();
  private least = Infinity;
  /** The places of the late rows in the stream's current table. A join or an explode may repeat a row. */
  private readonly late = new Set<number>();

  constructor(
    private readonly parameters: Parameters,
    thread: Thread,
    facts: TaskFacts,
  ) {
    this.query = thread.query;
    this.between = parameters.between.map((part) => makePart(part, thread, facts));
  }

  /** Gives each window its rows of a batch, in their order. */
  apply(batch: Batch): [] {
    const { query } = this;
    const { workspace } = query;
    const { edges, arrivals } = this.parameters.step;
    const { size, slide, offset } = arrivals.windows;
    for (const [number, rows] of this.rowsByWindow(batch)) {
      const count = rows.length;
      const start = offset + BigInt(number) * slide;
      const edge = ({ id, type }: Field): AnyVector =>
        constant(query, type, id === edges[0].id ? start : start + size)(count);
      workspace.scratch.scoped(() => {
        const [own] = keptRows(query, batch, { rows: workspace.copyIn(Int32Array.from(rows)), count });
        this.add(number, withColumns(own, fieldIdsIn(edges), lazyBatch(query, count, edge)), 0);
      });
    }
    return [];
  }

  beforeWaiting(): Flow<Batch> {
    return this.closeBefore(this.parameters.step.arrivals.firstOpen);
  }

  finish(): Flow<Batch> {
    return this.closeBefore(Infinity);
  }

  private add(number: number, batch: Batch, level: number): void {
    if (level < this.between.length) {
      for (const next of this.between[level].apply(batch))
        if (isItem<Batch>(next)) this.add(number, next, level + 1);
      return;
    }
    if (!this.open.has(number)) this.open.set(number, new Groups(this.query, this.parameters.step, true));
    this.least = Math.min(this.least, number);
    this.open.get(number)!.update(batch);
  }

  /** Reports the late rows, and gives the windows with a number below `end`, earliest first and each as one batch. */
  private *closeBefore(end: number): Flow<Batch> {
    const { step, meter } = this.parameters;
    const late = Int32Array.from(this.late).sort();
    this.late.clear();
    meter.lateRows += late.length;
    if (late.length > 0) yield () => step.arrivals.reportLate(late);
    if (end <= this.least) return;
    const numbers = [...this.open.keys()].sort((a, b) => a - b);
    const closed = numbers.filter((number) => number < end);
    this.least = numbers[closed.length] ?? Infinity;
    for (const number of closed) {
      const groups = this.open.get(number)!;
      const mark = this.query.workspace.scratch.mark();
      this.open.delete(number);
      yield* groups.results(Infinity);
      groups.free();
      this.query.workspace.scratch.release(mark);
    }
  }

  private rowsByWindow(batch: Batch): Map<number, number[]> {
    const { place, firsts, lasts, late } = this.parameters.step.arrivals;
    const { values } = this.query.flat(batch.vector(place));
    const places = this.query.workspace.view(Int32Array, values, batch.length);
    const byWindow = new Map<number, number[]>();
    for (let row = 0; row < places.length; row++) {
      const at = places[row];
      if (late[at]) this.late.add(at);
      // Counting the steps ends even where window numbers are too large for a double to tell apart.
      for (let step = 0; step <= lasts[at] - firsts[at]; step++) {
        const rows = byWindow.get(firsts[at] + step);
        if (rows) rows.push(row);
        else byWindow.set(firsts[at] + step, [row]);
      }
    }
    return byWindow;
  }
}

/** The aggregate of a stream. Its pipeline is serial, as the stream's is. */
export const TIME_WINDOWS = definePart(
  "time windows",
  (parameters: Parameters, thread, facts): Operator => new TimeWindows(parameters, thread, facts),
);
