// The one Spark that records answers and serves the remote tests. It needs Python 3 and Java 17.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SPARK_VERSION = "4.3.0";
const venv = fileURLToPath(new URL("../../.spark/venv", import.meta.url));

/** The Python that has PySpark. */
export const python = join(venv, process.platform === "win32" ? "Scripts" : "bin", "python");

/** Installs PySpark into `.spark/` unless it is there, and returns Spark's home. */
export function installSpark() {
  if (spawnSync("java", ["-version"]).status !== 0)
    throw new Error("Spark needs Java 17 or newer, and no `java` is on the PATH.");
  const probe = `from importlib.metadata import distribution
spark = distribution("pyspark")
assert spark.version == "${SPARK_VERSION}"
print(spark.locate_file("pyspark"))`;
  const home = () => spawnSync(python, ["-c", probe], { encoding: "utf8" }).stdout?.trim();
  if (home()) return home();
  execFileSync("python3", ["-m", "venv", venv], { stdio: "inherit" });
  execFileSync(python, ["-m", "pip", "install", `pyspark==${SPARK_VERSION}`], { stdio: "inherit" });
  return home();
}
