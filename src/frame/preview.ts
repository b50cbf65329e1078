import { wholeColumn } from "../arrow/operations/concat.js";
import { readScalars } from "../arrow/operations/scalars.js";
import { htmlTable } from "../display/html-table.js";
import { findNotebook, type MimeBundle } from "../display/notebook.js";
import type { Preview } from "../display/preview.js";
import { schemaLiteral } from "../display/schema-literal.js";
import { textTable } from "../display/text-table.js";
import { MemorySource, sourceToWaitFor } from "../physical/sources.js";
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

/** Shows the first rows in the notebook, if there is one, and else on the console. */
export function showRelation(relation: Relation, options: ShowOptions): void {
  const preview = previewOf(relation, options);
  const notebook = findNotebook();
  if (notebook) notebook.newOutput()(tableBundle(preview, options));
  else console.log(textTable(preview, { ...options, width: globalThis.process?.stdout?.columns }));
}

/** What `console.log` prints of a frame. */
export function inspectText(relation: Relation): string {
  return (
    waitingNote(relation) ??
    textTable(previewOf(relation, {}), { width: globalThis.process?.stdout?.columns })
  );
}

/** What a kernel shows of a frame that is a cell's last value. */
export function inspectBundle(relation: Relation): MimeBundle {
  const note = waitingNote(relation);
  return note === undefined ? tableBundle(previewOf(relation, {}), {}) : { "text/plain": note };
}

function tableBundle(preview: Preview, { truncate }: ShowOptions): MimeBundle {
  return { "text/html": htmlTable(preview, truncate), "text/plain": textTable(preview, { truncate }) };
}

/** Describes a frame whose rows cannot be had at once. */
function waitingNote({ plan, fields }: Relation): string | undefined {
  const source = sourceToWaitFor(plan);
  return (
    source &&
    `DataFrame over ${source.description}, to be run with collectAsync() or stream()\n${schemaLiteral(fields)}`
  );
}

function knownLength(plan: Plan): number | undefined {
  if (plan.kind === "project" || plan.kind === "sort" || plan.kind === "window")
    return knownLength(plan.input);
  return plan.kind === "scan" && plan.source instanceof MemorySource ? plan.source.table.length : undefined;
}
