import { type OptionRule, wholeNumber } from "../types/options.js";
import type { Datetime, Family, Numeric } from "../types/schema.js";

/** The columns whose type is in one of these families, or is known only at run time. */
export type ColumnOf<S, Families> = {
  [K in keyof S & string]: string extends S[K] ? K : Family<S[K]> extends Families ? K : never;
}[keyof S & string];

/** A column of numbers. */
export type NumberColumn<S> = ColumnOf<S, Numeric>;

/** A column whose values have a place along an axis. */
export type AxisColumn<S> = ColumnOf<S, Numeric | Datetime>;

/** A column whose values can be told apart by a label. */
export type CategoryColumn<S> = ColumnOf<S, Numeric | Datetime | "string" | "boolean">;

/**
 * What every chart takes.
 *
 * @example
 * ```ts
 * import { type ChartOptions, histogram } from "sheaf-df/plot";
 *
 * const look: ChartOptions = { title: "Waiting times", width: 480, xLabel: "minutes" };
 * histogram(DataFrame.fromColumns({ wait: [1, 2, 2, 5] }), { x: "wait", ...look });
 * ```
 */
export interface ChartOptions {
  /** A heading above the chart. */
  readonly title?: string;
  /** In pixels. 640 by default. */
  readonly width?: number;
  /** In pixels, without the title and the legend. 360 by default, or what the categories need. */
  readonly height?: number;
  /** Takes the place of the name of the column `x` on its axis. */
  readonly xLabel?: string;
  /** Takes the place of the name of the column `y` on its axis. */
  readonly yLabel?: string;
}

/** An option that names a column. */
export const COLUMN: OptionRule = ["a column's name", (value) => typeof value === "string"];

const TEXT: OptionRule = ["a string", (value) => typeof value === "string"];

/** The rules of `ChartOptions`. */
export const CHART_RULES: Record<keyof ChartOptions, OptionRule> = {
  title: TEXT,
  width: wholeNumber(300, 10_000),
  height: wholeNumber(100, 10_000),
  xLabel: TEXT,
  yLabel: TEXT,
};
