// Reading a local file without waiting, straight into the caller's memory. A lazy batch cannot pause for its bytes.
import { changedWhileRead, type FileVersion, isSameVersion } from "./local-file.js";
import { readFailure } from "./source.js";

/** Bytes that can be had at once. */
export interface ByteInput {
  /** Fills `target` with the bytes from a position on, which must all be there. */
  readInto(target: Uint8Array, position: number): void;
}

/** Node reads less than 2 GiB at a time. */
const LONGEST_READ = 1 << 30;

/** Touching fresh memory costs more than reading into it, so up to this much is used again. */
const MOST_KEPT_BYTES = 2 << 20;
let lent = new Uint8Array();

/** A file that is opened when it is first read. Whoever makes one must close it. */
export class FileDescriptor implements ByteInput {
  private readonly fs = process.getBuiltinModule("node:fs");
  private descriptor: number | undefined;

  constructor(private readonly version: FileVersion) {}

  /** Every read is checked, since a query may stop at any row and must not have seen two versions. */
  readInto(target: Uint8Array, position: number): void {
    const { fs, version } = this;
    try {
      const descriptor = (this.descriptor ??= fs.openSync(version.path, "r"));
      for (let at = 0; at < target.length;) {
        const part = target.subarray(at, at + LONGEST_READ);
        const size = fs.readSync(descriptor, part, 0, part.length, position + at);
        if (size === 0) throw changedWhileRead(version.name);
        at += size;
      }
      if (!isSameVersion(version, fs.fstatSync(descriptor))) throw changedWhileRead(version.name);
    } catch (cause) {
      throw readFailure(version.name, cause);
    }
  }

  /** The bytes from `start` up to `end`. They are good only until this thread next borrows some. */
  borrow(start: number, end: number): Uint8Array {
    const size = end - start;
    if (lent.length < size && size <= MOST_KEPT_BYTES)
      lent = new Uint8Array(Math.min(2 * size, MOST_KEPT_BYTES));
    const bytes = size <= lent.length ? lent.subarray(0, size) : new Uint8Array(size);
    this.readInto(bytes, start);
    return bytes;
  }

  /** Lets go of the file. */
  close(): void {
    if (this.descriptor !== undefined) this.fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
