// Prints results as Markdown tables. A `run` is one engine's results on one kind of data.
import { geometricMean, ratioOf, TARGETS } from "./targets.js";

export const formatTime = (ms) => ms.toFixed(ms < 100 ? 1 : 0);
export const formatRatio = (ratio) => ratio?.toFixed(2) ?? "-";
export const formatCount = (count) => count.toLocaleString("en-US");

/** Prints rows of text under a header. */
export function printTable(header, rows) {
  const widths = header.map((_, i) => Math.max(3, ...[header, ...rows].map((row) => row[i].length)));
  const rule = widths.map((width, i) => "-".repeat(width - 1) + (i === 0 ? "-" : ":"));
  const pad = (cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  console.log(`\n${[header, rule, ...rows].map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n")}`);
}

/** Prints each question's times, and then the failures. */
export function printTimes(runs, questions) {
  const cell = (result) =>
    !result ? "-" : !result.warm ? "failed" : `${formatTime(result.warm)} (${formatTime(result.first)})`;
  printTable(
    ["ms: warm median (first run)", ...runs.map((run) => run.label)],
    questions.map(({ id, title }) => [`${id}: ${title}`, ...runs.map((run) => cell(run.results[id]))]),
  );
  printFailures(runs);
}

/** Prints why each failed question failed. */
export function printFailures(runs) {
  for (const { label, results } of runs) {
    for (const [id, { failure }] of Object.entries(results))
      if (failure) console.log(`- ${label}, ${id}: ${failure}`);
  }
}

const nativeOf = (runs) => runs.filter(({ name }) => name === "duckdb" || name === "polars");

/** Each question's label, with the first of Sheaf's runs over the fastest native peer. */
export function ratiosOf(runs, questions) {
  const sheaf = runs.find((run) => run.name === "sheaf");
  return questions
    .map(({ id, title }) => [`${id}: ${title}`, ratioOf(sheaf, nativeOf(runs), id)])
    .filter(([, ratio]) => ratio);
}

function printRatios(runs, questions) {
  const sheafs = runs.filter((run) => run.name === "sheaf");
  const columns = sheafs.map((sheaf) => questions.map(({ id }) => ratioOf(sheaf, nativeOf(runs), id)));
  const means = columns.map((ratios) => (ratios.includes(undefined) ? undefined : geometricMean(ratios)));
  printTable(
    ["Over the fastest native peer", ...sheafs.map(({ label }) => label)],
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

/** Prints how far each question raised the memory of a process that already held its input. */
export function printPeaks(peaks) {
  console.log("\n## Peak memory above the input, in a first run");
  printTable(
    ["MB", "sheaf", "sheaf fromArrow", "duckdb"],
    peaks.map(([id, ...sizes]) => [id, ...sizes.map((size) => size.toFixed(0))]),
  );
}

/** Prints each target as met or missed. */
export function printTargets(measured) {
  const { rows, small, start } = measured;
  if (small)
    console.log(
      `\nA small query: Sheaf ${small.sheaf.toFixed(3)} ms, Arquero ${small.arquero.toFixed(3)} ms`,
    );
  if (start)
    console.log(
      `Import to first result: ${formatTime(start.sheaf)} ms; apache-arrow alone: ${formatTime(start.arrow)} ms`,
    );
  console.log(
    rows === 1e7
      ? "\n## Targets"
      : `\n## Targets, which are set for 10,000,000 rows, at ${formatCount(rows)}`,
  );
  printTable(
    ["Target", "At most", "Measured", "Verdict"],
    TARGETS.map(({ title, bound, judge }) => {
      const [figure = "-", isMet] = judge(measured) ?? [];
      return [title, bound, figure, isMet === undefined ? "not run" : isMet ? "met" : "missed"];
    }),
  );
}
