// Plot's own legends are HTML or need a canvas, so they cannot be part of an SVG file.
import type { Scale } from "@observablehq/plot";
import { escapeMarkup } from "../display/escape.js";
import { fitted, numberLabel, pixelsOf } from "./labels.js";

/** A strip of a picture, drawn from its own top left corner. */
export interface Strip {
  readonly markup: string;
  readonly height: number;
}

const ROW_PIXELS = 18;
const SWATCH_PIXELS = 11;
const GAP_PIXELS = 14;
const RAMP_STEPS = 60;
const RAMP_STEP_PIXELS = 3;

/** Text that starts at `x`, on the first row of a strip or at `y`. */
export function textAt(text: string, x: number, y: number = 0, attributes: string = ""): string {
  return `<text x="${x}" y="${y + SWATCH_PIXELS - 1}"${attributes}>${escapeMarkup(text)}</text>`;
}

/** Says what the colours of a chart mean. */
export function legend(scale: Scale, label: string, width: number): Strip {
  const name = fitted(label, width - RAMP_STEPS * RAMP_STEP_PIXELS - GAP_PIXELS);
  const draw = scale.type === "ordinal" ? swatches : ramp;
  const { markup, height } = draw(scale, pixelsOf(name) + GAP_PIXELS, width);
  return { markup: textAt(name, 0, 0, ' font-weight="bold"') + markup, height };
}

function swatches(scale: Scale, left: number, width: number): Strip {
  let [x, y, markup] = [left, 0, ""];
  for (const category of scale.domain as Iterable<string>) {
    const text = fitted(category);
    const room = SWATCH_PIXELS + 4 + pixelsOf(text);
    if (x + room > width) [x, y] = [0, y + ROW_PIXELS];
    markup += patch(x, y, SWATCH_PIXELS, scale.apply(category)) + textAt(text, x + SWATCH_PIXELS + 4, y);
    x += room + GAP_PIXELS;
  }
  return { markup, height: y + ROW_PIXELS };
}

function ramp(scale: Scale, left: number): Strip {
  const domain = [...(scale.domain as Iterable<number>)];
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const at = (share: number): number => low * (1 - share) + high * share;
  // Each patch runs under the next, so that no seam shows.
  const patches = Array.from({ length: RAMP_STEPS }, (_, i) =>
    patch(left + i * RAMP_STEP_PIXELS, 0, RAMP_STEP_PIXELS + 1, scale.apply(at(i / (RAMP_STEPS - 1)))),
  );
  // Enough digits to tell the two ends apart.
  const digits = 4 + Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)) || 0);
  const ticks = ["start", "middle", "end"].map((anchor, i) => {
    const text = numberLabel(Number(at(i / 2).toPrecision(Math.max(4, Math.min(15, digits)))));
    return textAt(
      text,
      left + (i / 2) * RAMP_STEPS * RAMP_STEP_PIXELS,
      SWATCH_PIXELS + 3,
      ` text-anchor="${anchor}"`,
    );
  });
  return { markup: [...patches, ...ticks].join(""), height: SWATCH_PIXELS + ROW_PIXELS + 4 };
}

function patch(x: number, y: number, width: number, color: string): string {
  return `<rect x="${x}" y="${y}" width="${width}" height="${SWATCH_PIXELS}" fill="${color}"/>`;
}
