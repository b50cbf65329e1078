import { invalidArgument } from "../../types/errors.js";
import { FLAG, oneOf, TIME_ZONE, wholeNumber } from "../../types/options.js";
import type { OptionRules } from "../format.js";

/**
 * How to read a CSV file. Most files need none of these: they settle what a file leaves open.
 *
 * @example
 * ```ts
 * const options: CsvOptions = { dateOrder: "dmy", decimalMark: "," };
 * (await readCsv(new Blob(["day;paid\n01/02/2024;1,234\n"]), options)).show(); // 2024-02-01, 1.234
 * ```
 */
export interface CsvOptions {
  /** The character between cells. By default a comma, semicolon, tab or bar, as the file shows. */
  readonly delimiter?: string;
  /** The character around a cell that holds a delimiter or a line break: `"` by default, `""` for none. */
  readonly quote?: string;
  /** Whether the first row names the columns (the default). Without one they are `_c0`, `_c1` and so on. */
  readonly header?: boolean;
  /** How many lines lie above the table. By default a title is recognised and passed over. */
  readonly skipLines?: number;
  /** An encoding that `TextDecoder` knows. By default UTF-8, UTF-16 or Windows-1252, as the file shows. */
  readonly encoding?: string;
  /**
   * The cells that mean NULL in every column, besides the empty one. By default `NA`, `N/A`, `NULL` and the
   * like do, but only in columns that are not text.
   */
  readonly nullValues?: readonly string[];
  /** The mark before a number's fraction. The other one may then group thousands. */
  readonly decimalMark?: "." | ",";
  /** Whether the day or the month comes first in a date such as `01/02/2024`. */
  readonly dateOrder?: "dmy" | "mdy";
  /** The IANA zone or UTC offset of timestamps that give none. `"UTC"` by default. */
  readonly timeZone?: string;
  /** Reads missing cells, and cells that do not fit a declared type, as NULL, and drops surplus cells. */
  readonly lenient?: boolean;
}

/** Whether the value can separate or enclose cells: a tab or ASCII punctuation, or a control code. */
export function isSeparator(value: unknown): value is string {
  return typeof value === "string" && /^[^\w\r\n\x80-\uffff]$/.test(value);
}

function isEncoding(value: unknown): boolean {
  try {
    return typeof value === "string" && new TextDecoder(value).encoding !== "";
  } catch {
    return false;
  }
}

/** The rules of `CsvOptions`. */
export const CSV_RULES: OptionRules<CsvOptions> = {
  delimiter: ['one ASCII character that is not a letter or a digit, such as ";"', isSeparator],
  quote: [
    `one punctuation mark such as "'", or ""`,
    (value) => value === "" || (isSeparator(value) && value > " "),
  ],
  header: FLAG,
  skipLines: wholeNumber(0),
  encoding: ['the name of an encoding, such as "windows-1251" or "shift_jis"', isEncoding],
  nullValues: [
    "an array of strings",
    (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
  ],
  decimalMark: oneOf(".", ","),
  dateOrder: oneOf("dmy", "mdy"),
  timeZone: TIME_ZONE,
  lenient: FLAG,
};

/** Refuses the one pair of options that cannot go together. */
export function checkDialect({ delimiter, quote = '"' }: CsvOptions): void {
  if (delimiter === quote)
    throw invalidArgument("The options 'delimiter' and 'quote' cannot be the same character.");
}
