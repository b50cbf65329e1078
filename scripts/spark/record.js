// Records Spark's answers to the cases in test/spark/suites that are new or have changed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { loadSuite, readRecording, suiteNames, writeRecording } from "../../test/spark/suite.js";
import { installSpark, python } from "./install.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Runs the queries, and hands over each answer as it comes. */
async function ask(queries, receive) {
  installSpark();
  const folder = mkdtempSync(join(tmpdir(), "sheaf-spark-"));
  const file = join(folder, "queries.json");
  writeFileSync(file, JSON.stringify(queries));
  const spark = spawn(python, [here("record.py"), file], { stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(spark, "close");
  for await (const line of createInterface(spark.stdout)) if (line.startsWith('["')) receive(line);
  [process.exitCode] = await closed;
  rmSync(folder, { recursive: true });
}

for (const suite of process.argv.length > 2 ? process.argv.slice(2) : suiteNames()) {
  const queries = await loadSuite(suite);
  const lines = readRecording(suite);
  const isStale = ({ name, digest }) => !lines.has(name) || JSON.parse(lines.get(name))[1] !== digest;
  const save = () => writeRecording(suite, queries, lines);
  const wanted = queries
    .map(({ spark, cases }) => ({ ...spark, cases: cases.filter(isStale) }))
    .filter(({ cases }) => cases.length > 0);
  let count = 0;
  if (wanted.length > 0) {
    await ask(wanted, (line) => {
      lines.set(JSON.parse(line)[0], line);
      if (++count % 100 === 0) save();
    });
  }
  save();
  console.log(`${suite}: recorded ${count} cases`);
}
