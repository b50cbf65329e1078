// Splits CSV text into cells. A cell is a view of the text; an empty cell without quotes is the view 0.
import { QuoteFault, ScanReport } from "../../csv-codes";
import { makeView, set, View } from "../access";
import { byteAt, LINE_FEED, RETURN, SPACE, TAB } from "./ascii";

/** The bytes that one 64-bit mask covers. */
const WINDOW: usize = 64;
const BACKSLASH = 0x5c;
const CAPITAL_N = 0x4e;

/** A bit for each of 16 bytes that is a line end, or the byte in `wanted`. */
function breaksOr(at: usize, wanted: v128): u64 {
  const bytes = v128.load(at);
  const feeds = i8x16.eq(bytes, i8x16.splat(<i8>LINE_FEED));
  const returns = i8x16.eq(bytes, i8x16.splat(<i8>RETURN));
  return u64(i8x16.bitmask(v128.or(v128.or(feeds, returns), i8x16.eq(bytes, wanted))));
}

/** The same for a whole window. */
function windowBreaksOr(at: usize, wanted: v128): u64 {
  const low = breaksOr(at, wanted) | (breaksOr(at + 16, wanted) << 16);
  return low | (breaksOr(at + 32, wanted) << 32) | (breaksOr(at + 48, wanted) << 48);
}

/** The first line end, or copy of the byte in `wanted`, from `at` on. */
function findBreakOr(at: usize, wanted: v128): usize {
  while (true) {
    const found = breaksOr(at, wanted);
    if (found != 0) return at + usize(ctz(found));
    at += 16;
  }
}

function isPadding(byte: i32, delimiter: i32): bool {
  return byte <= SPACE && (byte == SPACE || byte == TAB) && byte != delimiter;
}

function skipPadding(at: usize, delimiter: i32): usize {
  while (isPadding(byteAt(at), delimiter)) at++;
  return at;
}

/** Whether a record starts with a bare `\N`. With no other cell, that is how a row of NULLs is written. */
function isNullRow(at: usize, delimiter: i32): bool {
  if (byteAt(at) != BACKSLASH || byteAt(at + 1) != CAPITAL_N) return false;
  const follower = byteAt(at + 2);
  return follower == delimiter || follower == LINE_FEED || follower == RETURN;
}

/** Turns each pair of quotes into one, in place, and returns the new end. */
function unescape(start: usize, end: usize, quote: i32): usize {
  let written = start;
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    store<u8>(written++, byte);
    if (byte == quote) at++;
  }
  return written;
}

/**
 * Reads up to `capacity` whole records, passes over the empty ones, and returns how many it kept.
 * Column `c` gets its views from item `c * capacity` of `cells`; each row gets its line, counted
 * from 0, and its number of cells. A row is ragged with fewer than `required` cells, or with a
 * value past `columns`. The text is changed, and needs 65 spare bytes. `quote` is -1 for none.
 */
export function csvScan(
  text: usize,
  length: i32,
  isLast: bool,
  delimiter: i32,
  quote: i32,
  columns: i32,
  required: i32,
  capacity: i32,
  cells: usize,
  lines: usize,
  widths: usize,
  report: usize,
): i32 {
  const end = text + length;
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  // Every search stops here, so none has to watch for the end.
  store<u8>(end, LINE_FEED);

  // The separators in a window are found at once, and serve all the cells that end in it.
  let window = text;
  let separators = windowBreaksOr(window, delimiters);
  let record = text;
  let line = 0;
  let row = 0;
  let raggedRow = -1;
  let fault = QuoteFault.None;
  let column = 0;
  while (record < end && row < capacity) {
    const first = record;
    let at = record;
    let innerLines = 0;
    let usedColumns = 0;
    for (column = 0; ; at++) {
      const start = skipPadding(at, delimiter);
      let cell: View = 0;
      let ahead = start - window < WINDOW ? separators >> u64(start - window) : 0;
      for (at = start; ahead == 0; at += WINDOW) {
        window = at;
        ahead = separators = windowBreaksOr(window, delimiters);
        if (ahead != 0) break;
      }
      at += usize(ctz(ahead));

      if (byteAt(start) == quote) {
        let close = findBreakOr(start + 1, quotes);
        let hasPairs = false;
        while (close < end) {
          const byte = byteAt(close);
          const next = byteAt(close + 1);
          if (byte != quote) {
            if (byte == LINE_FEED || next != LINE_FEED) innerLines++;
          } else if (next == quote) {
            hasPairs = true;
            close++;
          } else break;
          close = findBreakOr(close + 1, quotes);
        }
        if (close >= end) {
          if (isLast) fault = QuoteFault.NeverClosed;
          at = end;
          break;
        }
        const after = skipPadding(close + 1, delimiter);
        const follower = byteAt(after);
        if (follower == delimiter || follower == LINE_FEED || follower == RETURN) {
          const stop = hasPairs ? unescape(start + 1, close, quote) : close;
          cell = makeView(start + 1, <i32>(stop - start - 1));
          at = after;
        } else if (close > at) {
          // Quotes that hide no separator, as in `"Bo" Smith`, are only text. These hide one.
          fault = QuoteFault.TextAfterClose;
          break;
        }
      }
      if (cell == 0 && at > start) {
        let stop = at;
        while (isPadding(byteAt(stop - 1), delimiter)) stop--;
        cell = makeView(start, <i32>(stop - start));
      }

      if (column < columns) set<View>(cells, column * capacity + row, cell);
      column++;
      if (cell != 0) usedColumns = column;
      if (byteAt(at) != delimiter) break;
    }

    const endsInReturn = byteAt(at) == RETURN;
    if (fault != QuoteFault.None || (!isLast && at + <usize>endsInReturn >= end)) break;
    record = min(end, at + (endsInReturn && byteAt(at + 1) == LINE_FEED ? 2 : 1));
    if (usedColumns > 0) {
      if (raggedRow < 0 && (column < required || usedColumns > columns)) raggedRow = row;
      if (usedColumns == 1 && columns > 0 && isNullRow(first, delimiter)) set<View>(cells, row, 0);
      set<i32>(lines, row, line);
      set<i32>(widths, row, column);
      for (; column < columns; column++) set<View>(cells, column * capacity + row, 0);
      row++;
    }
    line += innerLines + 1;
  }

  set<i32>(report, ScanReport.Bytes, <i32>(record - text));
  set<i32>(report, ScanReport.Lines, line);
  set<i32>(report, ScanReport.RaggedRow, raggedRow);
  set<i32>(report, ScanReport.Fault, fault);
  set<i32>(report, ScanReport.FaultColumn, column);
  return row;
}
