// The Python that checks from outside the project run on.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The one named by `PYTHON`, or else the project's own. That gets the packages, if it lacks one of the modules. */
export function pythonWith(modules, packages) {
  if (process.env.PYTHON) return process.env.PYTHON;
  const venv = fileURLToPath(new URL("../.spark/venv", import.meta.url));
  const python = join(venv, process.platform === "win32" ? "Scripts" : "bin", "python");
  if (!existsSync(python)) execFileSync("python3", ["-m", "venv", venv], { stdio: "inherit" });
  if (spawnSync(python, ["-c", `import ${modules.join(", ")}`]).status !== 0)
    execFileSync(python, ["-m", "pip", "install", ...packages], { stdio: "inherit" });
  return python;
}
