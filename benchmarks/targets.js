// The targets. Each judges what was measured, and gives nothing if its part was not run.
import { H2O } from "./questions.js";
import { QUESTIONS as SPILLING } from "./spilling/questions.js";
import { QUESTIONS as THREADS } from "./threads/questions.js";
import { QUESTIONS as TPCH } from "./tpch/questions.js";

const idsOf = (questions) => questions.map(({ id }) => id);

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Sheaf's warm time over the fastest peer's. Sheaf's counts only if its answer is right, and a peer's in any case. */
export function ratioOf({ results }, peers, id) {
  const times = peers.flatMap((peer) => peer.results[id]?.warm ?? []);
  return !results[id] || results[id].failure || times.length === 0
    ? undefined
    : results[id].warm / Math.min(...times);
}

/** A question's `warm` or `cpu` time on some threads over that on one, if both answers are right. */
export function threadRatio(runs, id, clock, threads) {
  const [many, one] = [threads, 1].map((count) => runs.find((run) => run.threads === count).results[id]);
  return many.failure || one.failure ? undefined : many[clock] / one[clock];
}

/** `mean` bounds the geometric mean of some questions' ratios, and `worst` each one. */
function speed(
  title,
  questions,
  { mean, worst, part = "standard", peers = ["duckdb", "polars"], threads, scale },
) {
  const spell = (ofMean, ofWorst) =>
    [mean && ofMean.toFixed(2), worst && `worst ${ofWorst.toFixed(2)}`].filter(Boolean).join(", ");
  function judge({ runs: all, cores }) {
    const runs = all.filter((run) => run.part === part && run.data.scale === scale);
    const sheaf = runs.find((run) => run.name === "sheaf" && run.threads === (threads ?? cores));
    if (!sheaf || !peers.every((name) => runs.some((run) => run.name === name))) return undefined;
    const failed = questions.filter((id) => sheaf.results[id]?.failure);
    if (failed.length > 0) return [`${failed.join(", ")} failed`, false];
    const ratios = questions
      .map((id) =>
        ratioOf(
          sheaf,
          runs.filter((run) => peers.includes(run.name)),
          id,
        ),
      )
      .filter(Boolean);
    if (ratios.length === 0) return undefined;
    const [ofMean, ofWorst] = [geometricMean(ratios), Math.max(...ratios)];
    const caveat =
      ratios.length < questions.length ? ` on ${ratios.length} of ${questions.length} questions` : "";
    return [spell(ofMean, ofWorst) + caveat, ofMean <= (mean ?? Infinity) && ofWorst <= (worst ?? Infinity)];
  }
  return { title, bound: spell(mean, worst), judge };
}

/** A target for one figure. */
function figure(title, most, unit, figureOf) {
  const spell = (value) => (unit ? `${value.toFixed(0)} ${unit}` : value.toFixed(2));
  const judge = (measured) =>
    figureOf(measured) === undefined ? undefined : [spell(figureOf(measured)), figureOf(measured) <= most];
  return { title, bound: spell(most), judge };
}

/** Bounds a figure for every question of a part. It is judged only on runs that have the target's `setting`. */
function everyQuestion(title, questions, { part, setting = () => true, most, unit }, figureOf) {
  const spell = (value) => (unit ? `${value.toFixed(0)} ${unit}` : value.toFixed(2));
  function judge({ runs: all }) {
    const runs = all.filter((run) => run.part === part);
    if (!runs.some(setting)) return undefined;
    const asked = idsOf(questions).filter((id) => runs[0].results[id]);
    const failed = asked.filter((id) => runs.some(({ results }) => results[id].failure));
    if (failed.length > 0) return [`${failed.join(", ")} failed`, false];
    const worst = Math.max(...asked.map((id) => figureOf(runs, id)));
    const caveat =
      asked.length < questions.length ? ` on ${asked.length} of ${questions.length} questions` : "";
    return [`worst ${spell(worst)}${caveat}`, worst <= most];
  }
  return { title, bound: `worst ${spell(most)}`, judge };
}

