import { findNotebook } from "../display/notebook.js";
import { type Bar, NotebookBar, ProgressBar } from "../display/progress.js";
import type { RunControl } from "../exec/execute-async.js";
import type { Progress } from "../exec/runtime/progress.js";
import { checkOptions, FLAG, type OptionRule } from "../types/options.js";

/**
 * How to watch and stop an asynchronous action.
 *
 * @example
 * ```ts
 * const options: RunOptions = { signal: AbortSignal.timeout(60_000), progress: true };
 * await DataFrame.fromColumns({ a: [2, 1] }).collectAsync(options);
 * ```
 */
export interface RunOptions {
  /** Stops the query, which then fails with `OPERATION_CANCELED` and the signal's reason as its `cause`. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second while rows are read, and once at the end. */
  readonly onProgress?: (progress: Progress) => void;
  /**
   * Draws a bar: in a notebook, or else on standard error, if that is a terminal. A notebook gets one for any
   * query that takes over a second, unless this is `false`.
   */
  readonly progress?: boolean;
}

/** An option that is called. */
export const CALLBACK: OptionRule = ["a function", (value) => typeof value === "function"];

/** The rules of `RunOptions`, for an action that has more options. */
export const RUN_RULES: Record<keyof RunOptions, OptionRule> = {
  signal: [
    "an AbortSignal, such as controller.signal",
    (value) => typeof Object(value).aborted === "boolean" && "addEventListener" in Object(value),
  ],
  onProgress: CALLBACK,
  progress: FLAG,
};

/** Refuses unknown options and wrong values. */
export function runOptions(owner: string, options: RunOptions | undefined): RunOptions {
  return checkOptions(owner, options, RUN_RULES);
}

/** A query that takes this many milliseconds gets a bar in a notebook without asking. */
const LONG_WORK_MS = 1000;

/** What the engine takes for these options, and the bar that it will draw, which the caller must close. */
export function controlFor({ signal, onProgress, progress }: RunOptions): RunControl & { bar?: Bar } {
  const bar = barFor(progress);
  if (!bar) return { signal, onProgress };
  return {
    signal,
    bar,
    onProgress: (report) => {
      bar.erase();
      onProgress?.(report);
      bar.draw(report);
    },
  };
}

function barFor(progress: boolean | undefined): Bar | undefined {
  if (progress === false) return undefined;
  const notebook = findNotebook();
  if (notebook) return new NotebookBar(notebook, progress ? 0 : LONG_WORK_MS);
  return progress ? new ProgressBar() : undefined;
}
