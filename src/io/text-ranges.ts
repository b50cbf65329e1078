// Where a text file can be cut. A line end may lie inside quotes or inside a row, so only a pass from the start can
// tell. Such a pass notes each stretch of whole rows, and any thread can later read one alone and name its true lines.
import { seekIn } from "./random-access.js";
import type { OpenSource } from "./source.js";

/** Some bytes that hold whole rows. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
  /** Where `start` is, for messages. Without a column, it is the start of the line. */
  readonly line: number;
  readonly column?: number;
  readonly rows: number;
  /** How many rows come before it. */
  readonly firstRow: number;
}

/** Joins the stretches of a pass into ranges of at least `leastBytes`. */
export class TextRanges {
  rows = 0;
  private readonly ranges: TextRange[] = [];

  constructor(private readonly leastBytes: number) {}

  /** Notes the next stretch. Its offsets count the bytes of the text as UTF-8. */
  add(stretch: Omit<TextRange, "firstRow">): void {
    const { ranges } = this;
    const last = ranges.at(-1);
    if (last && last.end - last.start < this.leastBytes)
      ranges[ranges.length - 1] = { ...last, end: stretch.end, rows: last.rows + stretch.rows };
    else ranges.push({ ...stretch, firstRow: this.rows });
    this.rows += stretch.rows;
  }

  /** The ranges that have rows, in a local file whose bytes from `offset` on are the text. Otherwise undefined. */
  async inFile({ file }: OpenSource, offset: number | undefined): Promise<TextRange[] | undefined> {
    if (!file || offset === undefined || !(await seekIn(file))) return undefined;
    return this.ranges
      .filter(({ rows }) => rows > 0)
      .map((range) => ({ ...range, start: range.start + offset, end: range.end + offset }));
  }
}
