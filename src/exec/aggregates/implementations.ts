import type { AggregateImplementation } from "./accumulator.js";
import { counts } from "./count.js";
import { extremes } from "./extremes.js";
import { percentiles } from "./percentile.js";
import { sums } from "./sum.js";

/** How each aggregate of the catalog is computed, by its name. */
export const AGGREGATES: Readonly<Record<string, AggregateImplementation>> = {
  ...counts,
  ...extremes,
  ...percentiles,
  ...sums,
};
