import type { BoundWindow } from "../../expr/bound.js";
import { byCombining } from "./combining.js";
import { byOrderStatistics } from "./percentiles.js";
import { byPicking } from "./picking.js";
import { byRanking } from "./ranking.js";
import { byRecomputing } from "./recomputing.js";
import type { SortedRows } from "./sorted-rows.js";
import type { WindowResult, WindowStrategy } from "./strategy.js";

/** Where a frame is its whole partition, recomputing reads each row once, and nothing beats that. */
const byPartition: WindowStrategy = (rows, window) => {
  const { start, end } = window.frame;
  const isWhole = start === "unbounded preceding" && end === "unbounded following";
  return isWhole && window.call.name !== "nth_value" ? byRecomputing(rows, window) : undefined;
};

/** The first that applies is used. The last applies to every aggregate. */
const STRATEGIES = [byRanking, byPartition, byPicking, byOrderStatistics, byCombining, byRecomputing];

/** A window function's results, in window order. */
export function computeWindow(rows: SortedRows, window: BoundWindow): WindowResult {
  return STRATEGIES.reduce(
    (result: WindowResult | undefined, strategy) => result ?? strategy(rows, window),
    undefined,
  )!;
}
