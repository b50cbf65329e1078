import { col, lit } from "../expr/leaves.js";
import type { DataFrame } from "../frame/data-frame.js";
import { coalesce, count, floor, max, min, percentile, rowNumber, when } from "../functions/index.js";
import { type Channel, type ChartInput, isDrawable, position } from "./columns.js";

/** Tukey's summary of one category. */
export interface Box {
  readonly category: string;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  /** The whiskers end at the last values within 1.5 times the box's length of it. */
  low: number;
  high: number;
  /** The values beyond the whiskers. Of those that would be drawn on one spot, only the least and the greatest. */
  readonly outliers: number[];
}

const MOST_BOXES = 100;
const WHISKER_REACH = 1.5;
/** The spots along the axis in which outliers are told apart. */
const SPOTS = 400;

/** Finds the exact quartiles of each category in one pass, and the whiskers and outliers in a second. */
export function boxesOf(
  input: ChartInput,
  y: Channel,
  x: Channel | undefined,
): { boxes: Box[]; leftOut: number } {
  const all = input.frame.select({ value: position(y), key: x ? col(x.name) : lit(null).cast("int") });
  const value = position({ ...y, name: "value" });
  const rows = all.filter(isDrawable(value));
  const reach = col("q3").sub(col("q1")).mul(WHISKER_REACH);
  const summary = rows
    .groupBy("key")
    .agg({
      rows: count().cast("double"),
      least: min(value),
      q1: percentile(value, 0.25),
      median: percentile(value, 0.5),
      q3: percentile(value, 0.75),
      most: max(value),
    })
    .withColumns({
      box: rowNumber().over({ orderBy: "key" }).sub(1).cast("double"),
      floor: col("q1").sub(reach),
      ceiling: col("q3").add(reach),
    })
    .orderBy("box")
    .collect();
  const marks = input.read(summary, "Filter it to fewer categories.", MOST_BOXES);
  const [q1, median, q3] = ["q1", "median", "q3"].map(marks.numbers);
  const boxes = marks.labels("key").map((category, i): Box => {
    return {
      category: x ? category : "",
      q1: q1[i],
      median: median[i],
      q3: q3[i],
      low: q1[i],
      high: q3[i],
      outliers: [],
    };
  });
  const leftOut = all.count() - marks.numbers("rows").reduce((a, b) => a + b, 0);
  if (boxes.length === 0) return { boxes, leftOut };

  const [least, most] = [Math.min(...marks.numbers("least")), Math.max(...marks.numbers("most"))];
  const spotWidth = most / SPOTS - least / SPOTS || 1;
  const spot = floor(value.div(spotWidth).sub(least / spotWidth));
  const isOutlier = value.lt(col("floor")).or(value.gt(col("ceiling")));
  const spots = input.read(
    withFences(rows as never, summary as never, x !== undefined)
      // Integer keys are much quicker to group by than doubles.
      .groupBy({ box: col("box").cast("int"), spot: when(isOutlier, spot).cast("int") })
      .agg({ low: min(value), high: max(value) }),
    "Filter it to fewer categories.",
  );
  const [places, lows, highs] = ["spot", "low", "high"].map(spots.numbers);
  spots.numbers("box").forEach((index, i) => {
    const box = boxes[index];
    if (!Number.isNaN(places[i])) box.outliers.push(...new Set([lows[i], highs[i]]));
    else [box.low, box.high] = [Math.min(box.q1, lows[i]), Math.max(box.q3, highs[i])];
  });
  return { boxes, leftOut };
}

/** Gives each row the number and the fences of its box. */
function withFences(rows: DataFrame, summary: DataFrame, hasKeys: boolean): DataFrame {
  const names = ["box", "floor", "ceiling"];
  // A NULL key joins with nothing, so that box's values are constants.
  const [ofNull] = summary
    .filter(col("key").isNull())
    .select(...names)
    .toTuples() as (number[] | undefined)[];
  const joined: DataFrame = hasKeys
    ? (rows.join(summary.select("key", ...names), { on: "key", how: "left" }) as never)
    : rows;
  if (!ofNull) return joined;
  const columns = names.map((name, i) => [
    name,
    hasKeys ? coalesce(col(name), lit(ofNull[i])) : lit(ofNull[i]),
  ]);
  return joined.withColumns(Object.fromEntries(columns)) as never;
}
