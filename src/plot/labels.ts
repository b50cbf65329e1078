// The text on a chart, and the room that it takes. No font is at hand, so widths are estimates.
import { escapeControls } from "../display/escape.js";
import { cutToWidth, textWidth } from "../display/text-width.js";

/** The size of all text but the title, in pixels. */
export const FONT_SIZE = 11;

/** A little over the mean width of a character in the common sans-serif fonts. */
const PIXELS_PER_CELL = 0.62 * FONT_SIZE;

/** The most room for a category's label. */
const LABEL_PIXELS = 170;

/** The room that text takes. */
export function pixelsOf(text: string): number {
  return Math.ceil(textWidth(text) * PIXELS_PER_CELL);
}

/** The room that the widest of these takes. */
export function widestOf(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, pixelsOf(text)), 0);
}

/** Text on one line, cut to fit. */
export function fitted(text: string, pixels: number = LABEL_PIXELS): string {
  return cutToWidth(escapeControls(text), Math.max(1, Math.floor(pixels / PIXELS_PER_CELL)));
}

/** A number on an axis. Four digits get no comma, since they may be a year. */
export function numberLabel(value: number): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 1e15 || size < 1e-6) return Number(value.toPrecision(15)).toExponential();
  return value.toLocaleString("en-US", { maximumSignificantDigits: 15, useGrouping: size >= 10_000 });
}
