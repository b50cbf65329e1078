import type { Bound, BoundWindow, Field } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { rangeEdge } from "../../functions/windows/frame.js";
import type { Settings } from "../../types/options.js";
import { analysisFor } from "../constants.js";

/** The two edges of a frame. */
export const SIDES = ["start", "end"] as const;

/** One of them. */
export type Side = (typeof SIDES)[number];

/** A window that any thread can compute. A worker has no catalog of functions, so nothing is left to analyze. */
export interface PlannedWindow extends BoundWindow {
  readonly partitionBy: readonly Field[];
  readonly orderBy: readonly SortKey<Field>[];
  /** For each edge of a RANGE frame that has an offset: the key's value there, and the key in the same type. */
  readonly rangeEdges: Partial<Record<Side, readonly [edge: Bound, key: Bound]>>;
}

/** A window whose keys have been computed into `keys`: its partition's, and then its order's. */
export function planWindow(window: BoundWindow, keys: readonly Field[], settings: Settings): PlannedWindow {
  const partitionBy = keys.slice(0, keys.length - window.orderBy.length);
  const orderBy = window.orderBy.map((key, i) => ({ ...key, value: keys[partitionBy.length + i] }));
  const rangeEdges: PlannedWindow["rangeEdges"] = {};
  for (const side of SIDES) {
    const edge = window.frame[side];
    if (window.frame.unit === "range" && typeof edge !== "string")
      rangeEdges[side] = rangeEdge(orderBy[0], edge.offset, analysisFor(settings));
  }
  return { ...window, partitionBy, orderBy, rangeEdges };
}
