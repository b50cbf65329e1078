import { plot, type PlotOptions } from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { escapeControls, escapeMarkup } from "../display/escape.js";
import { counted } from "../display/table-content.js";
import { Chart } from "./chart.js";
import { fitted, FONT_SIZE, widestOf } from "./labels.js";
import { legend, type Strip, textAt } from "./legend.js";
import type { ChartOptions } from "./options.js";
import { DEFAULT_SIZE } from "./scales.js";

/** What one kind of chart makes of a frame. */
export interface Figure {
  /** What the chart is, for those who cannot see it. */
  readonly description: string;
  readonly plot: PlotOptions;
  /** The rows that could not be drawn. */
  readonly leftOut: number;
}

const PADDING = 8;
const TITLE_SIZE = 15;
const TICK_PIXELS = 14;
const TEXT_NODE = 3;
const DATA_MARKS = ["bar", "cell", "dot", "line", "rect"].map((mark) => `[aria-label="${mark}"] > *`).join();

/** Puts a plot, its title and its legend in one SVG. It has a white ground, to be readable in a dark theme too. */
export function draw({ description, plot: spec, leftOut }: Figure, options: ChartOptions): Chart {
  const { title, width = DEFAULT_SIZE.width, height = spec.height ?? DEFAULT_SIZE.height } = options;
  const inner = width - 2 * PADDING;
  const body = plotToFit({ ...spec, width: inner, height });
  const colors = body.scale("color");
  const isEmpty = !body.querySelector(DATA_MARKS);
  const strips: Strip[] = [];
  if (title) {
    const text = fitted(title, (inner * FONT_SIZE) / TITLE_SIZE);
    strips.push({ markup: textAt(text, 0, 4, ` font-size="${TITLE_SIZE}" font-weight="600"`), height: 26 });
  }
  if (colors && !isEmpty) strips.push(legend(colors, spec.color?.label ?? "", inner));
  const marks = [...body.children].filter(({ localName }) => localName !== "style").map(serialize);
  if (isEmpty) marks.push(textAt("No rows to draw", inner / 2, height / 2));
  strips.push({ markup: `<g text-anchor="middle">${marks.join("")}</g>`, height });
  if (leftOut > 0) {
    const note = `Not drawn: ${counted(leftOut, "row")} with NULL, NaN or infinity`;
    strips.push({ markup: textAt(note, 0, 2, ' opacity="0.65"'), height: 16 });
  }
  const name = escapeControls(title || description);
  return new Chart(stack(strips, width, name), name);
}

/** Plot chooses the ticks, so the room that their labels need is known only after a first try. */
function plotToFit(spec: PlotOptions): ReturnType<typeof plot> {
  const { width = 0, marginLeft = 48 } = spec;
  const { document } = parseHTML("<html></html>");
  const [x, y] = [spec.x, spec.y].map((axis) => ({
    ...axis,
    label: fitted(axis?.label ?? "", width - 100) || null,
  }));
  const base = { marginTop: 26, marginBottom: 40, marginRight: 24, ...spec, x, y, marginLeft, document };
  const first = plot(base);
  const widest = (axis: string): number =>
    widestOf(
      [...first.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`)].map(
        (text) => text.textContent ?? "",
      ),
    );
  const left = Math.min(width / 2, widest("y") + TICK_PIXELS);
  const across = x.type === "linear" ? widest("x") : 0;
  if (left <= marginLeft && across <= 2 * base.marginRight) return first;
  return plot({
    ...base,
    x: { ...x, tickSpacing: Math.max(80, 2 * across) },
    marginLeft: Math.max(marginLeft, left, across / 2),
    marginRight: Math.max(base.marginRight, across / 2),
  });
}

function stack(strips: readonly Strip[], width: number, name: string): string {
  let top = PADDING;
  const groups = strips.map(({ markup, height }) => {
    top += height;
    return `<g transform="translate(${PADDING},${top - height})">${markup}</g>`;
  });
  const height = top + PADDING;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${escapeMarkup(name)}"`,
    ` width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="#1b1e23" fill="currentColor"`,
    ` font-family="system-ui, sans-serif" font-size="${FONT_SIZE}">`,
    `<rect width="${width}" height="${height}" fill="white"/>${groups.join("")}</svg>`,
  ].join("");
}

/** Writes XML, where the document would write HTML. Places are cut to a hundredth of a pixel, which halves a file. */
function serialize(node: Node): string {
  if (node.nodeType === TEXT_NODE) return escapeMarkup(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const pairs = [...attributes].map(
    ({ name, value }) => ` ${name}="${escapeMarkup(value.replace(/(\.\d\d)\d+/g, "$1"))}"`,
  );
  const content = [...childNodes].map(serialize).join("");
  return `<${localName}${pairs.join("")}${content ? `>${content}</${localName}>` : "/>"}`;
}
