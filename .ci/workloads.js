// Holds the answers to TPC-H and TPC-DS to DuckDB's, on small tables: node .ci/workloads.js FOLDER
// The folder's `workloads` has the queries, the maker of their data and the runner.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pythonWith } from "./python.js";
// The runner loads DuckDB from among the benchmarks' engines.
import "../benchmarks/install.js";

const SCALE = "0.1";
const SUITES = ["tpch", "tpcds"];
/** An extension loads only into the DuckDB of its own version. */
const PACKAGES = ["duckdb", "duckdb-extensions", ...SUITES.map((suite) => `duckdb-extension-${suite}`)];
const VERSION = "1.5.5";

const workloads = join(process.argv[2], "workloads");
const python = pythonWith(
  PACKAGES.map((name) => name.replaceAll("-", "_")),
  PACKAGES.map((name) => `${name}==${VERSION}`),
);
const data = mkdtempSync(join(tmpdir(), "sheaf-workloads-"));
try {
  for (const suite of SUITES) {
    const tables = join(data, suite);
    execFileSync(python, [join(workloads, "make-data.py"), suite, tables, SCALE], { stdio: "inherit" });
    execFileSync(
      process.execPath,
      [join(workloads, "run.mjs"), join(workloads, suite), tables, "--runs", "0"],
      {
        stdio: "inherit",
      },
    );
  }
} finally {
  rmSync(data, { recursive: true });
}
