// Measures Sheaf beside other engines, one process at a time, and checks every answer against DuckDB's.
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { ratioChart } from "./chart.js";
import { difference } from "./checksum.js";
import { STANDARD, VARIANTS } from "./data.js";
import { measure, measurePeaks } from "./measure.js";
import { H2O, QUESTIONS } from "./questions.js";
import { printPeaks, printRuns, printTargets, ratiosOf } from "./report.js";

const CORES = availableParallelism();

/** Which of Polars' two executors is faster depends on the question, so both run and the faster counts. */
const ENGINES = {
  sheaf: [{ name: "sheaf", threads: CORES }],
  duckdb: [{ name: "duckdb", threads: CORES }],
  polars: ["in-memory", "streaming"].map((mode) => ({ name: "polars", threads: CORES, mode })),
  "sheaf-1": [{ name: "sheaf", threads: 1 }],
  "sheaf-fromArrow": [{ name: "sheaf", threads: CORES, mode: "fromArrow" }],
  "duckdb-wasm": [{ name: "duckdb-wasm", threads: 1, spelling: "duckdb", only: H2O }],
  arquero: [{ name: "arquero", threads: 1, only: ["q1", "q2", "q3", "q4", "q5"] }],
  "one-pass": [{ name: "one-pass", threads: 1, spelling: "duckdb" }],
};
const NATIVE = ["sheaf", "duckdb", "polars"];
const PARTS = [...Object.keys(VARIANTS), "large", "memory", "files", "overhead"];

const HELP = `Usage: npm run bench -- [flags]

  --parts a,b       of ${PARTS.join(", ")}; all by default
  --engines a,b     of ${Object.keys(ENGINES).join(", ")}
                    by default all on the standard data, and the first three on the rest
  --questions a,b   of ${QUESTIONS.map(({ id }) => id).join(", ")}
  --rows 1e7        rows in the table; the part "large" has ten times as many
  --runs 3          warm runs after the first
  --limit 30        seconds that an engine may spend on a question
  --seed 1          seed of the data
  --chart file.svg  draws the ratios on the standard data`;

function refuse(message) {
  console.error(`${message}\n\n${HELP}`);
  process.exit(2);
}

function readFlags() {
  const valued = "parts engines questions rows runs limit seed chart".split(" ");
  const options = Object.fromEntries(valued.map((name) => [name, { type: "string" }]));
  try {
    return parseArgs({ options: { ...options, help: { type: "boolean" } } }).values;
  } catch (error) {
    return refuse(error.message);
  }
}

const flags = readFlags();
if (flags.help) {
  console.log(HELP);
  process.exit(0);
}

function numberOf(flag, usual) {
  const value = Number(flags[flag] ?? usual);
  return Number.isInteger(value) && value > 0 ? value : refuse(`--${flag} cannot be '${flags[flag]}'.`);
}

function choicesOf(flag, known) {
  const chosen = flags[flag]?.split(",");
  const unknown = chosen?.find((name) => !known.includes(name));
  return unknown === undefined ? chosen : refuse(`--${flag} has no '${unknown}'.`);
}

const [rows, seed] = [numberOf("rows", 1e7), numberOf("seed", 1)];
const options = { runs: numberOf("runs", 3), limit: numberOf("limit", 30) };
const parts = choicesOf("parts", PARTS) ?? PARTS;
const chosenEngines = choicesOf("engines", Object.keys(ENGINES));
const chosenIds = choicesOf(
  "questions",
  QUESTIONS.map(({ id }) => id),
);

function questionsOf(part) {
  const belongs = ({ id, awkward }) =>
    part === "awkward" ? awkward : part === "standard" ? !awkward : H2O.includes(id);
  return QUESTIONS.filter((question) => belongs(question) && (chosenIds?.includes(question.id) ?? true));
}

/** Marks each answer that is not DuckDB's as a failure. */
function checkAnswers(results, expected, questions) {
  for (const { id, tolerance } of questions.filter(({ id }) => results[id]?.checksums?.length > 0)) {
    const [right] = expected[id].checksums ?? [];
    const wrong =
      right && results[id].checksums.map((sum) => difference(sum, right, tolerance)).find(Boolean);
    if (!right) results[id].failure = `unchecked, since DuckDB failed: ${expected[id].failure}`;
    else if (wrong) results[id].failure = `differs from DuckDB: ${wrong}`;
  }
}

async function runPart(part) {
  const isLarge = part === "large";
  const data = { ...STANDARD, ...VARIANTS[part], rows: isLarge ? 10 * rows : rows, seed };
  const usual = part === "standard" ? Object.keys(ENGINES) : isLarge ? ["sheaf-fromArrow"] : NATIVE;
  const engines = [...new Set([...(chosenEngines ?? usual), "duckdb"])].flatMap((name) => ENGINES[name]);
  const questions = questionsOf(part);
  const limits = isLarge ? { ...options, limit: 4 * options.limit } : options;
  const runs = [];
  for (const engine of engines) {
    const label = [engine.name, engine.mode, `×${engine.threads}`].filter(Boolean).join(" ");
    console.error(`Measuring ${label}...`);
    runs.push({ ...engine, label, part, results: await measure(engine, data, questions, limits) });
  }
  const expected = runs.find((run) => run.name === "duckdb").results;
  for (const run of runs) checkAnswers(run.results, expected, questions);
  printRuns(data, runs, questions);
  if (part === "standard" && flags.chart)
    writeFileSync(
      flags.chart,
      ratioChart("Sheaf's time over the faster of DuckDB and Polars", ratiosOf(runs, questions)),
    );
  return runs;
}

console.log(`${cpus()[0].model}, ${CORES} cores, Node ${process.version}. ×n is a number of threads.`);
const measured = { rows, cores: CORES, runs: [] };
for (const part of parts) {
  if (part === "memory") {
    const engines = ["sheaf", "sheaf-fromArrow", "duckdb"].flatMap((name) => ENGINES[name]);
    measured.peaks = await measurePeaks(engines, { ...STANDARD, rows, seed }, questionsOf(part));
    printPeaks(measured.peaks);
  } else if (part === "files") {
    measured.files = await (await import("./files.js")).measureFiles(rows, options.runs);
  } else if (part === "overhead") {
    const { measureSmallQuery, measureStart } = await import("./overhead.js");
    Object.assign(measured, { start: measureStart(), small: measureSmallQuery() });
  } else measured.runs.push(...(await runPart(part)));
}
printTargets(measured);

const sheafResults = measured.runs
  .filter((run) => run.name === "sheaf")
  .flatMap((run) => Object.values(run.results));
if (sheafResults.some((result) => result.failure)) process.exitCode = 1;
