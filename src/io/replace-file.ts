// A file is replaced only once the new one is whole.
import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { checkSignal } from "../exec/runtime/pacing.js";

/** As many links in a row as Linux follows. */
const MOST_LINKS = 40;

/** The temporary files that are being filled. */
const unfinished = new Set<string>();

/** Fills a temporary file beside the one that a path stands for, and then renames it. `old` describes that one. */
export async function replaceFile(
  given: string,
  old: Stats | undefined,
  fill: (file: FileHandle) => Promise<void>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const fs = process.getBuiltinModule("node:fs/promises");
  const { dirname, join } = process.getBuiltinModule("node:path");
  const path = await followLinks(given);
  // Renaming asks only for the folder's permission, and would replace a file that is read-only.
  if (old) await fs.access(path, fs.constants.W_OK);
  const temporary = join(dirname(path), `.${crypto.randomUUID()}.tmp`);
  const file = await fs.open(temporary, "wx", old ? 0o600 : 0o666);
  const callOff = removeAtExit(temporary);
  try {
    try {
      await fill(file);
      if (old) {
        // Only root may give a file away, and some file systems have neither owners nor modes.
        await file.chown(old.uid, old.gid).catch(() => file.chown(-1, old.gid).catch(() => {}));
        await file.chmod(old.mode & 0o7777).catch(() => {});
      }
      await file.sync();
    } finally {
      await file.close();
    }
    checkSignal(signal);
    await fs.rename(temporary, path);
  } catch (error) {
    await fs.rm(temporary, { force: true });
    throw error;
  } finally {
    callOff();
  }
}

/** The file that a path stands for, even if it does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const fs = process.getBuiltinModule("node:fs/promises");
  const { basename, dirname, isAbsolute, join, sep } = process.getBuiltinModule("node:path");
  for (let links = 0; links <= MOST_LINKS; links++) {
    const folder = await fs.realpath(dirname(path));
    path = join(folder, basename(path));
    const link = await fs.readlink(path).catch(() => undefined);
    if (link === undefined) break;
    path = isAbsolute(link) ? link : folder + sep + link;
  }
  return path;
}

/** Has a file removed if the process exits first, as after an uncaught error. Gives what calls that off. */
function removeAtExit(path: string): () => void {
  if (unfinished.size === 0) process.on("exit", removeUnfinished);
  unfinished.add(path);
  return () => {
    unfinished.delete(path);
    if (unfinished.size === 0) process.off("exit", removeUnfinished);
  };
}

function removeUnfinished(): void {
  for (const path of unfinished) process.getBuiltinModule("node:fs").rmSync(path, { force: true });
}
