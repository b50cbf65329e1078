import { invalidArgument, SheafError } from "../types/errors.js";
import { filePieces, PIECE_BYTES } from "./file-pieces.js";
import { localPath } from "./location.js";
import type { Pieces } from "./pieces.js";

/** Some of Node's `Stats`. The public types lead here, and must compile without Node's. */
interface Stats {
  readonly size: number;
  readonly mtimeMs: number;
  readonly ino: number;
}

/** What any thread needs to open a file, and to tell that it is still the same. It is plain data. */
export interface FileVersion extends Stats {
  /** Absolute, since the working directory may change before a scan is run. */
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
}

/** Whether a file has been neither written to nor replaced. */
export function isSameVersion(version: FileVersion, now: Stats): boolean {
  return now.size === version.size && now.mtimeMs === version.mtimeMs && now.ino === version.ino;
}

/** A file as it was when it was found. It holds nothing open between reads. */
export class LocalFile {
  readonly path: string;
  readonly name: string;
  readonly size: number;

  constructor(
    readonly version: FileVersion,
    /** False for a pipe or a device, which can be read only once. */
    readonly isRegular: boolean = true,
  ) {
    ({ path: this.path, name: this.name, size: this.size } = version);
  }

  /** The bytes of a regular file. One that is cut short meanwhile must not seem to have ended. */
  async *pieces(): Pieces {
    await this.checkUnchanged();
    yield* filePieces(this.path, 0, Infinity);
    await this.checkUnchanged();
  }

  /** The bytes of a pipe or a device. */
  stream(): Pieces {
    return process.getBuiltinModule("node:fs").createReadStream(this.path, { highWaterMark: PIECE_BYTES });
  }

  /** Refuses a file that has been written to or replaced. */
  async checkUnchanged(): Promise<void> {
    const now = await process
      .getBuiltinModule("node:fs")
      .promises.stat(this.path)
      .catch((cause: unknown) => {
        throw new SheafError("FAILED_READ_FILE", `Cannot read ${this.name}: ${(cause as Error).message}.`, {
          cause,
        });
      });
    if (!isSameVersion(this.version, now)) throw changedWhileRead(this.name);
  }

  /** Whether the file is still there as it was found. */
  isUnchanged(): boolean {
    try {
      return isSameVersion(this.version, process.getBuiltinModule("node:fs").statSync(this.path));
    } catch {
      return false;
    }
  }
}

/** Finds the file at a path or a `file:` URL, or says why there is none. */
export async function findLocalFile(location: string | URL, name: string): Promise<LocalFile> {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs)
    throw invalidArgument(`There is no file system here to read ${name} from. Pass a full URL or a Blob.`);
  const path = localPath(location);
  if (path === undefined)
    throw invalidArgument(
      `Cannot read ${name}: a URL starts with file:, http: or https:, and a file: URL names a local path.`,
    );
  const found = await fs.promises.stat(path).catch((cause: NodeJS.ErrnoException) => {
    const isText = path.includes("\n");
    if (!isText && cause.code !== "ENOENT" && cause.code !== "ENOTDIR") throw cause;
    const hint = isText
      ? "A string is a path: to read text, pass new Blob([text])."
      : "Check the path; a relative one starts at the working directory.";
    throw new SheafError("PATH_NOT_FOUND", `There is no file ${name}. ${hint}`, { cause });
  });
  if (found.isDirectory())
    throw new SheafError("FAILED_READ_FILE", `${name} is a folder. Name a file in it, or scan it.`);
  // A descriptor such as /dev/stdin may lead to a file that no longer has a name.
  const realPath = await fs.promises.realpath(path).catch(() => path);
  const { size, mtimeMs, ino } = found;
  return new LocalFile({ path: realPath, name, size, mtimeMs, ino }, found.isFile());
}

/** The error for a source whose parts may come from different versions of it. */
export function changedWhileRead(name: string): SheafError {
  return new SheafError("FAILED_READ_FILE", `${name} changed while it was being read. Read it again.`);
}
