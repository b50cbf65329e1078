import type { Task } from "../task.js";
import type { PlannedWindow } from "./planned-window.js";
import type { SortedRows, WindowResult } from "./sorted-rows.js";

/** One way to compute a window function, in one step. It gives undefined if it does not apply. */
export type WindowStrategy = (rows: SortedRows, window: PlannedWindow) => WindowResult | undefined;

/** A strategy whose work for each row may be great, so that it pauses. */
export type PausingStrategy = (rows: SortedRows, window: PlannedWindow) => Task<WindowResult | undefined>;
