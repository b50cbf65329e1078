import { isWholePartition } from "../../functions/windows/frame.js";
import type { Task } from "../task.js";
import { byCombining } from "./combining.js";
import { byOrderStatistics } from "./percentiles.js";
import { byPicking } from "./picking.js";
import type { PlannedWindow } from "./planned-window.js";
import { byRanking } from "./ranking.js";
import { byRecomputing } from "./recomputing.js";
import type { SortedRows, WindowResult } from "./sorted-rows.js";

/** A window function's results, in window order. The first strategy that applies is used. */
export function* computeWindow(rows: SortedRows, window: PlannedWindow): Task<WindowResult> {
  // Where a frame is its whole partition, recomputing reads each row once, and nothing beats that.
  if (isWholePartition(window.frame) && window.call.name !== "nth_value")
    return yield* byRecomputing(rows, window);
  return (
    byRanking(rows, window) ??
    byPicking(rows, window) ??
    (yield* byOrderStatistics(rows, window)) ??
    (yield* byCombining(rows, window)) ??
    (yield* byRecomputing(rows, window))
  );
}
