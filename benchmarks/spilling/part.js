// The part that measures what a memory limit saves in memory and costs in time.
import { availableParallelism } from "node:os";
import { checkAnswers, measureStream, median } from "../measure.js";
import { formatRatio, formatTime, printFailures, printTable } from "../report.js";
import { ratioOf } from "../targets.js";
import { tpchDataset } from "../tpch/dataset.js";

/** Several fresh processes' results as one: the median time, the highest peak and every checksum. */
const combine = (tries) =>
  tries.find(({ failure }) => failure) ?? {
    warm: median(tries.map(({ wall }) => wall)),
    peak: Math.max(...tries.map(({ peak }) => peak)),
    checksums: tries.map(({ checksum }) => checksum),
  };

function printSpilling([limited, unlimited], questions) {
  const cells = ({ warm, peak }) => (warm ? [formatTime(warm), (peak / 1e6).toFixed(0)] : ["failed", "-"]);
  console.log(
    `\n## Spilling, at scale ${limited.data.scale} with a limit of ${limited.memoryLimit / 1e6} MB`,
  );
  printTable(
    ["Line items", "limited, ms", "peak MB", "unlimited, ms", "peak MB", "Ratio of times"],
    questions.map(({ id, title }) => [
      `${id}: ${title}`,
      ...cells(limited.results[id]),
      ...cells(unlimited.results[id]),
      formatRatio(ratioOf(limited, [unlimited], id)),
    ]),
  );
  printFailures([limited, unlimited]);
}

/** Streams each question's answer with and without a limit, in turns. Returns those two runs. */
export async function measureSpilling(source, questions, { runs: rounds, limit, memoryLimit }) {
  const data = await tpchDataset(source, { names: ["lineitem", "orders"], scanned: true });
  const engine = (name, label) => ({
    name,
    label,
    threads: availableParallelism(),
    suite: "spilling",
    data,
    results: {},
  });
  const runs = [
    { ...engine("sheaf", "limited"), memoryLimit: memoryLimit ?? (data.scale < 10 ? 64e6 : 256e6) },
    engine("sheaf", "unlimited"),
  ];
  const duckdb = engine("duckdb", "duckdb");
  // The checksum of every row takes longer than the query.
  const seconds = 4 * limit * Math.max(1, data.scale);
  for (const question of questions) {
    console.error(`Measuring ${question.id}...`);
    const tries = runs.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const [i, run] of runs.entries())
        if (!tries[i].at(-1)?.failure) tries[i].push(await measureStream(run, question, seconds));
    }
    runs.forEach((run, i) => (run.results[question.id] = combine(tries[i])));
    duckdb.results[question.id] = combine([await measureStream(duckdb, question, seconds)]);
  }
  checkAnswers(runs, duckdb, questions);
  printSpilling(runs, questions);
  return runs;
}
