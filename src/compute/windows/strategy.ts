import type { Chunk } from "../../arrow/chunk.js";
import type { BoundWindow } from "../../expr/bound.js";
import type { Vector } from "../../kernels/vectors/vector.js";
import type { SortedRows } from "./sorted-rows.js";

/** A window function's results, in window order. */
export type WindowResult = Chunk | Vector;

/** One way to compute a window function: its results in window order, or undefined if this way does not apply. */
export type WindowStrategy = (rows: SortedRows, window: BoundWindow) => WindowResult | undefined;
