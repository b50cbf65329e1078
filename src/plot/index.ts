/** @module sheaf-df/plot */
export { bar, type BarOptions } from "./bar.js";
export { box, type BoxOptions } from "./box.js";
export type { Chart } from "./chart.js";
export { heatmap, type HeatmapOptions } from "./heatmap.js";
export { histogram, type HistogramOptions } from "./histogram.js";
export type { ChartOptions } from "./options.js";
export { line, type LineOptions, scatter, type ScatterOptions } from "./points.js";
