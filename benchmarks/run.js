// Measures Sheaf beside other engines, one process at a time, and checks every answer against DuckDB's.
import { availableParallelism, cpus } from "node:os";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { difference } from "./checksum.js";
import { STANDARD, VARIANTS } from "./data.js";
import { measure } from "./measure.js";
import { QUESTIONS } from "./questions.js";
import { printRuns, printTargets } from "./report.js";

const ENGINES = ["sheaf", "duckdb", "polars", "arquero"];
const CORES = availableParallelism();

const HELP = `Usage: npm run bench -- [flags]

  --rows 1e7          rows in the table
  --engines a,b       of ${ENGINES.join(", ")}; DuckDB answers once in any case, as the judge
  --questions a,b     of ${QUESTIONS.map(({ id }) => id).join(", ")}
  --threads 1,all     Sheaf's threads, a run for each
  --peer-threads all  threads for DuckDB and Polars
  --runs 5            warm runs after the first
  --limit 30          seconds that an engine may spend on a question
  --seed 1            seed of the data
  --variants a,b      of ${Object.keys(VARIANTS).join(", ")}, or all; standard by default

Laid over each variant:
  --strings plain     strings as plain text or as a dictionary
  --k 100             groups in a small key
  --nulls 0.05        share of cells that are NULL
  --sorted            rows in the order of the keys`;

function refuse(message) {
  console.error(`${message}\n\n${HELP}`);
  process.exit(2);
}

function readFlags() {
  const valued = "rows engines questions threads peer-threads runs limit seed variants strings k nulls".split(
    " ",
  );
  const options = Object.fromEntries(valued.map((name) => [name, { type: "string" }]));
  try {
    return parseArgs({ options: { ...options, sorted: { type: "boolean" }, help: { type: "boolean" } } })
      .values;
  } catch (error) {
    return refuse(error.message);
  }
}

function numberOf(flag, text, isAllowed = (value) => Number.isInteger(value) && value > 0) {
  return isAllowed(Number(text)) ? Number(text) : refuse(`--${flag} cannot be '${text}'.`);
}

function choicesOf(flag, text, known) {
  const chosen = text === "all" ? known : text.split(",");
  const unknown = chosen.find((name) => !known.includes(name));
  return unknown === undefined ? chosen : refuse(`--${flag} has no '${unknown}'.`);
}

const threadsOf = (flag, text) => (text === "all" ? CORES : numberOf(flag, text));

const flags = readFlags();
if (flags.help) {
  console.log(HELP);
  process.exit(0);
}
const rows = numberOf("rows", flags.rows ?? "1e7");
const seed = numberOf("seed", flags.seed ?? "1", Number.isInteger);
const options = {
  runs: numberOf("runs", flags.runs ?? "5"),
  limit: numberOf("limit", flags.limit ?? "30", (seconds) => seconds > 0),
};
const ids = choicesOf(
  "questions",
  flags.questions ?? "all",
  QUESTIONS.map(({ id }) => id),
);
const questions = QUESTIONS.filter(({ id }) => ids.includes(id));
const peerThreads = threadsOf("peer-threads", flags["peer-threads"] ?? "all");
const sheafThreads = new Set((flags.threads ?? "1,all").split(",").map((text) => threadsOf("threads", text)));
const engines = choicesOf("engines", flags.engines ?? "all", ENGINES).flatMap((name) => {
  const counts = { sheaf: [...sheafThreads], arquero: [1] }[name] ?? [peerThreads];
  // Which of Polars' two executors is faster depends on the question, so both run and the faster counts.
  const modes = name === "polars" ? ["in-memory", "streaming"] : [undefined];
  return counts.flatMap((threads) =>
    modes.map((mode) => ({
      name,
      threads,
      mode,
      label: [name, mode, `×${threads}`].filter(Boolean).join(" "),
    })),
  );
});
const overrides = {
  ...(flags.strings && { strings: choicesOf("strings", flags.strings, ["dictionary", "plain"])[0] }),
  ...(flags.k && { k: numberOf("k", flags.k) }),
  ...(flags.nulls && { nulls: numberOf("nulls", flags.nulls, (share) => share >= 0 && share <= 1) }),
  ...(flags.sorted && { sorted: true }),
};
const shapes = choicesOf("variants", flags.variants ?? "standard", Object.keys(VARIANTS)).map((name) => ({
  ...STANDARD,
  ...VARIANTS[name],
  ...overrides,
}));

/** Marks each answer that is not DuckDB's as a failure. */
function checkAnswers(results, expected) {
  for (const { id, tolerance } of questions.filter(({ id }) => results[id]?.checksums)) {
    const [right] = expected[id].checksums ?? [];
    const wrong =
      right && results[id].checksums.map((sum) => difference(sum, right, tolerance)).find(Boolean);
    if (!right) results[id].failure = `unchecked, since DuckDB failed: ${expected[id].failure}`;
    else if (wrong) results[id].failure = `differs from DuckDB: ${wrong}`;
  }
}

async function runAll(shape) {
  const data = { ...shape, rows, seed };
  const variant = Object.keys(VARIANTS).find((name) =>
    isDeepStrictEqual({ ...STANDARD, ...VARIANTS[name] }, shape),
  );
  const runs = [];
  for (const engine of engines) {
    console.error(`Measuring ${engine.label}...`);
    runs.push({ ...engine, variant, results: await measure(engine, data, questions, options) });
  }
  const expected =
    runs.find((run) => run.name === "duckdb")?.results ??
    (await measure({ name: "duckdb", threads: CORES }, data, questions, { ...options, runs: 0 }));
  for (const run of runs) checkAnswers(run.results, expected);
  printRuns(data, runs, questions);
  return runs;
}

console.log(`${cpus()[0].model}, ${CORES} cores, Node ${process.version}. ×n is a number of threads.`);
const runs = [];
for (const shape of shapes) runs.push(...(await runAll(shape)));
printTargets(runs, rows, CORES);

const sheafResults = runs.filter((run) => run.name === "sheaf").flatMap((run) => Object.values(run.results));
if (sheafResults.some((result) => result.failure)) process.exitCode = 1;
