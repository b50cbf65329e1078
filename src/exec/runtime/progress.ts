import type { Plan } from "../../plan/nodes.js";
import type { Task } from "../../compute/task.js";
import type { Sink } from "../feeding.js";
import { scansIn } from "../../physical/sources.js";

/**
 * How far a query has come.
 *
 * @example
 * ```ts
 * const onProgress = ({ rows, fraction }: Progress) => console.log(rows, fraction);
 * await DataFrame.fromColumns({ a: [2, 1] }).collectAsync({ onProgress }); // ends with 2 1
 * ```
 */
export interface Progress {
  /** The rows read from the sources so far. */
  readonly rows: number;
  /** The share of the sources that has been read, from 0 to 1. Undefined while their size is unknown. */
  readonly fraction: number | undefined;
  /** The rows of a stream that came after a window of theirs had closed. */
  readonly lateRows: number;
  /** The milliseconds since the query began. */
  readonly elapsed: number;
}

const REPORT_EVERY_MS = 100;

/** Adds up what the scans of one run have read, and reports it now and then. */
export class ProgressMeter {
  rows = 0;
  lateRows = 0;

  private readonly fractions: (number | undefined)[] = [];
  private readonly scanCount: number;
  private readonly start = performance.now();
  private lastReport = -Infinity;
  /** A task that fails is tried again another way, and its rows must not count twice. */
  private failedScan: { report(fraction: number): void; before: number } | undefined;

  constructor(
    plan: Plan,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.scanCount = scansIn(plan).length;
  }

  /** Notes that a scan has begun. The result takes the share of its source that it has read. */
  beginScan(): (fraction: number) => void {
    const index = this.fractions.push(undefined) - 1;
    return (fraction) =>
      (this.fractions[index] = Math.min(1, Math.max(fraction, this.fractions[index] ?? 0)));
  }

  /** A sink that counts the rows of a table in memory as they pass. */
  counting(length: number, sink: Sink): Sink {
    const report = this.beginScan();
    let read = 0;
    report(length > 0 ? 0 : 1);
    return (batch) => {
      this.rows += batch.length;
      report((read += batch.length) / length);
      return sink(batch);
    };
  }

  /** Counts a table in memory that a task reads in about that many steps. */
  *pacing<Result>(length: number, steps: number, task: Task<Result>): Task<Result> {
    const { report, before } = this.failedScan ?? { report: this.beginScan(), before: this.rows };
    this.failedScan = { report, before };
    try {
      for (let done = 1, step = task.next(); ; done++, step = task.next()) {
        const fraction = step.done ? 1 : Math.min(done / steps, 0.99);
        this.rows = Math.max(this.rows, before + Math.floor(fraction * length));
        report(fraction);
        if (step.done) {
          this.failedScan = undefined;
          return step.value;
        }
        yield step.value;
      }
    } finally {
      task.return(undefined as Result);
    }
  }

  /** Counts a table in memory that an operator takes at once. */
  countWhole(length: number): void {
    this.rows += length;
    this.beginScan()(1);
  }

  /** Reports, if rows have come and the last report is old enough. */
  tick(): void {
    if (!this.onProgress || this.rows === 0 || performance.now() - this.lastReport < REPORT_EVERY_MS) return;
    const total = this.fractions.reduce((sum: number, fraction) => sum + (fraction ?? NaN), 0);
    this.report(Number.isNaN(total) ? undefined : total / this.scanCount);
  }

  /** Makes the last report. */
  finish(): void {
    this.report(1);
  }

  private report(fraction: number | undefined): void {
    const { rows, lateRows } = this;
    this.lastReport = performance.now();
    this.onProgress?.({ rows, fraction, lateRows, elapsed: this.lastReport - this.start });
  }
}
