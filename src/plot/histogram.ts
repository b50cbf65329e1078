import { rectY, ruleY } from "@observablehq/plot";
import type { DataFrame } from "../frame/data-frame.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { checkOptions, wholeNumber } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { binsOf } from "./bins.js";
import type { Chart } from "./chart.js";
import { ChartInput } from "./columns.js";
import { draw } from "./draw.js";
import { type CategoryColumn, CHART_RULES, type ChartOptions, COLUMN, type NumberColumn } from "./options.js";
import { categoryColors, continuous, PLAIN_COLOR } from "./scales.js";

/**
 * The options of `histogram`.
 *
 * @example
 * ```ts
 * import type { HistogramOptions } from "sheaf-df/plot";
 *
 * const options: HistogramOptions<{ wait: "double" }> = { x: "wait", bins: 50 };
 * ```
 */
export interface HistogramOptions<S = Schema> extends ChartOptions {
  /** The numbers to count. */
  readonly x: NumberColumn<S>;
  /** About how many bins: 30 by default. Their width is rounded to 1, 2 or 5 times a power of ten. */
  readonly bins?: number;
  /** Splits each bin by these categories. */
  readonly color?: CategoryColumn<S>;
}

const RULES = { ...CHART_RULES, x: COLUMN, color: COLUMN, bins: wholeNumber(1, 1000) };
const DEFAULT_BINS = 30;
/** Past this many, a gap between bins would take too much of their width. */
const MOST_SPACED_BINS = 100;

/**
 * How many rows fall in each range of a column. The engine counts them, so a frame may have any number.
 *
 * @example
 * ```ts
 * import { histogram } from "sheaf-df/plot";
 *
 * histogram(DataFrame.fromColumns({ wait: [1, 2, 2, 5] }), { x: "wait" }).show();
 * ```
 */
export function histogram<S>(frame: DataFrame<S>, options: HistogramOptions<S>): Chart {
  checkArgumentCount("histogram", 2, arguments);
  const input = new ChartInput("histogram", frame);
  const given = checkOptions("histogram", options, RULES);
  const x = input.channel("x", given.x, "number");
  const color = input.optional("color", given.color, "category");
  const { xLabel = x.name, yLabel = "rows", bins: wanted = DEFAULT_BINS } = given;

  const { bins, leftOut } = binsOf(input, x, color, wanted);
  const fill = color ? ({ value: "color", scale: "color" } as const) : PLAIN_COLOR;
  const insetLeft = wanted > MOST_SPACED_BINS ? 0 : 1;
  return draw(
    {
      description: `Histogram of ${xLabel}`,
      plot: {
        x: { ...continuous(x, xLabel), grid: false },
        y: continuous(undefined, yLabel),
        color: color && categoryColors(color, [...new Set(bins.map((bin) => bin.color))]),
        marks: [rectY(bins, { x1: "from", x2: "to", y: "rows", fill, insetLeft }), ruleY([0])],
      },
      leftOut,
    },
    given,
  );
}
