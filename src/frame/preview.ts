import { wholeColumn } from "../arrow/concat.js";
import { readScalars } from "../arrow/scalars.js";
import type { Preview } from "../display/preview.js";
import { MemorySource } from "../exec/sources.js";
import { limitPlan } from "../plan/build.js";
import type { Plan } from "../plan/nodes.js";
import { checkOptions, wholeNumber } from "../types/options.js";
import type { Relation } from "./relation.js";

/**
 * How much of a frame is shown.
 *
 * @example
 * ```ts
 * const options: ShowOptions = { rows: 100, truncate: Infinity };
 * DataFrame.fromRows([{ a: 1 }]).show(options);
 * ```
 */
export interface ShowOptions {
  /** The most rows. 20 by default. */
  readonly rows?: number;
  /** The most characters in a cell. 40 by default. */
  readonly truncate?: number;
}

const DEFAULT_ROWS = 20;

/** Checks the argument of `show`, where a bare number is the number of rows. */
export function showOptions(owner: string, options: number | ShowOptions | undefined): ShowOptions {
  const given = typeof options === "number" ? { rows: options } : options;
  return checkOptions(owner, given, { rows: wholeNumber(0), truncate: wholeNumber(1) });
}

/** The first rows of a frame. No more is computed than they need. */
export function previewOf(relation: Relation, { rows = DEFAULT_ROWS }: ShowOptions): Preview {
  const { columns, table } = relation.with(limitPlan(relation.plan, rows + 1)).run();
  const values = table.columns.map((column) => readScalars(column.type, wholeColumn(column)));
  return {
    columns,
    rows: Array.from({ length: Math.min(rows, table.length) }, (_, row) =>
      values.map((column) => column[row]),
    ),
    totalRows: table.length <= rows ? table.length : knownLength(relation.plan),
    timeZone: relation.settings.timeZone,
  };
}

function knownLength(plan: Plan): number | undefined {
  if (plan.kind === "project" || plan.kind === "sort" || plan.kind === "window")
    return knownLength(plan.input);
  return plan.kind === "scan" && plan.source instanceof MemorySource ? plan.source.table.length : undefined;
}
