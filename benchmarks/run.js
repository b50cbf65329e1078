// Measures Sheaf beside other engines, each in its own process, and checks every answer against DuckDB's.
import { existsSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ratioChart } from "./chart.js";
import { STANDARD, VARIANTS } from "./data.js";
import { checkAnswers, measureInTurns, measurePeaks } from "./measure.js";
import { H2O, QUESTIONS } from "./questions.js";
import { printPeaks, printRuns, printTargets, ratiosOf } from "./report.js";
import { measureSpilling } from "./spilling/part.js";
import { QUESTIONS as SPILLING } from "./spilling/questions.js";
import { measureThreads } from "./threads/part.js";
import { QUESTIONS as THREADS } from "./threads/questions.js";
import { measureGrowth, measureTpch } from "./tpch/parts.js";
import { QUESTIONS as TPCH } from "./tpch/questions.js";

const CORES = availableParallelism();

/**
 * Which of Polars' two executors is faster depends on the question, so both run and the faster counts.
 * Not every engine's copy of the data fits in memory at once, so some run `alone` and take no turns.
 */
const ENGINES = {
  sheaf: [{ name: "sheaf", threads: CORES }],
  duckdb: [{ name: "duckdb", threads: CORES }],
  polars: ["in-memory", "streaming"].map((mode) => ({ name: "polars", threads: CORES, mode })),
  "sheaf-1": [{ name: "sheaf", threads: 1 }],
  "sheaf-fromArrow": [{ name: "sheaf", threads: CORES, mode: "fromArrow", alone: true }],
  "duckdb-wasm": [{ name: "duckdb-wasm", threads: 1, spelling: "duckdb", only: H2O, alone: true }],
  arquero: [{ name: "arquero", threads: 1, only: ["q1", "q2", "q3", "q4", "q5"], alone: true }],
  "one-pass": [{ name: "one-pass", threads: 1, spelling: "duckdb", alone: true }],
};
const NATIVE = ["sheaf", "duckdb", "polars"];
const SUITES = {
  tpch: TPCH,
  "tpch-parquet": TPCH,
  "tpch-growth": TPCH,
  threads: THREADS,
  spilling: SPILLING,
};
const PARTS = [...Object.keys(VARIANTS), "large", "memory", "files", "overhead", ...Object.keys(SUITES)];
const IDS = [...new Set([TPCH, QUESTIONS, THREADS, SPILLING].flat().map(({ id }) => id))];

const HELP = `Usage: npm run bench -- [flags]

  --parts a,b       of ${PARTS.join(", ")}; all by default
  --engines a,b     of ${Object.keys(ENGINES).join(", ")}
                    by default all on the standard data, and the first three on the rest
  --questions a,b   of ${IDS.join(", ")}
  --rows 1e7        rows in the table; the part "large" has ten times as many
  --scale 1         size of TPC-H's tables; "tpch-growth" compares it with a tenth of it
  --data folder     has lineitem.parquet and the rest, for "tpch", "tpch-parquet" and "spilling"
  --memory-limit n  bytes for "spilling": 64e6, or 256e6 from scale 10
  --runs 3          warm runs after the first; for "spilling", fresh processes
  --limit 30        seconds that an engine may spend on a question; "large" and "spilling" get more
  --seed 1          seed of the data
  --chart file.svg  draws the ratios on the standard data`;

function refuse(message) {
  console.error(`${message}\n\n${HELP}`);
  process.exit(2);
}

function readFlags() {
  const valued = "parts engines questions rows scale data memory-limit runs limit seed chart".split(" ");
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
const scale = Number(flags.scale ?? 1);
if (!(scale > 0 && scale < Infinity)) refuse(`--scale cannot be '${flags.scale}'.`);
if (flags.data && flags.scale) refuse("The files of --data set the scale, so --scale cannot.");
if (flags.data && !existsSync(join(flags.data, "orders.parquet")))
  refuse(`'${flags.data}' has no orders.parquet.`);
const memoryLimit = flags["memory-limit"] && numberOf("memory-limit");
const options = { runs: numberOf("runs", 3), limit: numberOf("limit", 30) };
const parts = choicesOf("parts", PARTS) ?? PARTS;
const chosenEngines = choicesOf("engines", Object.keys(ENGINES));
const chosenIds = choicesOf("questions", IDS);
const isChosen = ({ id }) => chosenIds?.includes(id) ?? true;
const enginesOf = (usual) =>
  [...new Set([...(chosenEngines ?? usual), "duckdb"])].flatMap((name) => ENGINES[name]);

function questionsOf(part) {
  const belongs = ({ id, awkward }) =>
    part === "awkward" ? awkward : part === "standard" ? !awkward : H2O.includes(id);
  return QUESTIONS.filter((question) => belongs(question) && isChosen(question));
}

async function runH2oPart(part) {
  const isLarge = part === "large";
  const data = { ...STANDARD, ...VARIANTS[part], rows: isLarge ? 10 * rows : rows, seed };
  const usual = part === "standard" ? Object.keys(ENGINES) : isLarge ? ["sheaf-fromArrow"] : NATIVE;
  const questions = questionsOf(part);
  const limits = isLarge ? { ...options, limit: 4 * options.limit } : options;
  const engines = enginesOf(usual).map((engine) => {
    const only = questions
      .filter(
        (question) =>
          question[engine.spelling ?? engine.name] && (engine.only?.includes(question.id) ?? true),
      )
      .map(({ id }) => id);
    return { ...engine, data, only, extras: only.includes("decimal") || only.includes("join") };
  });
  const takesTurns = (engine) => !engine.alone && !isLarge;
  const groups = [
    engines.filter(takesTurns),
    ...engines.filter((engine) => !takesTurns(engine)).map((engine) => [engine]),
  ];
  const runs = [];
  for (const group of groups.filter(({ length }) => length > 0))
    runs.push(...(await measureInTurns(group, questions, limits)));
  checkAnswers(
    runs,
    runs.find((run) => run.name === "duckdb"),
    questions,
  );
  printRuns(data, runs, questions);
  if (part === "standard" && flags.chart)
    writeFileSync(
      flags.chart,
      ratioChart("Sheaf's time over the faster of DuckDB and Polars", ratiosOf(runs, questions)),
    );
  return runs;
}

async function runSuitePart(part) {
  const questions = SUITES[part].filter(isChosen);
  const source = { folder: flags.data, scale, seed };
  if (questions.length === 0) return [];
  if (part === "threads") return measureThreads({ rows, seed }, questions, options);
  if (part === "spilling") return measureSpilling(source, questions, { ...options, memoryLimit });
  if (part === "tpch-growth") return measureGrowth(source, questions, options);
  const engines = enginesOf(NATIVE).filter(({ alone }) => !alone);
  return measureTpch(engines, source, questions, { ...options, scanned: part === "tpch-parquet" });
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
  } else {
    const runs = await (part in SUITES ? runSuitePart(part) : runH2oPart(part));
    measured.runs.push(...runs.map((run) => ({ ...run, part })));
  }
}
printTargets(measured);

const sheafResults = measured.runs
  .filter((run) => run.name === "sheaf")
  .flatMap((run) => Object.values(run.results));
if (sheafResults.some((result) => result.failure)) process.exitCode = 1;
