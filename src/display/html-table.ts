import { isNumeric } from "../types/data-type.js";
import { escapeMarkup } from "./escape.js";
import type { Preview } from "./preview.js";
import { columnCells, DEFAULT_TRUNCATE, sizeNotes } from "./table-content.js";
import { ELLIPSIS } from "./text-width.js";

/** Past this many, the columns in the middle are left out. */
const MOST_COLUMNS = 60;

// Styles are inline because notebooks drop <style> from output that they do not trust. They name no colour but a
// see-through grey, so the page's theme shows through.
const FRAME = "max-height:44em;max-width:100%;overflow:auto";
const TABLE =
  "border-collapse:collapse;border:0;margin:0;color:inherit;white-space:pre;font-size:12px;font-family:ui-monospace,Menlo,Consolas,monospace";
const RULE = "border-bottom:1px solid rgba(128,128,128,.6)";
const STRIPE = "background:rgba(128,128,128,.12)";
const FAINT = "opacity:.65";

/** Without these, Jupyter would typeset the text between two dollar signs as mathematics. */
const NOT_MATHEMATICS = "tex2jax_ignore mathjax_ignore";

/** Draws rows as an HTML table that scrolls if it is large, with a count of them beneath. */
export function htmlTable(preview: Preview, truncate: number = DEFAULT_TRUNCATE): string {
  const all = [...preview.columns.keys()];
  const shown =
    all.length > MOST_COLUMNS ? [...all.slice(0, MOST_COLUMNS / 2), ...all.slice(-MOST_COLUMNS / 2)] : all;
  const columns = shown.map((index) => columnHtml(preview, index, truncate));
  if (shown.length < all.length) {
    const gap = [`<th>${ELLIPSIS}</th>`, ...preview.rows.map(() => `<td>${ELLIPSIS}</td>`)];
    columns.splice(MOST_COLUMNS / 2, 0, gap);
  }
  const row = (line: number, style: string): string =>
    `<tr style="${style}">${columns.map((cells) => cells[line]).join("")}</tr>`;
  return [
    `<div class="sheaf-table ${NOT_MATHEMATICS}">`,
    `<div style="${FRAME}"><table style="${TABLE}">`,
    `<thead>${row(0, RULE)}</thead>`,
    "<tbody>",
    ...preview.rows.map((_, i) => row(i + 1, i % 2 === 0 ? "background:none" : STRIPE)),
    "</tbody></table></div>",
    `<div style="font-size:12px;padding:4px 1ch;${FAINT}">${sizeNotes(preview, shown.length).join(", ")}</div>`,
    "</div>",
  ].join("\n");
}

/** The header's cell, then one for each row. */
function columnHtml(preview: Preview, index: number, truncate: number): string[] {
  const [name, type, ...values] = columnCells(preview, index, truncate);
  const numeric = isNumeric(preview.columns[index].type);
  const style = (indent: number): string =>
    `text-align:${numeric ? "right" : "left"};padding:3px ${1 + indent}ch 3px 1ch`;
  // A short fraction is padded, so that the decimal points line up.
  const fractions = values.map((text) => (numeric ? /^-?\d+(\.\d+|)$/.exec(text)?.[1].length : undefined));
  const longest = fractions.reduce((most: number, length) => Math.max(most, length ?? 0), 0);
  return [
    `<th scope="col" style="${style(0)}">${escapeMarkup(name)}<br><span style="font-weight:normal;${FAINT}">${escapeMarkup(type)}</span></th>`,
    ...values.map((text, i) => {
      const content = preview.rows[i][index] === null ? `<i style="${FAINT}">NULL</i>` : escapeMarkup(text);
      return `<td style="${style(longest - (fractions[i] ?? longest))}">${content}</td>`;
    }),
  ];
}
