// The part that measures what more threads gain in time and cost in work.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { checkAnswers, measureInTurns } from "../measure.js";
import { formatCount, formatRatio, formatTime, printFailures, printTable } from "../report.js";
import { threadRatio } from "../targets.js";
import { temporaryFolder } from "../temporary-folder.js";
import { writeEvents } from "./data.js";

/** Times the questions on 1, 2 and 16 threads. Returns a run for each. */
export async function measureThreads({ rows, seed }, questions, limits) {
  const folder = temporaryFolder();
  await writeEvents(folder, rows, seed);
  const tables = [
    { name: "events", path: join(folder, "events.parquet") },
    { name: "accounts", path: join(folder, "accounts.parquet") },
    { name: "event_file", path: join(folder, "events.parquet"), scanned: true },
  ];
  const engine = (name, threads) => ({ name, threads, suite: "threads", data: { tables } });
  const runs = await measureInTurns(
    [1, 2, 16].map((threads) => engine("sheaf", threads)),
    questions,
    limits,
  );
  const [duckdb] = await measureInTurns([engine("duckdb", availableParallelism())], questions, {
    ...limits,
    runs: 0,
  });
  checkAnswers(runs, duckdb, questions);

  console.log(`\n## Threads, on ${formatCount(rows)} rows`);
  const cell = ({ warm, cpu }) => (warm ? `${formatTime(warm)} (${formatTime(cpu)})` : "failed");
  printTable(
    ["ms: wall (CPU)", ...runs.map(({ label }) => label), "wall, 2 over 1", "CPU, 16 over 1"],
    questions.map(({ id, title }) => [
      `${id}: ${title}`,
      ...runs.map(({ results }) => cell(results[id])),
      formatRatio(threadRatio(runs, id, "warm", 2)),
      formatRatio(threadRatio(runs, id, "cpu", 16)),
    ]),
  );
  printFailures(runs);
  return runs;
}
