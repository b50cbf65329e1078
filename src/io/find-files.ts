// Turns folders and globs into the files that they stand for.
import { invalidArgument, quote, SheafError } from "../types/errors.js";
import { isLocation, localPath } from "./location.js";
import { readFailure, type Source } from "./source.js";

/**
 * What a scan reads: a source, a folder, a glob such as `logs/2024-*.csv`, or an array of these.
 *
 * @example
 * ```ts
 * const months: ScanSource = [new Blob(["paid\n3\n"]), new Blob(["paid\n5\n"])];
 * (await (await scanCsv(months)).collectAsync()).show();
 * ```
 */
export type ScanSource = Source | readonly Source[];

type FileSystem = typeof import("node:fs");

/** Each file in a stable order. A folder gives those at any depth that end in one of `extensions`, or that and `.gz`. */
export async function findFiles(given: ScanSource, extensions: readonly string[]): Promise<Source[]> {
  const sources = Array.isArray(given) ? (given as Source[]) : [given as Source];
  if (sources.length === 0) throw invalidArgument("A scan needs at least one file, not an empty array.");
  const found: Source[][] = [];
  for (const source of sources) found.push(await expand(source, extensions));
  return found.flat();
}

async function expand(source: Source, extensions: readonly string[]): Promise<Source[]> {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  const path = fs && isLocation(source) && localPath(source);
  // Text with a line break is a mistake that opening it will explain.
  if (!path || path.includes("\n")) return [source];
  try {
    // A name that exists is never a pattern, whatever brackets it holds.
    const entry = await fs.promises.stat(path).catch(() => undefined);
    if (entry) return entry.isDirectory() ? await inFolder(fs, path, extensions) : [source];
    return (await matching(fs, path, extensions)) ?? [source];
  } catch (cause) {
    throw readFailure(quote(path), cause);
  }
}

async function inFolder(fs: FileSystem, folder: string, extensions: readonly string[]): Promise<string[]> {
  const files = (await walk(fs, folder, Infinity)).filter((file) => hasExtension(file, extensions));
  if (files.length > 0) return files.map((file) => within(folder, file));
  throw new SheafError(
    "PATH_NOT_FOUND",
    `The folder ${quote(folder)} has no file that ends in ${extensions.join(" or ")}. For other names, pass a glob such as ${quote(within(folder, "*"))}.`,
  );
}

/** The files that a glob matches, and those in the folders that it matches. Undefined if it is no glob. */
async function matching(
  fs: FileSystem,
  path: string,
  extensions: readonly string[],
): Promise<string[] | undefined> {
  const { default: picomatch } = await import("picomatch");
  const pattern = process.platform === "win32" ? path.replaceAll("\\", "/") : path;
  const { isGlob, prefix, base, glob } = picomatch.scan(pattern, { unescape: true, nonegate: true });
  if (!isGlob) return undefined;
  const folder = prefix + base || ".";
  const isMatch = picomatch(glob.replace(/\/$/, ""), { nonegate: true });
  const depth = glob.includes("**") ? Infinity : glob.split("/").length;
  const exists = (await fs.promises.stat(folder).catch(() => undefined))?.isDirectory();
  const isInMatch = (file: string): boolean =>
    [...file.matchAll(/\//g)].some(({ index }) => isMatch(file.slice(0, index)));
  const files = (exists ? await walk(fs, folder, depth, isMatch) : []).filter(
    (file) => isMatch(file) || (hasExtension(file, extensions) && isInMatch(file)),
  );
  if (files.length > 0) return files.map((file) => within(folder, file));
  throw new SheafError(
    "PATH_NOT_FOUND",
    `No file matches ${quote(path)}. Check the pattern; a relative one starts at the working directory, and names that start with . or _ are skipped.`,
  );
}

/** The visible files down to a depth, and at any depth in a folder that `isWanted`, as sorted relative paths. */
async function walk(
  fs: FileSystem,
  root: string,
  depth: number,
  isWanted: (folder: string) => boolean = () => false,
): Promise<string[]> {
  const files: string[] = [];
  const visit = async (prefix: string, depthLeft: number, above: readonly string[]): Promise<void> => {
    const folder = await fs.promises.realpath(within(root, prefix));
    if (above.includes(folder)) return; // A link leads back up.
    const entries = await fs.promises.readdir(folder, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (/^[._]/.test(entry.name)) continue;
      const path = prefix + entry.name;
      // A broken link counts as a file, so that it is an error only if it is to be read.
      const target = entry.isSymbolicLink()
        ? await fs.promises.stat(within(root, path)).catch(() => entry)
        : entry;
      if (!target.isDirectory()) files.push(path);
      else if (isWanted(path)) await visit(`${path}/`, Infinity, [...above, folder]);
      else if (depthLeft > 1) await visit(`${path}/`, depthLeft - 1, [...above, folder]);
    }
  };
  await visit("", depth, []);
  return files;
}

function hasExtension(file: string, extensions: readonly string[]): boolean {
  const name = file.toLowerCase().replace(/\.gz$/, "");
  return extensions.some((extension) => name.endsWith(extension));
}

function within(folder: string, file: string): string {
  return folder.endsWith("/") ? folder + file : `${folder}/${file}`;
}
