import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

/** The repository. */
export const ROOT = join(import.meta.dirname, "../..");

/** A file among this folder's packages. */
export const tool = (path) => join(import.meta.dirname, "node_modules", path);

/** Runs a command to its end, and fails with all that it printed if it fails or outlasts `seconds`. */
export async function run(cwd, [command, ...args], seconds = 60) {
  try {
    return await promisify(execFile)(command, args, { cwd, timeout: 1000 * seconds });
  } catch (cause) {
    const fault = cause.killed ? `did not exit within ${seconds} s` : "failed";
    throw new Error(`${[command, ...args].join(" ")} ${fault}:\n${cause.stdout}${cause.stderr}`, { cause });
  }
}
