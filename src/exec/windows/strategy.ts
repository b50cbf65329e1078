import type { Chunk } from "../../arrow/chunk.js";
import type { BoundWindow } from "../../expr/bound.js";
import type { SortedRows } from "./sorted-rows.js";

/** One way to compute a window function: its results in window order, or undefined if this way does not apply. */
export type WindowStrategy = (rows: SortedRows, window: BoundWindow) => Chunk | undefined;
