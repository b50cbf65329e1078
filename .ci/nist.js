// Compares the built package with the certified values of NIST's Statistical Reference Datasets.
// Usage: node .ci/nist.js FOLDER, where FOLDER holds data/nist-strd.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { avg, DataFrame, regrIntercept, regrR2, regrSlope, stddev } from "../dist/index.js";

const HEADER_LINES = 60;
const CERTIFIED_DIGITS = 15;
// Reading the values of these two sets into doubles already loses the later digits.
const requiredDigits = (set) => (["NumAcc3", "NumAcc4"].includes(set) ? 8 : 11);

/** Each statistic, and what precedes its certified value in a file's header. */
const SUMMARY = [
  ["mean", avg("y"), "ybar:"],
  ["deviation", stddev("y"), " s:"],
];
const LINE = [
  ["intercept", regrIntercept("y", "x"), " B0 "],
  ["slope", regrSlope("y", "x"), " B1 "],
  ["r squared", regrR2("y", "x"), "R-Squared"],
];

assert(process.argv[2], "Name the folder that holds data/nist-strd.");
const folder = join(process.argv[2], "data", "nist-strd");
const files = readdirSync(folder).filter((file) => file.endsWith(".dat"));
assert(files.length > 0, `There are no files in ${folder}.`);

for (const file of files) {
  const set = basename(file, ".dat");
  const lines = readFileSync(join(folder, file), "utf8").split("\n");
  const header = lines.slice(0, HEADER_LINES).join("\n");
  const rows = lines
    .slice(HEADER_LINES)
    .filter((line) => line.trim() !== "")
    .map((line) => line.trim().split(/\s+/).map(Number));
  const frame = DataFrame.fromRows(rows.map(([y, x = 0]) => ({ y, x })));

  const report = (rows[0].length === 2 ? LINE : SUMMARY).map(([name, aggregate, label]) => {
    const certified = Number(header.match(new RegExp(`${label} *(-?[\\d.]+)`))[1]);
    const [[found]] = frame.agg(aggregate).toTuples();
    const digits = Math.min(CERTIFIED_DIGITS, -Math.log10(Math.abs((found - certified) / certified)));
    if (!(digits >= requiredDigits(set))) {
      console.error(`${set}: the ${name} is ${found}, not ${certified}`);
      process.exitCode = 1;
    }
    return `${name} ${digits.toFixed(1)}`;
  });
  console.log(`nist-strd digits, ${set}: ${report.join(", ")}`);
}
