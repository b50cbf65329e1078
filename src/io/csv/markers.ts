import type { Address } from "../../kernels/memory/heap.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { type Block, VIEW_BYTES } from "./block.js";

/** What R, spreadsheets and databases write for a missing value. In text they may be words: NA is Namibia. */
const USUAL_MARKERS = ["NA", "N/A", "n/a", "#N/A", "NULL", "null", "\\N"];

/** The words that mean NULL, as views in kernel memory. */
export class NullMarkers {
  private readonly views: Address;
  private readonly count: number;

  /** `chosen` replaces the usual markers, and holds for text too. */
  constructor(
    private readonly workspace: Workspace,
    private readonly chosen: readonly string[] | undefined,
  ) {
    const encoder = new TextEncoder();
    const words = (chosen ?? USUAL_MARKERS).map((word) => encoder.encode(word));
    const views = words.flatMap((word) => [workspace.copyIn(word), word.length]);
    this.views = workspace.copyIn(Uint32Array.from(views));
    this.count = (4 * views.length) / VIEW_BYTES;
  }

  /** Empties the cells that the caller chose to mean NULL. */
  blankChosen(block: Block, column: number): void {
    if (this.chosen)
      this.workspace.kernels.csvBlankMarkers({
        cells: block.cells(column),
        count: block.rows,
        markers: this.views,
        markerCount: this.count,
      });
  }

  /** Takes the marked cells off a list of rows, and returns its new length. */
  dropFrom(cells: Address, rows: Address, count: number): number {
    return this.workspace.kernels.csvDropMarkers({
      cells,
      rows,
      count,
      markers: this.views,
      markerCount: this.count,
    });
  }
}
