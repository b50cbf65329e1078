import { countMin } from "../sketches/count-min.js";
import { histogram } from "../sketches/histogram.js";
import { approximateCount } from "../sketches/hyperloglog.js";
import { approximatePercentile } from "../sketches/quantiles.js";
import type { AggregateImplementation } from "./accumulator.js";
import { bits } from "./bits.js";
import { collections } from "./collections.js";
import { counts } from "./count.js";
import { extremes } from "./extremes.js";
import { percentiles } from "./percentile.js";
import { picks } from "./picks.js";
import { statistics } from "./statistics.js";
import { sums } from "./sum.js";

/** How each aggregate of the catalog is computed, by its name. */
export const AGGREGATES: Readonly<Record<string, AggregateImplementation>> = {
  ...bits,
  ...collections,
  ...counts,
  ...extremes,
  ...percentiles,
  ...picks,
  ...statistics,
  ...sums,
  approx_count_distinct: approximateCount,
  count_min_sketch: countMin,
  histogram_numeric: histogram,
  percentile_approx: approximatePercentile,
};
