import { type QuoteFault, ScanReport } from "../../kernels/csv-codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { totalSize } from "../pieces.js";

/** How a file's text divides into cells. */
export interface Dialect {
  readonly delimiter: string;
  /** Empty when cells are never quoted. */
  readonly quote: string;
}

/** What to expect of a stretch of text. */
export interface BlockShape extends Dialect {
  /** How many cells of each row to keep. */
  readonly columns: number;
  /** How many cells a row must have. */
  readonly required: number;
  /** The most rows to read. */
  readonly capacity: number;
}

/** Text that starts at the start of a record. */
export interface Stretch {
  readonly pieces: readonly Uint8Array[];
  readonly firstLine: number;
  /** Whether the file ends with it. Otherwise its last record may be cut short, and is left. */
  readonly isLast: boolean;
}

/** The bytes in a cell's view: its address, then its length. */
export const VIEW_BYTES = 8;

/** The scanner ends the text with a line feed, and looks 64 bytes ahead. */
const SPARE_BYTES = 65;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Whole records, split into columns of cells in scratch memory. It depends on no other block. */
export class Block {
  readonly rows: number;
  /** How much of the stretch the records took. */
  readonly bytes: number;
  /** The line on which the record after the last row starts. */
  readonly nextLine: number;
  /** The first row with too few or too many cells, or -1. */
  readonly raggedRow: number;
  /** What is wrong with the record after the last row, and in which column. */
  readonly fault: QuoteFault;
  readonly faultColumn: number;

  private readonly views: Address;
  private readonly lines: Address;
  private readonly widths: Address;

  constructor(
    readonly workspace: Workspace,
    private readonly stretch: Stretch,
    private readonly shape: BlockShape,
  ) {
    const { scratch, kernels } = workspace;
    const { delimiter, quote, columns, required, capacity } = shape;
    const size = totalSize(stretch.pieces);
    const text = scratch.take(size + SPARE_BYTES, 1);
    const report = scratch.take(ScanReport.Size, 4);
    this.views = scratch.take(columns * capacity, VIEW_BYTES);
    this.lines = scratch.take(capacity, 4);
    this.widths = scratch.take(capacity, 4);

    let at = text;
    for (const piece of stretch.pieces) {
      workspace.bytes.set(piece, at);
      at += piece.length;
    }
    this.rows = kernels.csvScan({
      text,
      length: size,
      isLast: stretch.isLast,
      delimiter: delimiter.charCodeAt(0),
      quote: quote === "" ? -1 : quote.charCodeAt(0),
      columns,
      required,
      capacity,
      cells: this.views,
      lines: this.lines,
      widths: this.widths,
      report,
    });
    const slots = workspace.view(Int32Array, report, ScanReport.Size);
    this.bytes = slots[ScanReport.Bytes];
    this.nextLine = stretch.firstLine + slots[ScanReport.Lines];
    this.raggedRow = slots[ScanReport.RaggedRow];
    this.fault = slots[ScanReport.Fault];
    this.faultColumn = slots[ScanReport.FaultColumn];
  }

  /** The views of one column's cells. */
  cells(column: number): Address {
    return this.views + column * this.shape.capacity * VIEW_BYTES;
  }

  /** Gives the text of one column's cells, until kernel memory is next allocated. */
  texts(column: number): (row: number) => string {
    const { bytes } = this.workspace;
    const views = this.workspace.view(Uint32Array, this.cells(column), 2 * this.rows);
    return (row) => decoder.decode(bytes.subarray(views[2 * row], views[2 * row] + views[2 * row + 1]));
  }

  /** The line of the file on which a row starts. */
  line(row: number): number {
    return this.stretch.firstLine + this.workspace.view(Int32Array, this.lines, this.rows)[row];
  }

  /** How many cells a row has in the file. */
  width(row: number): number {
    return this.workspace.view(Int32Array, this.widths, this.rows)[row];
  }
}
