import { cell } from "@observablehq/plot";
import { col } from "../expr/leaves.js";
import type { DataFrame } from "../frame/data-frame.js";
import { count } from "../functions/index.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { invalidArgument, quote } from "../types/errors.js";
import { checkOptions } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import type { Chart } from "./chart.js";
import { ascending, categoriesOf, ChartInput, position } from "./columns.js";
import { draw } from "./draw.js";
import { type CategoryColumn, CHART_RULES, type ChartOptions, COLUMN, type NumberColumn } from "./options.js";
import { bandsAcross, bandsDown, numberColors } from "./scales.js";

/**
 * The options of `heatmap`.
 *
 * @example
 * ```ts
 * import type { HeatmapOptions } from "sheaf-df/plot";
 *
 * const options: HeatmapOptions<{ hour: "int"; day: "string" }> = { x: "hour", y: "day" };
 * ```
 */
export interface HeatmapOptions<S = Schema> extends ChartOptions {
  /** The categories along the bottom. Text keeps the frame's order, and anything else ascends. */
  readonly x: CategoryColumn<S>;
  /** The categories down the side, ordered in the same way. */
  readonly y: CategoryColumn<S>;
  /** The value of each cell, which must have one row. Without this, rows are counted, and text ascends too. */
  readonly color?: NumberColumn<S>;
}

const RULES = { ...CHART_RULES, x: COLUMN, y: COLUMN, color: COLUMN };

/**
 * A grid of two sets of categories, coloured by a number.
 *
 * @example
 * ```ts
 * import { heatmap } from "sheaf-df/plot";
 *
 * heatmap(DataFrame.fromColumns({ hour: [9, 9, 10], day: ["Mon", "Mon", "Tue"] }), { x: "hour", y: "day" }).show();
 * ```
 */
export function heatmap<S>(frame: DataFrame<S>, options: HeatmapOptions<S>): Chart {
  checkArgumentCount("heatmap", 2, arguments);
  const input = new ChartInput("heatmap", frame);
  const given = checkOptions("heatmap", options, RULES);
  const x = input.channel("x", given.x, "category");
  const y = input.channel("y", given.y, "category");
  const color = input.optional("color", given.color, "number");

  const keys = { x: col(x.name), y: col(y.name) };
  const rows = (
    color
      ? input.head.select({ ...keys, color: position(color) })
      : input.frame.groupBy(keys).agg({ color: count().cast("double") })
  ).collect();
  const marks = input.read(rows, "Aggregate it with groupBy() first, over fewer categories.");
  const [xs, ys, values] = [marks.labels("x"), marks.labels("y"), marks.numbers("color")];
  checkOneRowEach(xs, ys);
  const [columns, lines] = ["x", "y"].map((key) =>
    color ? categoriesOf(input, rows, key, marks) : ascending(input, rows, key),
  );

  const { xLabel = x.name, yLabel = y.name } = given;
  const [across, down] = [bandsAcross(columns, xLabel, given), bandsDown(lines, yLabel, given)];
  const label = color?.name ?? "rows";
  return draw(
    {
      description: `Heat map of ${label} by ${xLabel} and ${yLabel}`,
      plot: {
        ...across,
        ...down,
        height: (down.height ?? 0) + (across.marginBottom ?? 0),
        padding: 0.04,
        color: numberColors(label, values),
        marks: [cell(xs, { x: xs, y: ys, fill: { value: values, scale: "color" } })],
      },
      leftOut: values.filter(Number.isNaN).length,
    },
    given,
  );
}

/** A second row would hide the first. */
function checkOneRowEach(xs: readonly string[], ys: readonly string[]): void {
  const seen = new Set<string>();
  xs.forEach((x, i) => {
    // No label holds a line break.
    if (seen.add(`${x}\n${ys[i]}`).size > i) return;
    throw invalidArgument(
      `heatmap has more than one row for the cell at ${quote(x)} and ${quote(ys[i])}. Aggregate with groupBy() first, or leave out 'color' to count the rows.`,
    );
  });
}
