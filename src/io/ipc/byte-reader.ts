import { malformed } from "../../arrow/arrow-data.js";
import { SheafError } from "../../types/errors.js";
import { joinBytes, type OpenSource } from "../source.js";

/** Reads stretches of a source. Going back starts the source again, which gzip leaves no way around. */
export class ByteReader {
  private pieces: AsyncIterator<Uint8Array> | undefined;
  private piece: Uint8Array = new Uint8Array();
  /** Where `piece` starts. */
  private position = 0;

  constructor(private readonly source: OpenSource) {}

  /** A copy of some bytes, or of fewer if the source ends first. */
  async read(start: number, length: number): Promise<Uint8Array> {
    if (start < this.position) await this.close();
    this.pieces ??= this.source.read()[Symbol.asyncIterator]();
    const parts: Uint8Array[] = [];
    for (;;) {
      const [from, to] = [start - this.position, start + length - this.position];
      if (from < this.piece.length) parts.push(this.piece.subarray(Math.max(0, from), to));
      if (to <= this.piece.length) break;
      const next = await this.pieces.next();
      if (next.done) break;
      this.position += this.piece.length;
      this.piece = next.value;
    }
    return parts.length === 1 ? new Uint8Array(parts[0]) : joinBytes(parts);
  }

  /** Exactly these bytes. */
  async readAll(start: number, length: number): Promise<Uint8Array> {
    if (start < 0 || length < 0) throw malformed("a position or a length is negative");
    const bytes = await this.read(start, length);
    if (bytes.length < length) throw cutShort();
    return bytes;
  }

  /** The source's size, and at least its last `PIECE_BYTES`. */
  async tail(): Promise<{ readonly size: number; readonly bytes: Uint8Array }> {
    let size = 0;
    let last: Uint8Array[] = [];
    for await (const piece of this.source.read()) {
      size += piece.length;
      last = [...last.slice(-1), piece];
    }
    return { size, bytes: joinBytes(last) };
  }

  /** Lets go of the source. */
  async close(): Promise<void> {
    await this.pieces?.return?.();
    [this.pieces, this.piece, this.position] = [undefined, new Uint8Array(), 0];
  }
}

/** The error for data that ends too soon. */
export function cutShort(): SheafError {
  return new SheafError(
    "INVALID_ARROW_DATA",
    "The Arrow data is cut short. Copy it again, or check that its writer was closed.",
  );
}
