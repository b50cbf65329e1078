// Runs examples/tour.ipynb through the real tslab kernel, against the built package, and checks that the outputs
// in the file are the ones that it gives. `--update` writes them instead. What it installs goes in .ci/jupyter.
import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const FOLDER = join(ROOT, ".ci", "jupyter");
const TOUR = join(ROOT, "examples", "tour.ipynb");
const PYTHON = join(FOLDER, "venv", "bin", "python");
const LIMITS = { cwd: FOLDER, timeout: 300_000, maxBuffer: 2 ** 26, encoding: "utf8" };

const run = (command, ...args) => promisify(execFile)(command, args, LIMITS);
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** tslab finds types in node_modules only, so the package is laid there as npm would lay it. */
async function installKernel() {
  const { dependencies, files } = readJson(ROOT, "package.json");
  const { packages } = readJson(ROOT, "package-lock.json");
  const names = [
    ...Object.keys(dependencies),
    "apache-arrow",
    "@observablehq/plot",
    "linkedom",
    "vega-datasets",
  ];
  const locked = names.map((name) => [name, packages[`node_modules/${name}`].version]);
  const manifest = { private: true, dependencies: { tslab: "1.0.22", ...Object.fromEntries(locked) } };
  writeFileSync(join(FOLDER, "package.json"), JSON.stringify(manifest));
  const installed = join(FOLDER, "node_modules", "sheaf-df");
  rmSync(installed, { recursive: true, force: true });
  await run("npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline");
  for (const name of ["package.json", ...files])
    cpSync(join(ROOT, name), join(installed, name), { recursive: true });

  const spec = join(FOLDER, "kernels", "tslab");
  const argv = [
    process.execPath,
    join(FOLDER, "node_modules/tslab/bin/tslab"),
    "kernel",
    "--config-path",
    "{connection_file}",
  ];
  mkdirSync(spec, { recursive: true });
  writeFileSync(
    join(spec, "kernel.json"),
    JSON.stringify({ argv, display_name: "TypeScript", language: "typescript" }),
  );
}

async function installClient() {
  if (!existsSync(PYTHON)) await run("python3", "-m", "venv", "venv");
  await run(PYTHON, "-m", "pip", "install", "--quiet", "--no-compile", "nbclient>=0.10,<1");
}

function execute(notebook) {
  const env = { ...process.env, JUPYTER_PATH: FOLDER, JUPYTER_RUNTIME_DIR: join(FOLDER, "runtime") };
  const input = JSON.stringify(notebook);
  return JSON.parse(execFileSync(PYTHON, [join(ROOT, ".ci", "run_notebook.py")], { ...LIMITS, env, input }));
}

/** A cell's outputs, each as its MIME type or stream, and its text. */
function outputsOf({ outputs = [] }) {
  return outputs.map(({ name, text, data }) => {
    const [kind, lines] = data ? Object.entries(data)[0] : [name, text];
    return { kind, text: [lines].flat().join("") };
  });
}

/** What must not change from run to run: all but the time on a bar, and the order in which groups are drawn. */
function lastingOutputs(cell) {
  return outputsOf(cell).map(({ kind, text }) => {
    if (kind === "image/svg+xml") return [kind, text.split("<").sort()];
    return [kind, text.includes("<progress") ? text.replace(/[\d.]+ s/, "") : text];
  });
}

/** Cells that follow the tour's, to check what it does not show. Each has the outputs that it must give. */
const CHECKS = [
  ['flights.select("dealy")', ["stderr", /no column named 'dealy'/]],
  ['histogram(flights, { x: "origin" })', ["stderr", /'"origin"' is not assignable/]],
  [
    "const text: string = airports.toArray()[0].flights;",
    ["stderr", /'number' is not assignable to type 'string'/],
  ],
  [
    'import { DataFrame } from "sheaf-df"; DataFrame.fromRows([{ "<i>": "<b>&" }]).show();',
    ["text/html", /&lt;i&gt;[^]*&lt;b&gt;&amp;[^]*1 row/],
  ],
  ['bar(airports.limit(2), { x: "origin" }).show();', ["image/svg+xml", /^<svg xmlns/]],
  ["file", ["stdout", /to be run with collectAsync/]],
  ["await airports.limit(0).collectAsync({ progress: false }); 1", ["stdout", /^1\n$/]],
  [
    `async function* slowly() {
      for (let n = 0; n < 10; n++) yield await new Promise<object>((done) => setTimeout(done, 150, { n }));
    }
    const slow = await DataFrame.fromStream(slowly(), { schema: { n: "int" } }).collectAsync();`,
    ["text/html", /<progress value="1.000">.*100% {2}10 rows/],
  ],
];

mkdirSync(FOLDER, { recursive: true });
await Promise.all([installKernel(), installClient()]);

const tour = readJson(TOUR);
const extra = CHECKS.map(([source], i) => {
  return { id: `check-${i}`, cell_type: "code", source, metadata: {}, outputs: [], execution_count: null };
});
const result = execute({ ...tour, cells: [...tour.cells, ...extra] });
const checked = result.cells.splice(tour.cells.length);

// tslab reports a failure, at compile time or at run time, on standard error.
for (const cell of result.cells) {
  for (const { kind, text } of outputsOf(cell))
    assert.notEqual(kind, "stderr", `${cell.id} failed:\n${text}`);
  delete cell.metadata.updates;
}
CHECKS.forEach(([source, [kind, pattern]], i) => {
  const outputs = outputsOf(checked[i]);
  assert.deepEqual(
    outputs.map((output) => output.kind),
    [kind],
    `${source}\n${JSON.stringify(outputs)}`,
  );
  assert.match(outputs[0].text, pattern);
});
assert.ok(checked.at(-1).metadata.updates > 0, "The bar was not updated in place.");

if (process.argv.includes("--update")) {
  // An output's id is random, and of use only while its kernel runs.
  writeFileSync(
    TOUR,
    `${JSON.stringify(result, (key, value) => (key === "transient" ? undefined : value), 1)}\n`,
  );
} else {
  tour.cells.forEach((cell, i) => {
    const message = `The output of ${cell.id} in the tour is out of date. Run: node .ci/notebook.js --update`;
    assert.deepEqual(lastingOutputs(result.cells[i]), lastingOutputs(cell), message);
  });
}
console.log(`The tour's ${tour.cells.length} cells and ${CHECKS.length} checks ran in tslab`);
