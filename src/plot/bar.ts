import { barX, barY, ruleX, ruleY } from "@observablehq/plot";
import { col, lit } from "../expr/leaves.js";
import { desc } from "../expr/sort-order.js";
import type { DataFrame } from "../frame/data-frame.js";
import { count, sum } from "../functions/index.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { checkOptions, FLAG } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import type { Chart } from "./chart.js";
import { ascending, categoriesOf, ChartInput, position } from "./columns.js";
import { draw } from "./draw.js";
import { type CategoryColumn, CHART_RULES, type ChartOptions, COLUMN, type NumberColumn } from "./options.js";
import { bandsAcross, bandsDown, categoryColors, continuous, fitAcross, PLAIN_COLOR } from "./scales.js";

/**
 * The options of `bar`.
 *
 * @example
 * ```ts
 * import type { BarOptions } from "sheaf-df/plot";
 *
 * const options: BarOptions<{ shop: "string"; units: "int" }> = { x: "shop", y: "units", horizontal: true };
 * ```
 */
export interface BarOptions<S = Schema> extends ChartOptions {
  /** The categories. Text keeps the frame's order, and anything else ascends. */
  readonly x: CategoryColumn<S>;
  /** The lengths. Rows of one category are stacked. Without this, rows are counted, and the commonest text comes first. */
  readonly y?: NumberColumn<S>;
  /** Splits each bar by these categories. */
  readonly color?: CategoryColumn<S>;
  /** Lists the categories down the side. By default, text goes there if it does not fit along the bottom. */
  readonly horizontal?: boolean;
}

const RULES = { ...CHART_RULES, x: COLUMN, y: COLUMN, color: COLUMN, horizontal: FLAG };

/**
 * A bar for each category.
 *
 * @example
 * ```ts
 * import { bar } from "sheaf-df/plot";
 *
 * bar(DataFrame.fromColumns({ shop: ["north", "south"], units: [5, 3] }), { x: "shop", y: "units" }).show();
 * ```
 */
export function bar<S>(frame: DataFrame<S>, options: BarOptions<S>): Chart {
  checkArgumentCount("bar", 2, arguments);
  const input = new ChartInput("bar", frame);
  const given = checkOptions("bar", options, RULES);
  const x = input.channel("x", given.x, "category");
  const y = input.optional("y", given.y, "number");
  const color = input.optional("color", given.color, "category");

  const keys = { x: col(x.name), color: color ? col(color.name) : lit("") };
  const rows = (
    y
      ? input.head.select({ ...keys, y: position(y) })
      : input.frame
          .groupBy(keys)
          .agg({ y: count().cast("double") })
          .orderBy(desc(sum("y").over({ partitionBy: "x" })), "x", "color")
  ).collect();
  const marks = input.read(
    rows,
    "Aggregate it with groupBy() first, or keep the largest with orderBy() and limit().",
  );
  const categories = categoriesOf(input, rows, "x", marks);
  const colors = color && categoryColors(color, ascending(input, rows, "color"));

  const lengths = marks.numbers("y");
  const [names, fills] = [marks.labels("x"), marks.labels("color")];
  const style = colors
    ? { fill: { value: fills, scale: "color" as const }, z: fills, order: [...(colors.domain ?? [])] }
    : { fill: PLAIN_COLOR };
  const { xLabel = x.name, yLabel = y?.name ?? "rows" } = given;
  const { horizontal = x.type.kind === "string" && !fitAcross(categories, given) } = given;
  const measure = continuous(y, yLabel);
  const plot = horizontal
    ? {
        ...bandsDown(categories, xLabel, given),
        x: measure,
        marks: [barX(names, { y: names, x: lengths, ...style }), ruleX([0])],
      }
    : {
        ...bandsAcross(categories, xLabel, given),
        y: measure,
        marks: [barY(names, { x: names, y: lengths, ...style }), ruleY([0])],
      };
  return draw(
    {
      description: `Bar chart of ${yLabel} by ${xLabel}`,
      plot: { ...plot, color: colors },
      leftOut: lengths.filter(Number.isNaN).length,
    },
    given,
  );
}
