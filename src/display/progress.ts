import type { Progress } from "../exec/progress.js";

/** The part of a terminal's stream that a bar needs. */
export interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const BAR_CELLS = 24;
const ERASE_LINE = "\r\x1b[2K";

/** One line on a terminal that shows how far a query has come. Anywhere else it writes nothing. */
export class ProgressBar {
  private isDrawn = false;

  constructor(private readonly terminal: Terminal | undefined = globalThis.process?.stderr) {}

  /** Draws over the last bar. */
  draw(progress: Progress): void {
    if (!this.terminal?.isTTY) return;
    // A line that wraps cannot be erased.
    this.terminal.write(ERASE_LINE + progressLine(progress).slice(0, (this.terminal.columns || 80) - 1));
    this.isDrawn = true;
  }

  /** Leaves the line empty, for whatever is printed next. */
  erase(): void {
    if (this.isDrawn) this.terminal?.write(ERASE_LINE);
    this.isDrawn = false;
  }
}

function progressLine({ rows, fraction, lateRows, elapsed }: Progress): string {
  const late = lateRows > 0 ? `, ${lateRows.toLocaleString("en-US")} late` : "";
  const counts = `${rows.toLocaleString("en-US")} ${rows === 1 ? "row" : "rows"}${late}  ${(elapsed / 1000).toFixed(1)} s`;
  if (fraction === undefined) return counts;
  const bar = "█".repeat(Math.floor(fraction * BAR_CELLS)).padEnd(BAR_CELLS, "░");
  return `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}%  ${counts}`;
}
