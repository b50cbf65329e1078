// Runs parquet_peer.py with a Python that has pyarrow.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The one named by `PYTHON`, or else the project's own, which is set up on first use. */
function findPython() {
  if (process.env.PYTHON) return process.env.PYTHON;
  const venv = here("../.spark/venv");
  const python = join(venv, process.platform === "win32" ? "Scripts" : "bin", "python");
  if (!existsSync(python)) execFileSync("python3", ["-m", "venv", venv], { stdio: "inherit" });
  if (spawnSync(python, ["-c", "import pyarrow"]).status !== 0)
    execFileSync(python, ["-m", "pip", "install", "pyarrow"], { stdio: "inherit" });
  return python;
}

/** Runs a command of parquet_peer.py, which prints what is wrong, and says whether all was right. */
export function pyarrow(command, ...args) {
  return (
    spawnSync(findPython(), [here("parquet_peer.py"), command, ...args], { stdio: "inherit" }).status === 0
  );
}
