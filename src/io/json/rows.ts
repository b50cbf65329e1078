import { SheafError } from "../../types/errors.js";
import { type TextNotes, utf8Pieces } from "../csv/encoding.js";
import type { OpenSource } from "../source.js";
import { type TextRange, TextRanges } from "../text-ranges.js";
import { Cursor, NEEDS_MORE } from "./cursor.js";

/** A row must fit in one string. A bracket that is never closed must not swallow all memory either. */
const MAX_ROW_LENGTH = 1 << 28;

/** A thread takes at least this much of a file at a time, and holds it as one string. */
const RANGE_BYTES = 1 << 19;

/** Reads the object at the cursor. It is called again for the same row if the text ran out. */
export type RowVisitor = (cursor: Cursor, row: number) => void;

/** One pass over the objects in an array, or over objects that follow one another as in JSON Lines. */
export class RowWalk {
  /** Known once the first row has been visited. */
  isArray: boolean | undefined;
  rows = 0;
  /** Whether the first row takes one line, and a line break follows it. */
  startsWithLine = false;
  /** Where the file can be cut, once the walk has reached its end. */
  ranges: readonly TextRange[] | undefined;
  private isDone = false;
  private readonly cursor: Cursor;

  constructor(
    readonly source: OpenSource,
    private readonly encoding: string | undefined,
  ) {
    this.cursor = new Cursor(source.name);
  }

  /** Visits the rows in runs of at most `limit`, and gives each run's length. Every run counts its rows from 0. */
  async *runs(visit: RowVisitor, limit: number): AsyncGenerator<number> {
    const { cursor } = this;
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const notes: TextNotes = { offset: 0 };
    const pieces = utf8Pieces(this.source, this.encoding, "JSON", notes)[Symbol.asyncIterator]();
    const [ranges, encoder] = [new TextRanges(RANGE_BYTES), new TextEncoder()];
    let [start, fetched] = [0, 0];
    try {
      while (!this.isDone) {
        // Doubling what is left of a long row keeps the cost of reading it again linear.
        const left = cursor.text.length - cursor.at;
        if (left >= MAX_ROW_LENGTH) throw this.notRows(`the value at ${cursor.place()} is over 256 MB long`);
        const more: string[] = [];
        for (let added = 0; added <= Math.min(left, MAX_ROW_LENGTH - left) && !cursor.isLast;) {
          const next = await pieces.next();
          if (next.done) cursor.isLast = true;
          else {
            added += more[more.push(decoder.decode(next.value)) - 1].length;
            fetched += next.value.length;
          }
        }
        cursor.extend(more);
        for (let count = limit; count === limit;) {
          count = this.run(visit, limit);
          if (count > 0) yield count;
        }
        // The cursor stops between rows, so what it has passed can be read again alone.
        const end = fetched - encoder.encode(cursor.text.slice(cursor.at)).length;
        ranges.add({ start, end, ...cursor.start, rows: this.rows - ranges.rows });
        start = end;
      }
      this.ranges = await ranges.inFile(this.source, notes.offset);
    } finally {
      await pieces.return?.();
    }
  }

  /** The error for JSON that is not a table. */
  notRows(
    reason: string,
    advice: string = "Reshape it, and pass the rows to DataFrame.fromRows.",
  ): SheafError {
    return new SheafError(
      "INVALID_JSON_ROOT_FIELD",
      `Cannot read ${this.source.name} as rows: ${reason}. Rows are an array of objects, or one object on each line. ${advice}`,
    );
  }

  private run(visit: RowVisitor, limit: number): number {
    const { cursor } = this;
    let count = 0;
    let start = cursor.at;
    try {
      for (; count < limit && !this.isDone && this.findRow(); count++, this.rows++, start = cursor.at) {
        const rowStart = cursor.at;
        visit(cursor, count);
        if (this.rows > 0) continue;
        const rowEnd = cursor.at;
        cursor.peek();
        this.startsWithLine = /^[^\r\n]*[\r\n]\s*$/.test(cursor.text.slice(rowStart, cursor.at));
        cursor.at = rowEnd;
      }
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
      cursor.at = start;
    }
    return count;
  }

  /** Moves to the next row's opening brace, if there is one. */
  private findRow(): boolean {
    const { cursor } = this;
    const isEnd = (): boolean => Number.isNaN(cursor.peek());
    if (this.rows === 0) this.isArray = !isEnd() && cursor.token() === "array";
    if (this.isArray ? !cursor.nextItem(this.rows === 0) : isEnd()) {
      if (!isEnd()) throw cursor.expected("nothing after the array of rows");
      this.isDone = true;
      return false;
    }
    const token = cursor.token();
    if (token === "object") return true;
    const start = cursor.at;
    if (token !== "array") cursor.skip();
    const what = token === "null" ? token : `${token === "array" ? "an" : "a"} ${token}`;
    throw this.notRows(`the value at ${cursor.place(start)} is ${what}, not an object`);
  }
}
