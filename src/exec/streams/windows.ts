import type { Chunk } from "../../arrow/chunk.js";
import { type Field, fieldIdsIn } from "../../expr/bound.js";
import { fieldsOf } from "../../plan/tree.js";
import { type Batch, chunkBatch, preload, selectRows, withColumns } from "../../compute/batch.js";
import type { Task } from "../../compute/task.js";
import type { Sink } from "../feeding.js";
import type { Executor } from "../operators/executor.js";
import { rowOperator } from "../operators/pipeline.js";
import { scanTable } from "../operators/scan.js";
import type { ProgressMeter } from "../runtime/progress.js";
import type { Query } from "../../compute/query.js";
import { Arrivals } from "./arrivals.js";
import { OpenWindow } from "./open-window.js";
import type { WindowedAggregate } from "./plans.js";

/** Runs an aggregate over a stream's time windows. It pauses after each window that it gives, and never within one. */
export function* aggregateWindows(
  executor: Executor,
  windowed: WindowedAggregate,
  meter: ProgressMeter,
  sink: Sink,
): Task {
  const { query } = executor;
  const arrivals = new Arrivals(query, windowed);
  const windows = new OpenWindows(query, windowed, arrivals);
  const fields = fieldsOf(windowed.aggregate);
  let wantsMore = true;

  function* closeBefore(end: number): Task {
    const late = windows.takeLate();
    if (late.length > 0) {
      meter.lateRows += late.length;
      yield () => windowed.source.reportLate(arrivals.take(late));
    }
    for (const window of windows.takeBefore(end)) {
      const batches = scanTable(query, window.close(), fields, (batch) => (wantsMore = sink(batch)));
      while (!batches.next().done);
      if (!wantsMore) return;
      yield;
    }
  }

  for (const wait of executor.stream(arrivals.under(windowed.expand.input), (batch) => windows.add(batch))) {
    // The stream is waited for only when all of its last table has come through.
    if (wait) yield* closeBefore(arrivals.firstOpen);
    if (!wantsMore) return;
    yield wait;
  }
  yield* closeBefore(Infinity);
}

/** The windows that have rows and have not been given yet, by number. */
class OpenWindows {
  private readonly open = new Map<number, OpenWindow>();
  private readonly inputFields: readonly Field[];
  private readonly intoCurrent: Sink;
  private current = 0;
  private least = Infinity;
  /** The places of the late rows in the stream's current table. A join or an explode may repeat a row. */
  private readonly late = new Set<number>();

  constructor(
    private readonly query: Query,
    private readonly windowed: WindowedAggregate,
    private readonly arrivals: Arrivals,
  ) {
    const read = fieldsOf(windowed.aggregate.input);
    const update: Sink = (batch) => {
      preload(batch, read);
      this.window(this.current).update(batch);
      return true;
    };
    this.intoCurrent = windowed.between.reduce((sink, node) => rowOperator(query, node, sink)!, update);
    this.inputFields = fieldsOf(windowed.expand.input);
  }

  /** Gives each window its rows of a batch, in their order. */
  add(batch: Batch): true {
    const { query, windowed } = this;
    const { workspace } = query;
    const { added } = windowed.expand;
    const { size, slide, offset } = windowed.windows;
    preload(batch, this.inputFields);
    for (const [number, rows] of this.rowsByWindow(batch)) {
      const count = rows.length;
      const start = offset + BigInt(number) * slide;
      const edge = ({ id }: Field): Chunk => {
        const values = new BigInt64Array(count).fill(id === added[0].id ? start : start + size);
        return { layout: "fixed", length: count, validity: undefined, values };
      };
      this.current = number;
      workspace.scratch.scoped(() => {
        const own =
          count === batch.length
            ? batch
            : selectRows(query, batch, { rows: workspace.copyIn(Int32Array.from(rows)), count });
        this.intoCurrent(withColumns(own, fieldIdsIn(added), chunkBatch(query, count, edge)));
      });
    }
    return true;
  }

  /** The late rows since the last call. */
  takeLate(): Int32Array {
    const places = Int32Array.from(this.late).sort();
    this.late.clear();
    return places;
  }

  /** Hands over the windows with a number below `end`, earliest first. */
  takeBefore(end: number): OpenWindow[] {
    if (end <= this.least) return [];
    const numbers = [...this.open.keys()].sort((a, b) => a - b);
    const closed = numbers.filter((number) => number < end);
    this.least = numbers[closed.length] ?? Infinity;
    const windows = closed.map((number) => this.open.get(number)!);
    for (const number of closed) this.open.delete(number);
    return windows;
  }

  private window(number: number): OpenWindow {
    if (!this.open.has(number)) this.open.set(number, new OpenWindow(this.query, this.windowed.aggregate));
    this.least = Math.min(this.least, number);
    return this.open.get(number)!;
  }

  private rowsByWindow(batch: Batch): Map<number, number[]> {
    const { place, firsts, lasts, late } = this.arrivals;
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
