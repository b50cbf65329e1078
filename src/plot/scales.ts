import type { PlotOptions, ScaleOptions } from "@observablehq/plot";
import { isDatetime, isIntegral } from "../types/data-type.js";
import { invalidArgument, quote } from "../types/errors.js";
import type { Channel } from "./columns.js";
import { fitted, FONT_SIZE, numberLabel, widestOf } from "./labels.js";
import type { ChartOptions } from "./options.js";

/** A chart's size in pixels, unless the caller says otherwise. */
export const DEFAULT_SIZE = { width: 640, height: 360 };

/** The colour of marks that no column colours. */
export const PLAIN_COLOR = "#4269d0";

/** The colours in Plot's own scheme for categories. */
const SCHEME_COLORS = 10;
const MOST_COLORS = 24;
/** About what the margins take from the width, and from the height. */
const MARGINS = 70;
const LINE_PIXELS = FONT_SIZE + 3;
const BAND_PIXELS = 24;
const TALLEST = 900;
const TILT_DEGREES = 45;

/** An axis of numbers or of times. Without a column, it counts rows. */
export function continuous(channel: Channel | undefined, label: string): ScaleOptions {
  if (channel && isDatetime(channel.type)) return { type: "utc", label };
  const isWhole = !channel || isIntegral(channel.type);
  const tickFormat = (value: number): string =>
    isWhole && !Number.isInteger(value) ? "" : numberLabel(value);
  return { type: "linear", label, tickFormat, grid: true };
}

/** Whether these labels can stand side by side. */
export function fitAcross(
  categories: readonly string[],
  { width = DEFAULT_SIZE.width }: ChartOptions,
): boolean {
  return (widestOf(categories.map((text) => fitted(text))) + 4) * categories.length <= width - MARGINS;
}

/** Categories along the bottom. Their labels tilt if they must. */
export function bandsAcross(
  categories: readonly string[],
  label: string,
  options: ChartOptions,
): PlotOptions {
  const x = bands(categories, label, (options.width ?? DEFAULT_SIZE.width) - MARGINS, LINE_PIXELS + 2);
  if (fitAcross(x.ticks, options)) return { x };
  const reach = Math.ceil(
    widestOf(x.ticks.map((text) => fitted(text))) * Math.sin((TILT_DEGREES * Math.PI) / 180),
  );
  return {
    x: { ...x, tickRotate: -TILT_DEGREES },
    marginBottom: reach + 40,
    marginLeft: Math.max(48, reach),
    height: DEFAULT_SIZE.height + reach,
  };
}

/** Categories down the side. The chart grows to hold them. */
export function bandsDown(categories: readonly string[], label: string, options: ChartOptions): PlotOptions {
  const height = options.height ?? Math.min(TALLEST, MARGINS + BAND_PIXELS * Math.max(categories.length, 2));
  return { y: { ...bands(categories, label, height - MARGINS, LINE_PIXELS), labelAnchor: "top" }, height };
}

/** Labels every category, or every few if each would have less than `pitch` pixels. */
function bands(
  domain: readonly string[],
  label: string,
  pixels: number,
  pitch: number,
): ScaleOptions & { ticks: string[] } {
  const every = Math.max(1, Math.ceil((domain.length * pitch) / pixels));
  const ticks = domain.filter((_, i) => i % every === 0);
  // Rounding to whole pixels would leave narrow bands no width at all.
  return { type: "band", domain, label, ticks, round: false, tickFormat: (text: string) => fitted(text) };
}

/** A colour for each category. */
export function categoryColors({ name }: Channel, domain: readonly string[]): ScaleOptions {
  if (domain.length > MOST_COLORS) {
    throw invalidArgument(
      `${quote(name)} has ${domain.length} values, and a chart can tell at most ${MOST_COLORS} colours apart. Filter the frame, or merge the rare values with when().`,
    );
  }
  return {
    type: "ordinal",
    domain,
    label: name,
    scheme: domain.length > SCHEME_COLORS ? "turbo" : "observable10",
  };
}

/** A ramp of colours for numbers. If they have both signs, it is palest at zero. */
export function numberColors(label: string, values: readonly number[]): ScaleOptions {
  const diverges = values.some((value) => value < 0) && values.some((value) => value > 0);
  return diverges
    ? { type: "diverging", scheme: "burd", label }
    : { type: "linear", scheme: "viridis", label };
}
