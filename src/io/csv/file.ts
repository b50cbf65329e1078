import { QuoteFault } from "../../kernels/csv-codes.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { quote, SheafError } from "../../types/errors.js";
import type { OpenSource } from "../source.js";
import { type TextRange, TextRanges } from "../text-ranges.js";
import { Block, type Stretch } from "./block.js";
import { type TextNotes, utf8Pieces } from "./encoding.js";
import { findLayout, type Layout, MAX_RECORD_BYTES } from "./layout.js";
import type { CsvOptions } from "./options.js";
import { TextQueue } from "./text-queue.js";

/** A block and its cells stay in the processor's cache. */
const BLOCK_BYTES = 1 << 20;
/** A wide file takes larger blocks, so that its chunks are not tiny. */
const BLOCK_BYTES_PER_COLUMN = 8 << 10;
const MAX_BLOCK_BYTES = 16 << 20;
/** Not a power of two, so that the columns of a row fall in different cache sets. */
const MAX_BLOCK_ROWS = 65_528;

/** A thread takes about this much of a file at a time. */
const RANGE_BYTES = 4 << 20;

/** A CSV file as blocks of cells. Every pass over it gives the same blocks, in bounded memory. */
export class CsvFile {
  /** Where the file can be cut, once a pass has reached its end. */
  ranges: readonly TextRange[] | undefined;
  /** Known once a pass has reached the end. */
  rows: number | undefined;

  constructor(
    readonly source: OpenSource,
    readonly options: CsvOptions,
    readonly layout: Layout,
  ) {}

  /** Reads enough of the source to find its table. */
  static async open(workspace: Workspace, source: OpenSource, options: CsvOptions): Promise<CsvFile> {
    const queue = new TextQueue(utf8Pieces(source, options.encoding));
    const layout = await findLayout(workspace, queue, options).finally(() => queue.close());
    const file = new CsvFile(source, options, layout);
    if (layout.names.length > 0) return file;
    // A first row that cannot be split gives no names either. Reading on says what is wrong with it.
    const blocks = file.blocks(workspace);
    await blocks.next().finally(() => blocks.return(undefined));
    throw new SheafError(
      "UNABLE_TO_INFER_SCHEMA",
      `Cannot read ${file.name}: it is empty, without even a header.`,
    );
  }

  /** What messages call the file. */
  get name(): string {
    return this.source.name;
  }

  /** Names a cell for a message. */
  place(line: number, column: number): string {
    const name = this.layout.names[column];
    return `line ${line}, column ${column + 1}${name === undefined ? "" : ` (${quote(name)})`} of ${this.name}`;
  }

  /** The rows below the header. A block is good until the next is asked for. */
  async *blocks(workspace: Workspace, report?: (fraction: number) => void): AsyncGenerator<Block> {
    const { firstLine, hasHeader } = this.layout;
    const source = { ...this.source, read: () => this.source.read(report) };
    const notes: TextNotes = { offset: 0 };
    const queue = new TextQueue(utf8Pieces(source, this.options.encoding, "CSV", notes));
    const ranges = new TextRanges(RANGE_BYTES);
    const mark = workspace.scratch.mark();
    try {
      await queue.skipTo(firstLine);
      let isHeader = hasHeader;
      for (let size = this.blockBytes; ; workspace.scratch.release(mark)) {
        const stretch = await queue.peek(size);
        if (stretch.pieces.length === 0) break;
        const block = this.blockOf(workspace, stretch, size, isHeader ? 1 : Infinity);
        const start = queue.offset;
        queue.advance(block.bytes, block.nextLine);
        size = block.bytes === 0 ? 2 * size : this.blockBytes;
        if (block.rows === 0) continue;
        if (!isHeader) {
          ranges.add({ start, end: queue.offset, line: stretch.firstLine, rows: block.rows });
          yield block;
        }
        isHeader = false;
      }
      [this.rows, this.ranges] = [ranges.rows, await ranges.inFile(this.source, notes.offset)];
    } finally {
      workspace.scratch.release(mark);
      await queue.close();
    }
  }

  /** How much text a block usually takes. */
  get blockBytes(): number {
    return Math.min(
      MAX_BLOCK_BYTES,
      Math.max(BLOCK_BYTES, this.layout.names.length * BLOCK_BYTES_PER_COLUMN),
    );
  }

  /** Splits up to `mostRows` records of a stretch for which `size` bytes were asked, and refuses a malformed one. */
  blockOf(workspace: Workspace, stretch: Stretch, size: number, mostRows: number): Block {
    const { delimiter, quote, names, required } = this.layout;
    const columns = names.length;
    const capacity = Math.min(
      mostRows,
      MAX_BLOCK_ROWS,
      Math.ceil(Math.min(size, this.blockBytes) / (2 * columns)),
    );
    const block = new Block(workspace, stretch, { delimiter, quote, columns, required, capacity });
    this.check(block, size);
    return block;
  }

  private check(block: Block, size: number): void {
    if (block.raggedRow >= 0 && !this.options.lenient) throw this.raggedRow(block);
    const place = this.place(block.nextLine, block.faultColumn);
    const advice = `Mend the cell, or set the option 'quote' to "" if quotes are only text in this file.`;
    if (block.fault === QuoteFault.TextAfterClose) {
      throw malformed(
        `Text follows the closing quote at ${place}; a quote inside a cell is written twice. ${advice}`,
      );
    }
    if (block.fault === QuoteFault.NeverClosed)
      throw malformed(`The quote at ${place} is never closed. ${advice}`);
    if (block.bytes === 0 && size >= MAX_RECORD_BYTES) {
      throw malformed(
        `The row at ${place} is over ${MAX_RECORD_BYTES >> 20} MB long, so a quote may be open. ${advice}`,
      );
    }
  }

  private raggedRow(block: Block): SheafError {
    const { names, delimiter, firstLine } = this.layout;
    const width = block.width(block.raggedRow);
    const place = this.place(block.line(block.raggedRow), Math.min(width, names.length));
    const [fault, remedy] =
      width < names.length
        ? ["is missing", "read missing cells as NULL"]
        : ["is one too many", "drop surplus cells"];
    return malformed(
      `The cell at ${place} ${fault}: split at ${JSON.stringify(delimiter)}, the row has ${width} and line ${firstLine} has ` +
        `${names.length}. Mend the row, set the option 'lenient' to ${remedy}, or set 'delimiter' or 'skipLines'.`,
    );
  }
}

function malformed(message: string): SheafError {
  return new SheafError("MALFORMED_CSV_RECORD", message);
}