const limitedAt = (scale, bytes) => (run) => run.data.scale === scale && run.memoryLimit === bytes;

const worstReading =
  (format) =>
  ({ files }) =>
    files &&
    Math.max(
      ...Object.entries(files)
        .filter(([task]) => task.startsWith(format))
        .map(([, times]) => times.sheaf / Math.min(times.duckdb, times.polars)),
    );

export const TARGETS = [
  speed("H2O, dictionary strings", H2O, { mean: 0.5, worst: 1 }),
  speed("H2O, plain strings", H2O, { part: "plain", mean: 0.8 }),
  speed("H2O, K = 2", H2O, { part: "k2", mean: 0.7 }),
  speed("H2O, 5% NULLs", H2O, { part: "nulls", mean: 0.7 }),
  speed("H2O, sorted", H2O, { part: "sorted", mean: 0.7 }),
  speed("Filtered sum, descending percentile", ["percentile"], { mean: 0.5 }),
  speed("Decimal sum", ["decimal"], { mean: 1 }),
  speed("Distinct count", ["distinct"], { mean: 1 }),
  speed("Approximate percentile", ["approximate"], { mean: 1 }),
  speed("Rollup", ["rollup"], { mean: 1 }),
  speed(
    "Rank, moving sum, moving medians, sort, join",
    ["rank", "moving-sum", "median-10", "median-10000", "sort", "join"],
    { mean: 1 },
  ),
  figure("Reading CSV", 1, "", worstReading("CSV")),
  figure("Reading Parquet", 3, "", worstReading("Parquet")),
  figure(
    "Peak memory above DuckDB's, worst H2O question",
    64,
    "MB",
    ({ peaks }) => peaks && Math.max(...peaks.map(([, ours, , theirs]) => ours - theirs)),
  ),
  figure("A small query, against Arquero", 1, "", ({ small }) => small && small.sheaf / small.arquero),
  figure(
    "Import to first result, above apache-arrow",
    60,
    "ms",
    ({ start }) => start && start.sheaf - start.arrow,
  ),
  speed("H2O, ten times the rows, against DuckDB", H2O, { part: "large", peers: ["duckdb"], mean: 0.7 }),
  speed("q1-q5 and q7, one thread, against DuckDB", ["q1", "q2", "q3", "q4", "q5", "q7"], {
    threads: 1,
    peers: ["duckdb"],
    mean: 1,
  }),
  speed("TPC-H at scale 1, in memory, against DuckDB", idsOf(TPCH), {
    part: "tpch",
    scale: 1,
    peers: ["duckdb"],
    mean: 1,
    worst: 2.5,
  }),
  speed("TPC-H at scale 1, from Parquet, against DuckDB", idsOf(TPCH), {
    part: "tpch-parquet",
    scale: 1,
    peers: ["duckdb"],
    mean: 1.3,
    worst: 3,
  }),
  everyQuestion("CPU time, 16 threads over one", THREADS, { part: "threads", most: 1.5 }, (runs, id) =>
    threadRatio(runs, id, "cpu", 16),
  ),
  everyQuestion("Wall time, two threads over one", THREADS, { part: "threads", most: 0.65 }, (runs, id) =>
    threadRatio(runs, id, "warm", 2),
  ),
  everyQuestion(
    "Peak memory at scale 1, limited to 64 MB",
    SPILLING,
    { part: "spilling", setting: limitedAt(1, 64e6), most: 400, unit: "MB" },
    ([limited], id) => limited.results[id].peak / 1e6,
  ),
  everyQuestion(
    "Time at scale 10, limited to 256 MB over unlimited",
    SPILLING,
    { part: "spilling", setting: limitedAt(10, 256e6), most: 3 },
    ([limited, unlimited], id) => ratioOf(limited, [unlimited], id),
  ),
];
