import type { Progress } from "../exec/runtime/progress.js";
import type { Notebook, Output } from "./notebook.js";
import { counted } from "./table-content.js";

/** The part of a terminal's stream that a bar needs. */
export interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Shows how far a query has come. */
export interface Bar {
  /** Takes the place of the last report. */
  draw(progress: Progress): void;
  /** Makes way for whatever is printed next. */
  erase(): void;
  /** Ends the bar, whether or not the query came to its end. */
  close(): void;
}

const BAR_CELLS = 24;
const ERASE_LINE = "\r\x1b[2K";

/** One line on a terminal that shows how far a query has come. Anywhere else it writes nothing. */
export class ProgressBar implements Bar {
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

  close(): void {
    this.erase();
  }
}

/** One output of a notebook's cell, which is updated in place and stays when the query ends. */
export class NotebookBar implements Bar {
  private output: Output | undefined;
  private last: Progress | undefined;

  /** Nothing is shown of a query that takes less than `delay` milliseconds. */
  constructor(
    private readonly notebook: Notebook,
    private readonly delay: number,
  ) {}

  draw(progress: Progress): void {
    if (progress.elapsed >= this.delay) this.show((this.last = progress), "");
  }

  /** An output is in the way of no other. */
  erase(): void {}

  close(): void {
    if (this.last && this.last.fraction !== 1) this.show(this.last, ", stopped");
  }

  private show(progress: Progress, ending: string): void {
    const { fraction } = progress;
    const bar =
      fraction === undefined
        ? ""
        : `<progress value="${fraction.toFixed(3)}"></progress> ${percent(fraction)}  `;
    (this.output ??= this.notebook.newOutput())({
      "text/html": `<div style="white-space:pre;font-variant-numeric:tabular-nums">${bar}${counts(progress)}${ending}</div>`,
      "text/plain": progressLine(progress) + ending,
    });
  }
}

function progressLine(progress: Progress): string {
  const { fraction } = progress;
  if (fraction === undefined) return counts(progress);
  const bar = "█".repeat(Math.floor(fraction * BAR_CELLS)).padEnd(BAR_CELLS, "░");
  return `${bar} ${percent(fraction).padStart(4)}  ${counts(progress)}`;
}

function percent(fraction: number): string {
  return `${Math.floor(100 * fraction)}%`;
}

function counts({ rows, lateRows, elapsed }: Progress): string {
  const late = lateRows > 0 ? `, ${lateRows.toLocaleString("en-US")} late` : "";
  return `${counted(rows, "row")}${late}  ${(elapsed / 1000).toFixed(1)} s`;
}
