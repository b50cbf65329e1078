import { barX, barY, dot, type PlotOptions, ruleX, ruleY, tickX, tickY } from "@observablehq/plot";
import type { DataFrame } from "../frame/data-frame.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { checkOptions, FLAG } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import type { Chart } from "./chart.js";
import { ChartInput } from "./columns.js";
import { draw } from "./draw.js";
import { type CategoryColumn, CHART_RULES, type ChartOptions, COLUMN, type NumberColumn } from "./options.js";
import { type Box, boxesOf } from "./quartiles.js";
import { bandsAcross, bandsDown, continuous, fitAcross, PLAIN_COLOR } from "./scales.js";

/**
 * The options of `box`.
 *
 * @example
 * ```ts
 * import type { BoxOptions } from "sheaf-df/plot";
 *
 * const options: BoxOptions<{ team: "string"; pay: "int" }> = { x: "team", y: "pay" };
 * ```
 */
export interface BoxOptions<S = Schema> extends ChartOptions {
  /** The numbers to summarise. */
  readonly y: NumberColumn<S>;
  /** Draws a box for each of these categories, in ascending order. */
  readonly x?: CategoryColumn<S>;
  /** Lists the categories down the side. By default, a lone box lies flat, as does text that does not fit along the bottom. */
  readonly horizontal?: boolean;
}

const RULES = { ...CHART_RULES, x: COLUMN, y: COLUMN, horizontal: FLAG };
const BOX_STYLE = { fill: "#c6d2f1", stroke: PLAIN_COLOR };
const MEDIAN_STYLE = { strokeWidth: 2 };
const OUTLIER_STYLE = { r: 2, fill: PLAIN_COLOR, fillOpacity: 0.5 };

/**
 * The exact quartiles of a column, with whiskers and outliers. The engine finds them, so a frame may have any
 * number of rows.
 *
 * @example
 * ```ts
 * import { box } from "sheaf-df/plot";
 *
 * box(DataFrame.fromColumns({ team: ["a", "a", "b"], pay: [5, 9, 6] }), { x: "team", y: "pay" }).show();
 * ```
 */
export function box<S>(frame: DataFrame<S>, options: BoxOptions<S>): Chart {
  checkArgumentCount("box", 2, arguments);
  const input = new ChartInput("box", frame);
  const given = checkOptions("box", options, RULES);
  const y = input.channel("y", given.y, "number");
  const x = input.optional("x", given.x, "category");

  const { boxes, leftOut } = boxesOf(input, y, x);
  const categories = boxes.map(({ category }) => category);
  const { xLabel = x?.name ?? "", yLabel = y.name } = given;
  const { horizontal = !x || (x.type.kind === "string" && !fitAcross(categories, given)) } = given;
  const measure = { ...continuous(y, yLabel), inset: 6 };
  const plot = horizontal
    ? { ...bandsDown(categories, xLabel, given), x: measure, marks: flatMarks(boxes) }
    : { ...bandsAcross(categories, xLabel, given), y: measure, marks: uprightMarks(boxes) };
  const description = `Box plot of ${yLabel}${x ? ` by ${xLabel}` : ""}`;
  return draw({ description, plot: { ...plot, padding: 0.3 }, leftOut }, given);
}

function uprightMarks(boxes: Box[]): PlotOptions["marks"] {
  const x = "category";
  return [
    ruleX(boxes, { x, y1: "low", y2: "high" }),
    barY(boxes, { x, y1: "q1", y2: "q3", ...BOX_STYLE }),
    tickY(boxes, { x, y: "median", ...MEDIAN_STYLE }),
    dot(outliersOf(boxes), { x, y: "value", ...OUTLIER_STYLE }),
  ];
}

function flatMarks(boxes: Box[]): PlotOptions["marks"] {
  const y = "category";
  return [
    ruleY(boxes, { y, x1: "low", x2: "high" }),
    barX(boxes, { y, x1: "q1", x2: "q3", ...BOX_STYLE }),
    tickX(boxes, { y, x: "median", ...MEDIAN_STYLE }),
    dot(outliersOf(boxes), { y, x: "value", ...OUTLIER_STYLE }),
  ];
}

function outliersOf(boxes: readonly Box[]): { category: string; value: number }[] {
  return boxes.flatMap(({ category, outliers }) => outliers.map((value) => ({ category, value })));
}
