// Reads a column chunk a batch at a time, and does no work that a batch does not ask for.
//
// The reader holds the pages that the current batch touches. A page is found by its header alone, is read and
// decompressed when one of its levels is wanted, and is let go when a batch starts past it. With pages of 20,000 rows:
//
//     batch 0, rows 0 to 16,383        never asked for    nothing is read
//     batch 1, rows 16,384 to 32,767   row 30,000 only    page 0 is passed over, and page 1 is opened
//     batch 2, rows 32,768 to 49,151   every row          page 1 is still open, and page 2 is opened
//
// Values become a vector in steps: stored values or codes, then the selected ones among them, then the conversion to
// their type or the look-up in the dictionary. So a row that a filter has dropped is never converted.
//
// Batches only move forward, but one batch may be read any number of times. Positions count levels, which in a flat
// column are rows. A vector may point into a page, so it is good until the next `passTo`.
import type { Chunk } from "../../arrow/layout/chunk.js";
import type { Query } from "../../compute/query.js";
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { Scratch } from "../../kernels/memory/scratch.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import type { Selection } from "../../kernels/vectors/masks.js";
import { type AnyVector, gather, type Mask, storageOf, widthOf } from "../../kernels/vectors/vector.js";
import { DataPage } from "./data-page.js";
import { type ColumnChunk, loadPage, type Page, PageFinder } from "./pages.js";
import type { Leaf } from "./schema.js";
import { convertValues, decodePlain, storedWidth } from "./values.js";

/** A page that the current batch may touch: the levels from `first` up to `end`. */
interface HeldPage {
  readonly page: Page;
  readonly first: number;
  readonly end: number;
  readonly arena: Scratch;
  opened?: DataPage;
}

/** An item for each of some levels, on its way to being a vector. Stored values have no NULLs among them. */
interface Piece {
  readonly form: "codes" | "stored" | "values";
  readonly items: Address;
  readonly validity: Mask;
  readonly length: number;
}

/** The values of one leaf in one row group. Call `free` when done. */
export class LeafReader {
  readonly leaf: Leaf;
  private readonly workspace: Workspace;
  private readonly finder: PageFinder;
  private readonly held: HeldPage[] = [];
  /** No level before this is wanted any more. */
  private passed = 0;
  /** The last row whose first level was found. */
  private found = { row: 0, level: 0 };
  /** The dictionary: text goes to the host, and any other stays in kernel memory. */
  private text: Chunk | undefined;
  private entries: Address | undefined;
  private readonly dictionaryArena: Scratch;

  constructor(
    private readonly query: Query,
    private readonly chunk: ColumnChunk,
  ) {
    this.leaf = chunk.leaf;
    this.workspace = query.workspace;
    this.finder = new PageFinder(chunk);
    this.dictionaryArena = new Scratch(this.workspace.heap, 0);
  }

  /** Says that no level before this one will be read again. */
  passTo(level: number): void {
    this.passed = level;
    while (this.held.length > 0 && this.held[0].end <= level) {
      const { page, arena, opened } = this.held.shift()!;
      arena.clear();
      if (opened) this.workspace.holdInput(-bytesFor(page));
    }
  }

  /** The values of the levels from `first` up to `end`. */
  read(first: number, end: number): AnyVector {
    return this.vectorOf(this.pieceBetween(first, end));
  }

  /** The values of a selection that counts from `first`. Only the levels between its extremes are decoded. */
  take(first: number, { rows, count }: Selection): AnyVector {
    const { workspace } = this;
    if (count === 0) return this.vectorOf(this.join([]));
    const least = workspace.kernels.parquetSmallest({ values: rows, count });
    const greatest = workspace.kernels.parquetLargest({ values: rows, count, width: 4 });
    const { form, items, validity } = this.pieceBetween(first + least, first + greatest + 1);
    const pick = (width: number, from: Address): Address =>
      gather(workspace, width, from - least * width, rows, count);
    return this.vectorOf({
      form,
      items: pick(this.widthOf(form), items),
      validity: validity && pick(1, validity),
      length: count,
    });
  }

  /** A copy of the levels from `first` up to `end`. */
  levels(kind: "definitions" | "repetitions", first: number, end: number): Uint8Array {
    const levels = new Uint8Array(end - first).fill(kind === "definitions" ? this.leaf.maxDefinition : 0);
    for (const held of this.pagesOf(first, end)) {
      const [from, to] = [Math.max(first, held.first), Math.min(end, held.end)];
      const at = this.open(held)[kind];
      if (at)
        levels.set(this.workspace.bytes.subarray(at + from - held.first, at + to - held.first), from - first);
    }
    return levels;
  }

  /**
   * The level at which a row starts, or the chunk's end. Rows are asked for in order. With `passes`, the levels on the
   * way are not wanted, and their pages are let go.
   */
  levelOf(row: number, { passes }: { passes: boolean }): number {
    if (this.leaf.maxRepetition === 0) return row;
    const [, , , total] = this.chunk.place;
    if (row === this.found.row) return this.found.level;
    let [left, level] = [row - this.found.row, this.found.level + 1];
    while (level < total) {
      if (passes) this.passTo(level);
      const [held] = this.pagesOf(level, level + 1);
      const origin = this.open(held).repetitions - held.first;
      const { bytes } = this.workspace;
      while (level < held.end && (bytes[origin + level] !== 0 || --left > 0)) level++;
      if (left === 0) break;
    }
    this.found = { row, level: Math.min(level, total) };
    return this.found.level;
  }

