// Turns a column of cells into fixed-width values.
import { CellFormat, ParseReport } from "../../csv-codes";
import { get, set, View, viewLength, viewStart } from "../access";
import { loadPrefix, sameView } from "../order";
import { parseDate, parseTimestamp } from "./dates";
import { NO_INTEGER, parseFraction, readInteger } from "./numbers";

/** The letters of "true" and "false" as words, and the bit in each letter that makes it small. */
const TRUE: u64 = 0x65_75_72_74;
const FALSE: u64 = 0x65_73_6c_61_66;
const SMALL_LETTERS: u64 = 0x20_20_20_20_20;

function parseBoolean(start: usize, length: i32, values: usize, row: i32): bool {
  const word = loadPrefix(start, length) | SMALL_LETTERS;
  set<u8>(values, row, <u8>(length == 4));
  return length == 4 ? <u32>word == <u32>TRUE : length == 5 && word == FALSE;
}

/**
 * Parses the cells that are plainly spelt, and sets `valid` for them. Lists the rows of the others,
 * empty ones aside, in `leftovers` and returns how many there are. `mark` is the decimal mark.
 * `precision` is a decimal's digits, or else the type's bits.
 */
export function csvParse(
  cells: usize,
  count: i32,
  format: CellFormat,
  mark: i32,
  precision: i32,
  scale: i32,
  values: usize,
  valid: usize,
  leftovers: usize,
  report: usize,
): i32 {
  set<i32>(report, ParseReport.DoubtfulRow, -1);
  set<i32>(report, ParseReport.Proven, 0);
  let parsed = 0;
  let left = 0;
  for (let row = 0; row < count; row++) {
    const cell = get<View>(cells, row);
    const start = viewStart(cell);
    const end = start + viewLength(cell);
    let isParsed = false;
    if (start != end) {
      if (format == CellFormat.Int32 || format == CellFormat.Int64) {
        const integer = readInteger(start, end);
        const spareBits = i64(64 - precision);
        isParsed = integer != NO_INTEGER && integer == (integer << spareBits) >> spareBits;
        if (format == CellFormat.Int32) set<i32>(values, row, i32(integer));
        else set<i64>(values, row, integer);
      } else if (format == CellFormat.Double || format == CellFormat.Decimal) {
        isParsed = parseFraction(start, end, format, mark, precision, scale, values, row, report);
      } else if (format == CellFormat.Boolean) isParsed = parseBoolean(start, viewLength(cell), values, row);
      else if (format == CellFormat.Date) isParsed = parseDate(start, end, values, row);
      else if (format != CellFormat.None) isParsed = parseTimestamp(start, end, format, values, row);
      if (!isParsed) set<i32>(leftovers, left++, row);
    }
    set<u8>(valid, row, <u8>isParsed);
    parsed += <i32>isParsed;
  }
  set<i32>(report, ParseReport.Values, parsed);
  return left;
}

function isMarker(cell: View, markers: usize, markerCount: i32): bool {
  for (let i = 0; i < markerCount; i++) if (sameView(get<View>(markers, i), cell)) return true;
  return false;
}

/** Empties the cells that equal one of the views in `markers`. */
export function csvBlankMarkers(cells: usize, count: i32, markers: usize, markerCount: i32): void {
  for (let row = 0; row < count; row++) {
    if (isMarker(get<View>(cells, row), markers, markerCount)) set<View>(cells, row, 0);
  }
}

/** Takes the rows whose cells equal one of the views in `markers` off a list, and returns its new length. */
export function csvDropMarkers(cells: usize, rows: usize, count: i32, markers: usize, markerCount: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const row = get<i32>(rows, i);
    if (!isMarker(get<View>(cells, row), markers, markerCount)) set<i32>(rows, kept++, row);
  }
  return kept;
}
