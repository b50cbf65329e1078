// Prints results as Markdown tables. A `run` is one engine's results on one kind of data.
import { TARGETS } from "./targets.js";

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const formatTime = (ms) => ms.toFixed(ms < 100 ? 1 : 0);
const formatRatio = (ratio) => ratio?.toFixed(2) ?? "-";
const formatCount = (count) => count.toLocaleString("en-US");

function printTable(header, rows) {
  const widths = header.map((_, i) => Math.max(3, ...[header, ...rows].map((row) => row[i].length)));
  const rule = widths.map((width, i) => "-".repeat(width - 1) + (i === 0 ? "-" : ":"));
  const pad = (cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  console.log(`\n${[header, rule, ...rows].map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n")}`);
}

/** Sheaf's warm time over the fastest peer's. A wrong answer has no time. */
function ratioOf(sheaf, peers, id) {
  const timeOf = ({ results }) => (results[id]?.failure ? undefined : results[id]?.warm);
  const times = peers.map(timeOf).filter((time) => time !== undefined);
  return timeOf(sheaf) === undefined || times.length === 0 ? undefined : timeOf(sheaf) / Math.min(...times);
}

function printTimes(runs, questions) {
  const cell = (result) =>
    !result ? "-" : result.failure ? "failed" : `${formatTime(result.warm)} (${formatTime(result.first)})`;
  printTable(
    ["ms: warm median (first run)", ...runs.map((run) => run.label)],
    questions.map(({ id, title }) => [`${id}: ${title}`, ...runs.map((run) => cell(run.results[id]))]),
  );
  for (const { label, results } of runs) {
    for (const [id, { failure }] of Object.entries(results))
      if (failure) console.log(`- ${label}, ${id}: ${failure}`);
  }
}

function printRatios(runs, questions) {
  const peers = [...new Set(runs.map((run) => run.name))].filter((name) => name !== "sheaf");
  const runsOf = (name) => runs.filter((run) => run.name === name);
  const pairs = runsOf("sheaf").flatMap((sheaf) => peers.map((peer) => ({ sheaf, peer })));
  if (pairs.length === 0) return;
  const columns = pairs.map(({ sheaf, peer }) => questions.map(({ id }) => ratioOf(sheaf, runsOf(peer), id)));
  const means = columns.map((ratios) => (ratios.includes(undefined) ? undefined : geometricMean(ratios)));
  printTable(
    ["Ratio of warm times", ...pairs.map(({ sheaf, peer }) => `${sheaf.label} / ${peer}`)],
    [
      ...questions.map(({ id }, row) => [id, ...columns.map((ratios) => formatRatio(ratios[row]))]),
      ["geometric mean", ...means.map(formatRatio)],
    ],
  );
}

/** Prints the times and ratios of the runs on one kind of data. */
export function printRuns({ rows, strings, k, nulls, sorted }, runs, questions) {
  const traits = [`${strings} strings`, `K = ${k}`, nulls > 0 && `${nulls * 100}% NULLs`, sorted && "sorted"];
  console.log(`\n## ${formatCount(rows)} rows, ${traits.filter(Boolean).join(", ")}`);
  printTimes(runs, questions);
  printRatios(runs, questions);
}

/** What was measured for a target, and the verdict. */
function judge(target, allRuns, rows, cores) {
  const runs = allRuns.filter((run) => run.variant === target.variant);
  const threads = target.threads === "all" ? cores : Number(target.threads);
  const sheaf = runs.find((run) => run.name === "sheaf" && run.threads === threads);
  const peers = runs.filter((run) => target.peers.includes(run.name));
  if (!sheaf || !target.peers.every((name) => peers.some((run) => run.name === name)))
    return ["-", "not run"];
  const failed = target.questions.filter((id) => sheaf.results[id]?.failure);
  if (failed.length > 0) return ["-", `missed: ${failed.join(", ")} failed`];
  const ratios = target.questions
    .map((id) => ratioOf(sheaf, peers, id))
    .filter((ratio) => ratio !== undefined);
  if (ratios.length === 0) return ["-", "not run"];

  const [mean, worst] = [geometricMean(ratios), Math.max(...ratios)];
  const isMet = mean <= (target.mean ?? Infinity) && worst <= (target.worst ?? Infinity);
  const caveats = [
    ratios.length < target.questions.length && ` on ${ratios.length} of ${target.questions.length} questions`,
    rows !== target.rows && ` at ${formatCount(rows)} rows, not ${formatCount(target.rows)}`,
  ];
  return [
    formatBounds(target, { mean, worst }),
    (isMet ? "met" : "missed") + caveats.filter(Boolean).join(""),
  ];
}

function formatBounds(target, { mean, worst }) {
  return [target.mean && formatRatio(mean), target.worst && `worst ${formatRatio(worst)}`]
    .filter(Boolean)
    .join(", ");
}

/** Prints each target as met or missed. */
export function printTargets(runs, rows, cores) {
  console.log("\n## Targets");
  printTable(
    ["Target", "At most", "Measured", "Verdict"],
    TARGETS.map((target) => [
      target.title,
      formatBounds(target, target),
      ...judge(target, runs, rows, cores),
    ]),
  );
}