  /** Gives the memory back. */
  free(): void {
    this.passTo(Infinity);
    this.dictionaryArena.clear();
    if (this.text || this.entries) this.workspace.holdInput(-bytesFor(this.finder.dictionary!));
  }

  private get isText(): boolean {
    return storageOf(this.leaf.type) === Storage.Bytes;
  }

  private pagesOf(first: number, end: number): HeldPage[] {
    const { finder, held } = this;
    while (finder.entries < end) {
      const [start, page] = [finder.entries, finder.next()];
      if (finder.entries > this.passed)
        held.push({ page, first: start, end: finder.entries, arena: new Scratch(this.workspace.heap, 0) });
    }
    return held.filter((page) => page.first < end && page.end > first);
  }

  private open(held: HeldPage): DataPage {
    const { workspace, chunk, finder } = this;
    if (!held.opened) workspace.holdInput(bytesFor(held.page));
    return (held.opened ??= workspace.within(
      held.arena,
      () => new DataPage(workspace, chunk, held.page, finder.dictionary?.entries ?? 0),
    ));
  }

  private pieceBetween(first: number, end: number): Piece {
    const pieces = this.pagesOf(first, end).map((held) => {
      const from = Math.max(first, held.first);
      return this.pieceOf(this.open(held), from - held.first, Math.min(end, held.end) - from);
    });
    return pieces.length === 1 ? pieces[0] : this.join(pieces);
  }

  private pieceOf(page: DataPage, first: number, length: number): Piece {
    const { workspace, leaf } = this;
    const { items, count, validity } = page.read(first, length);
    // The zeros that stand for NULL need not be convertible, and no kernel moves the 12 bytes of an INT96.
    const form = page.isCoded ? "codes" : validity || storedWidth(leaf) === 12 ? "values" : "stored";
    const dense = form === "values" ? convertValues(workspace, leaf, items, count) : items;
    if (!validity) return { form, items: dense, validity, length };
    const spread = workspace.scratch.take(length, this.widthOf(form));
    workspace.kernels.parquetSpread({
      width: this.widthOf(form),
      values: dense,
      mask: validity,
      count: length,
      out: spread,
    });
    return { form, items: spread, validity, length };
  }

  private widthOf(form: Piece["form"]): number {
    return form === "codes" ? 4 : form === "stored" ? storedWidth(this.leaf) : widthOf(this.leaf.type);
  }

  private join(pieces: readonly Piece[]): Piece {
    const { workspace } = this;
    const isAlike = pieces.length > 0 && pieces.every(({ form }) => form === pieces[0].form);
    const form = isAlike ? pieces[0].form : "values";
    const [length, width] = [pieces.reduce((total, piece) => total + piece.length, 0), this.widthOf(form)];
    const items = workspace.scratch.take(length, width);
    const validity = pieces.some((piece) => piece.validity) ? workspace.filled(length, 1, 1) : 0;
    let row = 0;
    for (const piece of pieces) {
      workspace.move(
        isAlike ? piece.items : this.valuesOf(piece).items,
        piece.length * width,
        items + row * width,
      );
      if (piece.validity) workspace.move(piece.validity, piece.length, validity + row);
      row += piece.length;
    }
    return { form, items, validity, length };
  }

  private vectorOf(piece: Piece): AnyVector {
    const { type } = this.leaf;
    const { length, validity } = piece;
    if (piece.form === "codes" && this.isText)
      return { type, length, validity, codes: piece.items, dictionary: this.textDictionary() };
    return { type, length, validity, values: this.aligned(this.valuesOf(piece)) };
  }

  private valuesOf(piece: Piece): Piece {
    const { workspace, leaf } = this;
    const { form, items, length } = piece;
    if (form === "values") return piece;
    const { type } = leaf;
    let values: Address;
    if (form === "stored") values = convertValues(workspace, leaf, items, length);
    else if (!this.isText) values = gather(workspace, widthOf(type), this.dictionaryEntries(), items, length);
    else
      ({ values } = this.query.flat({
        type,
        length,
        codes: items,
        validity: 0,
        dictionary: this.textDictionary(),
      }));
    return { ...piece, form: "values", items: values };
  }

  /** Values may start at any byte of a page, and a typed array cannot. */
  private aligned({ items, length }: Piece): Address {
    const width = widthOf(this.leaf.type);
    if (items % width === 0) return items;
    const copy = this.workspace.scratch.take(length, width);
    this.workspace.move(items, length * width, copy);
    return copy;
  }

  private dictionaryEntries(): Address {
    return (this.entries ??= this.workspace.within(this.dictionaryArena, () => this.decodeDictionary()));
  }

  private textDictionary(): Chunk {
    if (!this.text) {
      const values = this.workspace.within(this.dictionaryArena, () => this.decodeDictionary());
      const length = this.finder.dictionary!.entries;
      this.text = this.query.store({ type: this.leaf.type, length, values, validity: 0 });
      this.dictionaryArena.clear();
    }
    return this.text;
  }

  private decodeDictionary(): Address {
    const { workspace } = this;
    const page = this.finder.dictionary!;
    workspace.holdInput(bytesFor(page));
    return decodePlain(workspace, this.leaf, loadPage(workspace, this.chunk, page).values, page.entries);
  }
}

/** About the most that a page takes: as it is stored, decompressed, and with its levels and the views of its values. */
function bytesFor({ header, entries }: Page): number {
  return header.size + header.plainSize + 10 * entries;
}
