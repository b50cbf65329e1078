import { isDatetime, isNested, isNumeric, type Member } from "../../types/data-type.js";
import { invalidArgument, quote, SheafError } from "../../types/errors.js";
import { FLAG } from "../../types/options.js";
import type { Formatter } from "../../types/text/format.js";
import { typeName } from "../../types/type-string.js";
import type { Encoder } from "../format.js";
import { fileFormatter, spellChunk, textPieces } from "../text-output.js";
import { isSeparator } from "./options.js";

/**
 * How to write a CSV file.
 *
 * @example
 * ```ts
 * const options: CsvWriteOptions = { delimiter: ";", bom: true };
 * await DataFrame.fromColumns({ city: ["Tromsø"] }).writeCsv(new WritableStream(), options);
 * ```
 */
export interface CsvWriteOptions {
  /** The character between cells: a tab for a file named `.tsv`, and otherwise a comma. */
  readonly delimiter?: string;
  /** Whether the first row names the columns (the default). */
  readonly header?: boolean;
  /** What to write for NULL, in place of an empty cell. */
  readonly nullValue?: string;
  /** Puts an apostrophe before text that a spreadsheet would run as a formula. On by default. */
  readonly escapeFormulas?: boolean;
  /** Starts the file with a byte-order mark, without which Excel does not take it for UTF-8. */
  readonly bom?: boolean;
}

/** Spreadsheets in East Asia take the full-width signs too. */
const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const NEGATIVE_OR_DASH = /^-(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)?$/;
/** Every usual delimiter is hidden, since the program that opens the file may split at another than ours. */
const NEEDS_QUOTES = /[",;\t|\r\n]|^\s|\s$|^$/;
/** Quotes tell some readers that these are text. */
const LOOKS_TYPED = /^(?:[-+]?\.?\d[\d.e+-]*|true|false|nan|null|#?n\/?a|\\N)$/i;

/** Writes RFC 4180, with line feeds. */
export const CSV_ENCODER: Encoder<CsvWriteOptions> = {
  rules: {
    delimiter: [
      'one ASCII character that is not a letter, a digit or a quote, such as ";"',
      (value) => isSeparator(value) && value !== '"',
    ],
    header: FLAG,
    nullValue: [
      'text without quotes or line breaks, such as "NA"',
      (value) => typeof value === "string" && !/["\r\n]/.test(value),
    ],
    escapeFormulas: FLAG,
    bom: FLAG,
  },
  encode({ columns, tables, timeZone }, options, extension) {
    const { delimiter = /^(?:tsv|tab)$/.test(extension) ? "\t" : ",", nullValue = "" } = options;
    checkWritable(columns);
    if (nullValue.includes(delimiter))
      throw invalidArgument("The option 'nullValue' of writeCsv cannot hold the delimiter.");
    const textCell = textFormatter(delimiter, nullValue, options.escapeFormulas ?? true);
    const formats = columns.map((column) => cellFormatter(column, timeZone, delimiter, textCell));
    const header = columns.map(({ name }) => textCell(name)).join(delimiter);
    return textPieces(tables, {
      head: (options.bom ? "\ufeff" : "") + (options.header === false ? "" : `${header}\n`),
      rowsOf(chunks) {
        const cells = chunks.map((chunk, i) => spellChunk(columns[i].type, chunk, formats[i]));
        const nullRow = nullRowOf(columns, cells).join(delimiter);
        return (row) => {
          let line = cells[0][row] ?? nullValue;
          for (let i = 1; i < cells.length; i++) line += delimiter + (cells[i][row] ?? nullValue);
          return `${line.length < cells.length ? nullRow : line}\n`;
        };
      },
    });
  },
};

function checkWritable(columns: readonly Member[]): void {
  if (columns.length === 0) {
    throw new SheafError(
      "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE",
      "A CSV file needs a column, and this frame has none.",
    );
  }
  const nested = columns.find(({ type }) => isNested(type));
  if (nested) throw unwritable(nested.name, typeName(nested.type));
}

function unwritable(name: string, what: string): SheafError {
  return new SheafError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `A CSV cell cannot hold ${what}, as the column ${quote(name)} does. Turn it into text, or write JSON, Parquet or Arrow.`,
  );
}

/**
 * A line of bare delimiters is a blank one to a reader, so one cell of a row of NULLs must show. Every reader
 * takes `""` among figures for NULL. In text it is the empty string, which leaves the `\N` of databases.
 */
function nullRowOf(columns: readonly Member[], cells: readonly (string | null)[][]): string[] {
  const figures = columns.findIndex(
    ({ type }, i) =>
      (isNumeric(type) || isDatetime(type) || type.kind === "boolean") &&
      cells[i].some((cell) => cell !== null),
  );
  return columns.map((_, i) => (i === figures ? '""' : i === 0 && figures < 0 ? "\\N" : ""));
}

function textFormatter(
  delimiter: string,
  nullValue: string,
  escapeFormulas: boolean,
): (text: string) => string {
  return (text) => {
    if (escapeFormulas && FORMULA.test(text) && !NEGATIVE_OR_DASH.test(text)) text = `'${text}`;
    const isPlain =
      !NEEDS_QUOTES.test(text) && !LOOKS_TYPED.test(text) && !text.includes(delimiter) && text !== nullValue;
    return isPlain ? text : `"${text.replaceAll('"', '""')}"`;
  };
}

function cellFormatter(
  { name, type }: Member,
  timeZone: string,
  delimiter: string,
  textCell: (text: string) => string,
): Formatter {
  if (type.kind === "string" || type.kind === "opaque") return textCell as Formatter;
  if (type.kind === "binary") {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    return (bytes) => {
      try {
        return textCell(decoder.decode(bytes as Uint8Array));
      } catch {
        throw unwritable(name, "bytes that are not UTF-8");
      }
    };
  }
  const format = fileFormatter(type, timeZone);
  if (",;\t|".includes(delimiter)) return format;
  return (value) => {
    const text = format(value);
    return text.includes(delimiter) ? `"${text}"` : text;
  };
}
