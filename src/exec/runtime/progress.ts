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

/** How far one scan has come. It only moves forward, so a scan that is run again counts its rows once. */
export class ScanProgress {
  rows = 0;
  fraction: number | undefined;

  reach(rows: number, fraction: number | undefined = this.fraction): void {
    this.rows = Math.max(this.rows, rows);
    if (fraction !== undefined) this.fraction = Math.min(1, Math.max(fraction, this.fraction ?? 0));
  }
}

/** Adds up what the scans of one run have read, and reports it now and then. */
export class ProgressMeter {
  lateRows = 0;
  private readonly scans = new Map<number, ScanProgress>();
  private readonly start = performance.now();
  private lastReport = -Infinity;

  constructor(
    private readonly scanCount: number,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {}

  /** The progress of the scan that is this node of the plan. */
  scan(node: number): ScanProgress {
    if (!this.scans.has(node)) this.scans.set(node, new ScanProgress());
    return this.scans.get(node)!;
  }

  /** Reports, if rows have come and the last report is old enough. */
  tick(): void {
    if (!this.onProgress || performance.now() - this.lastReport < REPORT_EVERY_MS || this.rows === 0) return;
    const total = [...this.scans.values()].reduce((sum, { fraction }) => sum + (fraction ?? NaN), 0);
    this.report(Number.isNaN(total) ? undefined : total / this.scanCount);
  }

  /** Makes the last report. */
  finish(): void {
    this.report(1);
  }

  private get rows(): number {
    return [...this.scans.values()].reduce((sum, { rows }) => sum + rows, 0);
  }

  private report(fraction: number | undefined): void {
    const { rows, lateRows } = this;
    this.lastReport = performance.now();
    this.onProgress?.({ rows, fraction, lateRows, elapsed: this.lastReport - this.start });
  }
}
