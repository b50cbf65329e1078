// Runs the scripts in examples/ against the built package, and checks what they make.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readParquet } from "sheaf-df";

function example(name, ...args) {
  const script = fileURLToPath(new URL(`../examples/${name}.js`, import.meta.url));
  return execFileSync(process.execPath, [script, ...args], { encoding: "utf8", timeout: 120_000 });
}

/** The pipeline's counts for each route, by a plain loop over its input. */
function countRoutes(csv) {
  const routes = new Map();
  for (const line of csv.trimEnd().split("\n").slice(1)) {
    const [, delay, , origin, destination] = line.split(",");
    const [flights, late, worst] = routes.get(origin + destination) ?? [0, 0, -Infinity];
    routes.set(origin + destination, [flights + 1, late + (delay > 15), Math.max(worst, delay)]);
  }
  return routes;
}

const folder = mkdtempSync(join(tmpdir(), "sheaf-examples-"));
try {
  console.log(example("pipeline", folder));
  const routes = (await readParquet(join(folder, "routes.parquet"))).toArray();
  assert.deepEqual(
    new Map(routes.map((row) => [row.origin + row.destination, [row.flights, row.late, row.worstDelay]])),
    countRoutes(readFileSync(join(folder, "flights.csv"), "utf8")),
  );
  assert.match(readFileSync(join(folder, "routes.svg"), "utf8"), /^<svg .*mean delay, minutes/);
} finally {
  rmSync(folder, { recursive: true });
}

// Six seconds bring 30,000 requests, each of which is either counted or late.
const screens = example("dashboard", "6", "20").split(/(?=The second up to)/);
const [counted, late] = /(\d+) requests counted, (\d+) too late/.exec(screens.at(-1)).slice(1).map(Number);
assert.ok(screens.length >= 6 && late > 0);
assert.equal(counted + late, 30_000);
console.log(screens.at(-1));
