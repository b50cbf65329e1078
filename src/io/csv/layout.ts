import type { Workspace } from "../../kernels/memory/workspace.js";
import { checkWidth, MAX_FRAME_COLUMNS } from "../../types/width.js";
import { Block, type Dialect, type Stretch } from "./block.js";
import { type CsvOptions, isSeparator } from "./options.js";
import type { TextQueue } from "./text-queue.js";

/** Where a file's table is, and how it is spelt. */
export interface Layout extends Dialect {
  /** All different. Empty when the file has no rows at all. */
  readonly names: readonly string[];
  /** How many columns there are up to the last that has a name. The rest may be only a trailing delimiter. */
  readonly required: number;
  /** The line of the first row, which may be the header. */
  readonly firstLine: number;
  readonly hasHeader: boolean;
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** In order of preference, for a file that two of them fit equally well. Cells often hold commas. */
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_ROWS = 100;
const SAMPLE_BYTES = 1 << 18;

/** The longest that a record may be. A quote that is never closed must not swallow all memory. */
export const MAX_RECORD_BYTES = 64 << 20;

/** Works out the delimiter and the header from the first rows. */
export async function findLayout(
  workspace: Workspace,
  queue: TextQueue,
  options: CsvOptions,
): Promise<Layout> {
  const { quote = '"', header: hasHeader = true, skipLines } = options;
  await queue.skipTo((skipLines ?? 0) + 1);
  const hinted = await takeDelimiterHint(queue);
  const given = options.delimiter ?? hinted;
  const delimiters = given === undefined ? DELIMITERS.filter((delimiter) => delimiter !== quote) : [given];

  for (let size = SAMPLE_BYTES; ; size *= 4) {
    const stretch = await queue.peek(size);
    const samples = delimiters.map((delimiter) => {
      const rows = sampleRows(workspace, stretch, { delimiter, quote });
      const first = hasHeader && skipLines === undefined ? countTitleRows(rows) : 0;
      return { delimiter, rows, table: rows.slice(first) };
    });
    const { delimiter, rows, table } = samples.reduce((best, sample) => {
      const lead = fit(sample.table) - fit(best.table);
      return lead > 0 || (lead === 0 && fit(best.table) === 0 && sample.delimiter === ",") ? sample : best;
    });
    if (rows.length < 3 && !stretch.isLast && size < MAX_RECORD_BYTES) continue;

    const cells = table[0]?.cells ?? [];
    checkWidth(cells.length);
    return {
      delimiter,
      quote,
      names: columnNames(hasHeader ? cells : cells.map(() => "")),
      required: hasHeader ? usedWidth(cells) : cells.length,
      firstLine: table[0]?.line ?? stretch.firstLine,
      hasHeader,
    };
  }
}

/** Excel names the delimiter in a first line such as `sep=;`. */
async function takeDelimiterHint(queue: TextQueue): Promise<string | undefined> {
  const { pieces, firstLine } = await queue.peek(16);
  const start = pieces.map((piece) => String.fromCharCode(...piece)).join("");
  const delimiter = /^("?)sep=(.)\1\2*(?:[\r\n]|$)/i.exec(start)?.[2];
  if (!isSeparator(delimiter)) return undefined;
  await queue.skipTo(firstLine + 1);
  return delimiter;
}

function sampleRows(workspace: Workspace, stretch: Stretch, dialect: Dialect): Row[] {
  return workspace.scratch.scoped(() => {
    const scan = (columns: number, capacity: number): Block =>
      new Block(workspace, stretch, { ...dialect, columns, required: 0, capacity });
    const counted = scan(0, SAMPLE_ROWS);
    const widths = Array.from({ length: counted.rows }, (_, row) => counted.width(row));
    const columns = Math.min(Math.max(0, ...widths), MAX_FRAME_COLUMNS + 1);
    const block = scan(columns, counted.rows);
    const texts = Array.from({ length: columns }, (_, column) => block.texts(column));
    return widths.map((width, row) => ({
      line: block.line(row),
      cells: texts.slice(0, width).map((text) => text(row).trim()),
    }));
  });
}

/** How well a delimiter explains the rows: by how many are as wide as the first, then by its being wide. */
function fit(table: readonly Row[]): number {
  const width = table[0]?.cells.length ?? 0;
  if (width < 2) return 0;
  const alike = table.filter(({ cells }) => cells.length === width).length;
  return alike > 1 ? alike : 1 - 1 / width;
}

function usedWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** The most common width, and the greater of two that are as common. */
function usualWidth(rows: readonly Row[]): number {
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => b - a);
  const count = (width: number): number => widths.lastIndexOf(width) - widths.indexOf(width);
  return widths.reduce((usual, width) => (count(width) > count(usual) ? width : usual), widths[0]);
}

function isFigure(cell: string | undefined): boolean {
  return cell !== undefined && /^[-+]?[.,]?\d[\d\s.,:/TZe+-]*$/.test(cell);
}

/**
 * How many rows are a title or notes above the header. Narrow rows are not enough, since they may be the
 * header of a ragged file: what follows them must look like a header too.
 */
function countTitleRows(rows: readonly Row[]): number {
  const width = usualWidth(rows);
  const filled = Math.max(...rows.map(({ cells }) => usedWidth(cells)));
  // A spreadsheet pads its title, or a label and its value, with delimiters.
  const isNote = ({ cells }: Row): boolean =>
    cells.length < width || usedWidth(cells) <= Math.min(2, filled / 2);
  const count = rows.findIndex((row) => !isNote(row));
  if (count <= 0) return 0;

  const [above, header, below] = [rows[count - 1], rows[count], rows.slice(count + 1)];
  const isSetApart = header.line > above.line + above.cells.join().split(/\r\n?|\n/).length;
  if (isSetApart) return isFigure(header.cells[0]) ? 0 : count;
  if (header.cells.some(isFigure)) return 0;
  const headsFigures = header.cells.some((name, column) => {
    const values = below.map(({ cells }) => cells[column]).filter(Boolean);
    return name !== "" && !/^(?:n\/?a|null)$/i.test(name) && values.length > 0 && values.every(isFigure);
  });
  const isPhrase = usedWidth(above.cells) === 1 && above.cells[0].includes(" ") && width > 2;
  return headsFigures || isPhrase ? count : 0;
}

/** A column without a name gets Spark's, `_c` and its position. A repeated name gets `_2`, `_3` and so on. */
function columnNames(header: readonly string[]): string[] {
  const spelt = new Set(header);
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return header.map((cell, position) => {
    const base = cell === "" ? `_c${position}` : cell;
    let name = base;
    while (taken.has(name) || (name !== cell && spelt.has(name))) {
      copies.set(base, (copies.get(base) ?? 1) + 1);
      name = `${base}_${copies.get(base)}`;
    }
    taken.add(name);
    return name;
  });
}
