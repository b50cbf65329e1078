import { isNumeric } from "../types/data-type.js";
import type { Preview } from "./preview.js";
import { columnCells, DEFAULT_TRUNCATE, sizeNotes } from "./table-content.js";
import { ELLIPSIS, textWidth } from "./text-width.js";

/** Limits on a table's size, in terminal cells. */
export interface TextTableOptions {
  /** The widest that a cell may be: 40 by default. With 0 or `Infinity`, cells stay whole. */
  readonly truncate?: number;
  /** The widest that a line may be. Columns in the middle are left out to fit. No limit by default. */
  readonly width?: number;
}

/** A column's name and its type. */
const HEADER_LINES = 2;
/** A space on either side of a column's text, and the rule to its right. */
const COLUMN_FRAME = 3;
/** The room that the stand-in for hidden columns takes. */
const GAP_WIDTH = ELLIPSIS.length + COLUMN_FRAME;

interface Column {
  /** The header's lines, then one for each row, all padded to the width. */
  readonly lines: readonly string[];
  readonly width: number;
}

/** Draws rows as a table for a terminal, with a count of them beneath. There is no final line break. */
export function textTable(preview: Preview, options: TextTableOptions = {}): string {
  const { truncate = DEFAULT_TRUNCATE, width = Infinity } = options;
  if (preview.columns.length === 0) return footer(preview, 0, width);
  const [left, right] = fitColumns(preview, truncate || Infinity, width);
  const shown = left.length + right.length;
  const gap = { lines: left[0].lines.map(() => ELLIPSIS), width: ELLIPSIS.length };
  const table = draw(shown < preview.columns.length ? [...left, gap, ...right] : [...left, ...right]);
  return `${table}\n${footer(preview, shown, width)}`;
}

/** Takes columns from either end in turn while they fit. The first is always shown, narrowed if need be. */
function fitColumns(preview: Preview, truncate: number, width: number): [Column[], Column[]] {
  const count = preview.columns.length;
  const taken: Column[] = [];
  let room = width - 1;
  while (taken.length < count && room >= 0) {
    const turn = taken.length;
    const column = layOut(preview, turn % 2 === 0 ? turn / 2 : count - (turn + 1) / 2, truncate);
    taken.push(column);
    room -= column.width + COLUMN_FRAME;
  }
  if (room < 0) {
    if (count > 1) room -= GAP_WIDTH;
    while (room < 0 && taken.length > 1) room += taken.splice(-1)[0].width + COLUMN_FRAME;
    if (room < 0) taken[0] = layOut(preview, 0, Math.max(1, (taken[0]?.width ?? 0) + room));
  }
  return [taken.filter((_, turn) => turn % 2 === 0), taken.filter((_, turn) => turn % 2 === 1).reverse()];
}

function layOut(preview: Preview, index: number, widest: number): Column {
  const { type } = preview.columns[index];
  const cells = columnCells(preview, index, widest);
  const widths = cells.map(textWidth);
  const width = widths.reduce((a, b) => Math.max(a, b));
  const lines = cells.map((cell, i) => {
    const padding = " ".repeat(width - widths[i]);
    return isNumeric(type) ? padding + cell : cell + padding;
  });
  return { lines, width };
}

function draw(columns: readonly Column[]): string {
  const rule = (left: string, middle: string, right: string): string =>
    `${left}─${columns.map(({ width }) => "─".repeat(width)).join(`─${middle}─`)}─${right}`;
  const lines = columns[0].lines.map((_, i) => `│ ${columns.map(({ lines }) => lines[i]).join(" │ ")} │`);
  const body = lines.length > HEADER_LINES ? [rule("├", "┼", "┤"), ...lines.slice(HEADER_LINES)] : [];
  return [rule("┌", "┬", "┐"), ...lines.slice(0, HEADER_LINES), ...body, rule("└", "┴", "┘")].join("\n");
}

function footer(preview: Preview, shownColumns: number, width: number): string {
  const counts = sizeNotes(preview, shownColumns);
  const line = counts.join(", ");
  return line.length <= width ? line : counts.join("\n");
}
