// The parts that put TPC-H's questions.
import { availableParallelism } from "node:os";
import { checkAnswers, measureInTurns } from "../measure.js";
import { formatRatio, printTable, printTimes } from "../report.js";
import { geometricMean, ratioOf } from "../targets.js";
import { tpchDataset } from "./dataset.js";

const NOTICE = "Derived from TPC-H. These are not official TPC results.";

/** Prints a column of ratios under each heading. A mean that left out a failure would flatter, so it has none. */
function printRatios(title, columns, questions) {
  const summary = (summarize) =>
    Object.values(columns).map((ratios) =>
      ratios.includes(undefined) ? "-" : formatRatio(summarize(ratios)),
    );
  printTable(
    [title, ...Object.keys(columns)],
    [
      ...questions.map(({ id }, row) => [
        id,
        ...Object.values(columns).map((ratios) => formatRatio(ratios[row])),
      ]),
      ["geometric mean", ...summary(geometricMean)],
      ["worst", ...summary((ratios) => Math.max(...ratios))],
    ],
  );
}

/** Times the questions on tables in memory, or `scanned` from Parquet. Returns each engine's run. */
export async function measureTpch(engines, source, asked, { scanned, ...limits }) {
  const data = await tpchDataset(source, { scanned });
  const questions = asked.map((question) => ({ ...question, scans: scanned }));
  const runs = await measureInTurns(
    engines.map((engine) => ({ ...engine, suite: "tpch", data })),
    questions,
    limits,
  );
  checkAnswers(
    runs,
    runs.find(({ name }) => name === "duckdb"),
    questions,
  );

  console.log(
    `\n## TPC-H's questions at scale ${data.scale}, ${scanned ? "from Parquet" : "in memory"}\n\n${NOTICE}`,
  );
  printTimes(runs, questions);
  const sheaf = runs.find(({ name }) => name === "sheaf");
  const over = (peer) =>
    questions.map(({ id }) =>
      ratioOf(
        sheaf,
        runs.filter(({ name }) => name === peer),
        id,
      ),
    );
  if (sheaf) printRatios("Sheaf's time over", { duckdb: over("duckdb"), polars: over("polars") }, questions);
  return runs;
}

/** Times the questions at a scale and at a tenth of it. Returns each engine's run at each. */
export async function measureGrowth({ scale, seed }, questions, limits) {
  const sizes = [await tpchDataset({ scale: scale / 10, seed }), await tpchDataset({ scale, seed })];
  const runs = {};
  // An engine's two sizes take turns. Both engines at once might not fit in memory.
  for (const name of ["sheaf", "duckdb"]) {
    const engine = { name, threads: availableParallelism(), suite: "tpch" };
    const engines = sizes.map((data) => ({ ...engine, data, label: `${name}, scale ${data.scale}` }));
    runs[name] = await measureInTurns(engines, questions, limits);
  }
  runs.sheaf.forEach((run, size) => checkAnswers([run], runs.duckdb[size], questions));

  console.log(`\n## TPC-H's questions at ten times the data\n\n${NOTICE}`);
  printTimes(Object.values(runs).flat(), questions);
  const growth = ([small, large]) =>
    questions.map(({ id }) => (small.results[id].failure ? undefined : ratioOf(large, [small], id)));
  printRatios(
    `Scale ${scale} over ${scale / 10}`,
    { sheaf: growth(runs.sheaf), duckdb: growth(runs.duckdb) },
    questions,
  );
  return Object.values(runs).flat();
}
