// A temporary file that every thread can read and write at once. It has no name, so only this process can reach it, and
// the system frees it however the process ends. Descriptors belong to the process, so threads share one. They count
// their uses of it, and it is closed only when there are none: a slow worker can never write to a number that has been reused.
import { quote, SheafError } from "../../types/errors.js";

/** A file's place, and its state in memory that all threads share. It is plain data. */
export interface SpillFile {
  /** Empty for the system's. */
  readonly folder: string;
  readonly words: Int32Array;
}

enum Word {
  /** The descriptor plus one, or 0 until the file is opened. */
  Descriptor,
  Users,
  IsEnded,
  Sectors,
}

/** How many words of state a file has. */
export const SPILL_FILE_WORDS = 4;

/** Space is handed out in units of this size, so that 32 bits count to a terabyte. */
const SECTOR_BYTES = 512;
/** Linux's flag for a file that never has a name. */
const O_TMPFILE = 0o20000000;

const [CLOSE_RETRY_MS, CLOSE_TRIES] = [50, 600];

type FileSystem = typeof import("node:fs");

function fileSystem(): FileSystem | undefined {
  return globalThis.process?.getBuiltinModule?.("node:fs");
}

/** Whether there is anywhere to spill to. */
export function canSpill(): boolean {
  return fileSystem() !== undefined;
}

/** Whether the file has been opened. */
export function isOpen({ words }: SpillFile): boolean {
  return Atomics.load(words, Word.Descriptor) !== 0;
}

/** How large the file is. */
export function spilledBytes({ words }: SpillFile): number {
  return Atomics.load(words, Word.Sectors) * SECTOR_BYTES;
}

/** Opens the file. Only the calling thread may, since a worker's descriptors are closed when it ends. */
export function openSpillFile(file: SpillFile): void {
  if (isOpen(file)) return;
  try {
    const descriptor = openNameless(fileSystem()!, folderOf(file));
    Atomics.store(file.words, Word.Descriptor, descriptor + 1);
  } catch (cause) {
    throw spillFailure(file, cause);
  }
}

/** Closes the file, on the calling thread. */
export function closeSpillFile({ words }: SpillFile): void {
  const descriptor = Atomics.load(words, Word.Descriptor) - 1;
  if (descriptor < 0) return;
  Atomics.store(words, Word.IsEnded, 1);
  const tryToClose = (triesLeft: number): void => {
    if (Atomics.load(words, Word.Users) === 0) return fileSystem()!.closeSync(descriptor);
    // A worker that was killed in mid-write never leaves, so the space is given back now.
    fileSystem()!.ftruncateSync(descriptor, 0);
    if (triesLeft > 0) setTimeout(tryToClose, CLOSE_RETRY_MS, triesLeft - 1).unref();
  };
  tryToClose(CLOSE_TRIES);
}

/** Adds bytes to the file, and returns their position. */
export function appendToSpillFile(file: SpillFile, bytes: Uint8Array): number {
  const position =
    Atomics.add(file.words, Word.Sectors, Math.ceil(bytes.length / SECTOR_BYTES)) * SECTOR_BYTES;
  using(file, (fs, descriptor) => {
    if (position < 0) throw new Error("it would pass a terabyte");
    for (let at = 0; at < bytes.length;)
      at += fs.writeSync(descriptor, bytes, at, bytes.length - at, position + at);
  });
  return position;
}

/** Fills `target` with the bytes from a position on. */
export function readSpillFile(file: SpillFile, position: number, target: Uint8Array): void {
  using(file, (fs, descriptor) => {
    for (let at = 0, count; at < target.length; at += count) {
      count = fs.readSync(descriptor, target, at, target.length - at, position + at);
      if (count === 0) throw new Error("it has been cut short");
    }
  });
}

function folderOf({ folder }: SpillFile): string {
  return folder || process.getBuiltinModule("node:os").tmpdir();
}

function openNameless(fs: FileSystem, folder: string): number {
  try {
    const { O_DIRECTORY, O_RDWR, O_EXCL } = fs.constants;
    if (process.platform === "linux")
      return fs.openSync(folder, O_TMPFILE | O_DIRECTORY | O_RDWR | O_EXCL, 0o600);
  } catch {
    // Not every file system has such files.
  }
  const path = `${folder}/sheaf-${crypto.randomUUID()}`;
  const descriptor = fs.openSync(path, "wx+", 0o600);
  fs.unlinkSync(path);
  return descriptor;
}

function using(file: SpillFile, work: (fs: FileSystem, descriptor: number) => void): void {
  const { words } = file;
  Atomics.add(words, Word.Users, 1);
  try {
    if (Atomics.load(words, Word.IsEnded)) throw new Error("the query has ended");
    work(fileSystem()!, Atomics.load(words, Word.Descriptor) - 1);
  } catch (cause) {
    throw spillFailure(file, cause);
  } finally {
    Atomics.sub(words, Word.Users, 1);
  }
}

function spillFailure(file: SpillFile, cause: unknown): SheafError {
  const { code, message } = cause as NodeJS.ErrnoException;
  const reason = code === "ENOSPC" || code === "EDQUOT" ? "the disk is full" : message;
  const folder = file.folder ? quote(file.folder) : "the system's temporary folder";
  return new SheafError(
    "FAILED_TO_SPILL",
    `The query needs a temporary file in ${folder}, but ${reason}. Name a folder with room in the option ` +
      "'tempDirectory', or raise 'memoryLimit'.",
    { cause },
  );
}
