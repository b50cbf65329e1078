import { col, lit } from "../expr/leaves.js";
import { count, floor, max, min, sum } from "../functions/index.js";
import { isIntegral } from "../types/data-type.js";
import { type Channel, type ChartInput, isDrawable, position } from "./columns.js";

/** The rows of one colour from `from` up to, but without, `to`. */
export interface Bin {
  readonly from: number;
  readonly to: number;
  readonly color: string;
  readonly rows: number;
}

/** Narrower bins than this share of the values would have edges that doubles cannot tell apart. */
const FINEST_SHARE = 2 ** -46;
const FINEST_WIDTH = 1e-300;

/** Counts rows into about `wanted` bins with round edges, in two passes. Empty bins are not listed. */
export function binsOf(
  input: ChartInput,
  x: Channel,
  color: Channel | undefined,
  wanted: number,
): { bins: Bin[]; leftOut: number } {
  const rows = input.frame.select({ value: position(x), color: color ? col(color.name) : lit("") });
  const value = position({ ...x, name: "value" });
  const drawable = isDrawable(value);
  const [{ low, high, all, drawn }] = rows
    .agg({
      low: min(value).filter(drawable),
      high: max(value).filter(drawable),
      all: count(),
      drawn: count().filter(drawable),
    })
    .toArray();
  if (low === null || high === null) return { bins: [], leftOut: all };

  const size = Math.max(Math.abs(low), Math.abs(high));
  const rough = Math.min(high / wanted - low / wanted, Number.MAX_VALUE) || size / wanted || 1;
  const [times, over] = roundWidth(
    Math.max(rough, size * FINEST_SHARE, isIntegral(x.type) ? 1 : FINEST_WIDTH),
  );
  // Dividing by the width would put 0.29 below the edge 0.29. So find the nearest edge, and compare with that.
  const nearest = floor(value.div(times / over).add(0.5));
  const isBelow = value.lt(nearest.cast("double").mul(times).div(over));
  const keys = color ? ["color"] : [];
  // The two halves of a bin are joined after counting, which spares every row that step.
  const counts = rows
    .filter(drawable)
    .groupBy({ nearest, isBelow }, ...keys)
    .agg({ rows: count() })
    .groupBy({ bin: col("nearest").sub(col("isBelow").cast("int")).cast("double") }, ...keys)
    .agg({ rows: sum("rows").cast("double") })
    .orderBy(...keys, "bin");
  const marks = input.read(counts, "Ask for fewer bins or colours.");
  const [sizes, colors] = [marks.numbers("rows"), color && marks.labels("color")];
  const edge = (index: number): number =>
    Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, (index * times) / over));
  return {
    bins: marks
      .numbers("bin")
      .map((at, i) => ({ from: edge(at), to: edge(at + 1), color: colors?.[i] ?? "", rows: sizes[i] })),
    leftOut: all - drawn,
  };
}

/** The nearest of 1, 2 and 5 times a power of ten, as a fraction of whole numbers. */
function roundWidth(width: number): [times: number, over: number] {
  const exponent = Math.floor(Math.log10(width));
  const power = Number(`1e${Math.abs(exponent)}`);
  const leading = exponent < 0 ? width * power : width / power;
  const digit = leading < Math.SQRT2 ? 1 : leading < Math.sqrt(10) ? 2 : leading < Math.sqrt(50) ? 5 : 10;
  return exponent < 0 ? [digit, power] : [Math.min(digit * power, 1e308), 1];
}
