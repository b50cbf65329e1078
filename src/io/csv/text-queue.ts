import { recyclePiece } from "../file-pieces.js";
import type { Pieces } from "../pieces.js";
import type { Stretch } from "./block.js";

/** The text of a file that is still to be read, fetched only as far as it is looked at. */
export class TextQueue {
  /** How many bytes have been moved past. */
  offset = 0;
  private readonly source: AsyncIterator<Uint8Array>;
  private readonly pieces: Uint8Array[] = [];
  private size = 0;
  private isDrained = false;
  private line = 1;

  constructor(source: Pieces) {
    this.source = source[Symbol.asyncIterator]();
  }

  /** The next `size` bytes, or all that are left. */
  async peek(size: number): Promise<Stretch> {
    while (this.size <= size && !this.isDrained) {
      const next = await this.source.next();
      if (next.done) this.isDrained = true;
      else {
        this.pieces.push(next.value);
        this.size += next.value.length;
      }
    }
    const pieces: Uint8Array[] = [];
    let wanted = size;
    for (const piece of this.pieces) {
      if (wanted > 0 && piece.length > 0) pieces.push(piece.subarray(0, wanted));
      wanted -= piece.length;
    }
    return { pieces, firstLine: this.line, isLast: this.size <= size };
  }

  /** Moves past bytes that `peek` gave, to the start of `line`. */
  advance(bytes: number, line: number): void {
    this.size -= bytes;
    this.offset += bytes;
    this.line = line;
    while (this.pieces.length > 0 && bytes >= this.pieces[0].length) {
      bytes -= this.pieces[0].length;
      recyclePiece(this.pieces.shift()!);
    }
    if (bytes > 0) this.pieces[0] = this.pieces[0].subarray(bytes);
  }

  /** Moves to the start of a line, or to the end of a shorter file. Quotes mean nothing here. */
  async skipTo(line: number): Promise<void> {
    const [lineFeed, carriageReturn] = [0x0a, 0x0d];
    let previous = 0;
    while (this.line < line || previous === carriageReturn) {
      const [piece] = (await this.peek(1 << 16)).pieces;
      if (!piece) return;
      let [at, reached] = [0, this.line];
      for (; at < piece.length; previous = piece[at++]) {
        if (piece[at] === lineFeed && previous === carriageReturn) continue;
        if (reached === line) return this.advance(at, reached);
        if (piece[at] === lineFeed || piece[at] === carriageReturn) reached++;
      }
      this.advance(at, reached);
    }
  }

  /** Lets go of the file. */
  async close(): Promise<void> {
    await this.source.return?.();
  }
}
