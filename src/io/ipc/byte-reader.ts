import { malformed } from "../../arrow/apache/arrow-data.js";
import { SheafError } from "../../types/errors.js";
import type { LocalFile } from "../local-file.js";
import { joinBytes } from "../pieces.js";
import { accessToFile, type RandomAccess, seekIn } from "../random-access.js";
import { type Access, openSource, type OpenSource, type Source } from "../source.js";

/** Reads stretches of one source, mostly in order. */
export abstract class ByteReader {
  /** A copy of some bytes, or of fewer if the source ends first. */
  abstract read(start: number, length: number): Promise<Uint8Array>;
  /** The size of the source. */
  abstract size(): Promise<number>;
  /** Lets go of the source. */
  async close(): Promise<void> {}

  /** Exactly these bytes. */
  async readAll(start: number, length: number): Promise<Uint8Array> {
    if (start < 0 || length < 0) throw malformed("a position or a length is negative");
    const bytes = await this.read(start, length);
    if (bytes.length < length) throw cutShort();
    return bytes;
  }
}

/** A source that gives a reader for each pass. */
export interface ByteSource {
  readonly name: string;
  /** Present for a local file, and `isSeekable` unless it is gzip. */
  readonly file?: LocalFile;
  readonly isSeekable: boolean;
  reader(): ByteReader;
}

/** A local file is read where it is needed. The rest are read in order, since random access would hold them in memory. */
export async function openBytes(source: Source, access: Access): Promise<ByteSource> {
  const opened = await openSource(source, access);
  const seekable = opened.file && (await seekIn(opened.file));
  return {
    name: opened.name,
    file: opened.file,
    isSeekable: !!seekable,
    reader: () => (seekable ? new SeekingReader(seekable) : new SequentialReader(opened)),
  };
}

/** A reader of a local file that is not gzip. */
export function readerOfFile(file: LocalFile): ByteReader {
  return new SeekingReader(accessToFile(file));
}

/** A message's metadata, and often many small batches, come in one read of this size. */
const READ_AHEAD = 1 << 16;

class SeekingReader extends ByteReader {
  private window: Uint8Array = new Uint8Array();
  private position = 0;

  constructor(private readonly file: RandomAccess) {
    super();
  }

  async read(start: number, length: number): Promise<Uint8Array> {
    if (start < this.position || start + length > this.position + this.window.length) {
      const end = Math.min(this.file.size, start + Math.max(length, READ_AHEAD));
      [[this.window], this.position] = [await this.file.read([{ start, end }]), start];
      if (length >= READ_AHEAD) return this.window;
    }
    return new Uint8Array(this.window.subarray(start - this.position, start - this.position + length));
  }

  async size(): Promise<number> {
    return this.file.size;
  }
}

/** Going back starts the source again, which gzip leaves no way around. */
class SequentialReader extends ByteReader {
  private pieces: AsyncIterator<Uint8Array> | undefined;
  /** The last two pieces, so that a footer is still there once the end has been found. */
  private held: Uint8Array[] = [];
  /** Where `held` starts and ends. */
  private start = 0;
  private end = 0;

  constructor(private readonly source: OpenSource) {
    super();
  }

  async read(start: number, length: number): Promise<Uint8Array> {
    if (start < this.start) await this.close();
    const parts: Uint8Array[] = [];
    const take = (piece: Uint8Array, at: number): void => {
      const part = piece.subarray(Math.max(0, start - at), Math.max(0, start + length - at));
      if (part.length > 0) parts.push(part);
    };
    this.held.forEach((piece, i) => take(piece, i === 0 ? this.start : this.end - piece.length));
    while (this.end < start + length) {
      const piece = await this.advance();
      if (!piece) break;
      take(piece, this.end - piece.length);
    }
    return parts.length === 1 ? new Uint8Array(parts[0]) : joinBytes(parts);
  }

  async size(): Promise<number> {
    while (await this.advance());
    return this.end;
  }

  override async close(): Promise<void> {
    await this.pieces?.return?.();
    [this.pieces, this.held, this.start, this.end] = [undefined, [], 0, 0];
  }

  private async advance(): Promise<Uint8Array | undefined> {
    const next = await (this.pieces ??= this.source.read()[Symbol.asyncIterator]()).next();
    if (next.done) return undefined;
    this.start = this.end - (this.held.at(-1)?.length ?? 0);
    this.held = [...this.held.slice(-1), next.value];
    this.end += next.value.length;
    return next.value;
  }
}

/** The error for data that ends too soon. */
export function cutShort(): SheafError {
  return new SheafError(
    "INVALID_ARROW_DATA",
    "The Arrow data is cut short. Copy it again, or check that its writer was closed.",
  );
}
