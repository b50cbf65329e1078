// What a table says, whether it is drawn in text or in HTML.
import { formatType } from "../types/type-string.js";
import { cellFormatter } from "./cell-text.js";
import { escapeControls } from "./escape.js";
import type { Preview } from "./preview.js";
import { cutToWidth, ELLIPSIS } from "./text-width.js";

/** The widest that a cell may be, unless the caller says otherwise. */
export const DEFAULT_TRUNCATE = 40;

/** More UTF-16 units than the longest emoji needs for each cell that it fills. */
const UNITS_PER_CELL = 16;

/** A column's name, its type and its values, each cut to `widest` terminal cells. */
export function columnCells({ columns, rows, timeZone }: Preview, index: number, widest: number): string[] {
  const { name, type } = columns[index];
  const longest = (widest + 1) * UNITS_PER_CELL;
  const format = cellFormatter(type, timeZone, longest);
  const texts = [
    escapeControls(name),
    escapeControls(formatType(type)),
    ...rows.map((row) => format(row[index])),
  ];
  // Invisible characters can make text long without making it wide, and a cut must show then too.
  return texts.map((text) =>
    cutToWidth(text.length < longest ? text : escapeControls(text.slice(0, longest)) + ELLIPSIS, widest),
  );
}

/** The count of rows, and of columns if some are left out. */
export function sizeNotes({ columns, rows, totalRows }: Preview, shownColumns: number): string[] {
  const rowCount =
    totalRows === undefined ? `first ${counted(rows.length, "row")}` : share(rows.length, totalRows, "row");
  if (shownColumns > 0 && shownColumns === columns.length) return [rowCount];
  return [rowCount, share(shownColumns, columns.length, "column")];
}

/** Such as "1 row" or "1,000 rows". */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function share(shown: number, total: number, noun: string): string {
  return (shown < total ? `${withCommas(shown)} of ` : "") + counted(total, noun);
}

function withCommas(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}
