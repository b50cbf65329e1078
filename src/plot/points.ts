import { dot, line as lineMark } from "@observablehq/plot";
import { col, lit } from "../expr/leaves.js";
import type { DataFrame } from "../frame/data-frame.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { isNumeric } from "../types/data-type.js";
import { checkOptions } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import type { Chart } from "./chart.js";
import { ascending, ChartInput, position } from "./columns.js";
import { draw } from "./draw.js";
import {
  type AxisColumn,
  type CategoryColumn,
  CHART_RULES,
  type ChartOptions,
  COLUMN,
  type NumberColumn,
} from "./options.js";
import { categoryColors, continuous, numberColors, PLAIN_COLOR } from "./scales.js";

/**
 * The options of `line`.
 *
 * @example
 * ```ts
 * import type { LineOptions } from "sheaf-df/plot";
 *
 * const options: LineOptions<{ day: "date"; price: "double" }> = { x: "day", y: "price" };
 * ```
 */
export interface LineOptions<S = Schema> extends ChartOptions {
  /** Numbers or times. Points are joined in this order. */
  readonly x: AxisColumn<S>;
  /** The heights. NULL leaves a gap. */
  readonly y: NumberColumn<S>;
  /** Draws a line for each of these categories. */
  readonly color?: CategoryColumn<S>;
}

/**
 * The options of `scatter`.
 *
 * @example
 * ```ts
 * import type { ScatterOptions } from "sheaf-df/plot";
 *
 * const options: ScatterOptions<{ age: "int"; pay: "double" }> = { x: "age", y: "pay" };
 * ```
 */
export interface ScatterOptions<S = Schema> extends ChartOptions {
  /** Numbers or times. */
  readonly x: AxisColumn<S>;
  /** Numbers or times. */
  readonly y: AxisColumn<S>;
  /** Numbers get a ramp of colours, and anything else a colour for each value. */
  readonly color?: CategoryColumn<S>;
}

const RULES = { ...CHART_RULES, x: COLUMN, y: COLUMN, color: COLUMN };

/** Past this many, dots are smaller and fainter, so that their density shows. */
const CROWD = 2000;

/**
 * A line through the rows, or one for each colour.
 *
 * @example
 * ```ts
 * import { line } from "sheaf-df/plot";
 *
 * line(DataFrame.fromColumns({ year: [2021, 2022, 2023], units: [5, 3, 8] }), { x: "year", y: "units" }).show();
 * ```
 */
export function line<S>(frame: DataFrame<S>, options: LineOptions<S>): Chart {
  checkArgumentCount("line", 2, arguments);
  const input = new ChartInput("line", frame);
  const given = checkOptions("line", options, RULES);
  const x = input.channel("x", given.x, "axis");
  const y = input.channel("y", given.y, "number");
  const color = input.optional("color", given.color, "category");

  const rows = input.head
    .select({ x: position(x), y: position(y), color: color ? col(color.name) : lit("") })
    .orderBy("color", "x");
  const marks = input.read(rows, "Aggregate it first, for instance by dateTrunc() or window().");
  const [xs, ys, series] = [marks.numbers("x"), marks.numbers("y"), marks.labels("color")];
  const isDrawn = (i: number): boolean => !Number.isNaN(xs[i] + ys[i]);
  const isJoined = (i: number, other: number): boolean => series[other] === series[i] && isDrawn(other);
  // A point with no neighbour would be a line of no length.
  const radii = xs.map((_, i) => (isJoined(i, i - 1) || isJoined(i, i + 1) ? 0 : 2));
  const paint = color ? ({ value: series, scale: "color" } as const) : PLAIN_COLOR;
  const { xLabel = x.name, yLabel = y.name } = given;
  return draw(
    {
      description: `Line chart of ${yLabel} by ${xLabel}`,
      plot: {
        x: { ...continuous(x, xLabel), grid: false },
        y: { ...continuous(y, yLabel), nice: true },
        r: { type: "identity" },
        color: color && categoryColors(color, [...new Set(series)]),
        marks: [
          lineMark(xs, { x: xs, y: ys, z: series, stroke: paint }),
          dot(xs, { x: xs, y: ys, r: radii, fill: paint }),
        ],
      },
      leftOut: xs.filter((_, i) => !isDrawn(i)).length,
    },
    given,
  );
}

/**
 * A dot for each row.
 *
 * @example
 * ```ts
 * import { scatter } from "sheaf-df/plot";
 *
 * scatter(DataFrame.fromColumns({ age: [25, 40, 31], pay: [5, 9, 6] }), { x: "age", y: "pay" }).show();
 * ```
 */
export function scatter<S>(frame: DataFrame<S>, options: ScatterOptions<S>): Chart {
  checkArgumentCount("scatter", 2, arguments);
  const input = new ChartInput("scatter", frame);
  const given = checkOptions("scatter", options, RULES);
  const x = input.channel("x", given.x, "axis");
  const y = input.channel("y", given.y, "axis");
  const color = input.optional("color", given.color, "category");

  const isRamp = color !== undefined && isNumeric(color.type);
  const rows = input.head.select({
    x: position(x),
    y: position(y),
    color: isRamp ? position(color) : color ? col(color.name) : lit(""),
  });
  const marks = input.read(rows, "Filter it, or round both columns and count the rows with heatmap().");
  const [xs, ys] = [marks.numbers("x"), marks.numbers("y")];
  const shades = isRamp ? marks.numbers("color") : undefined;
  const fill = color ? ({ value: shades ?? marks.labels("color"), scale: "color" } as const) : PLAIN_COLOR;
  const style = marks.length > CROWD ? { r: 1.5, fillOpacity: 0.4 } : { r: 3, fillOpacity: 0.75 };
  // The outline keeps the palest colours of a ramp visible.
  const outline = shades && { stroke: "currentColor", strokeOpacity: 0.3, strokeWidth: 0.5 };
  const { xLabel = x.name, yLabel = y.name } = given;
  return draw(
    {
      description: `Scatter plot of ${yLabel} against ${xLabel}`,
      plot: {
        x: continuous(x, xLabel),
        y: continuous(y, yLabel),
        inset: 6,
        color:
          color &&
          (shades
            ? numberColors(color.name, shades)
            : categoryColors(color, ascending(input, rows, "color"))),
        marks: [dot(xs, { x: xs, y: ys, fill, ...style, ...outline })],
      },
      leftOut: xs.filter((_, i) => [xs[i], ys[i], shades?.[i]].some(Number.isNaN)).length,
    },
    given,
  );
}
