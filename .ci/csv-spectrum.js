// Reads the csv-spectrum files through the built package, and compares each with its JSON.
// Usage: node .ci/csv-spectrum.js FOLDER, where FOLDER holds data/csv-spectrum.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readCsv } from "../dist/index.js";

assert(process.argv[2], "Name the folder that holds data/csv-spectrum.");
const folder = join(process.argv[2], "data", "csv-spectrum");
const files = readdirSync(join(folder, "csvs"));
assert(files.length > 0, `There are no files in ${folder}.`);

for (const file of files) {
  const path = join(folder, "csvs", file);
  const expected = JSON.parse(readFileSync(join(folder, "json", `${basename(file, ".csv")}.json`), "utf8"));
  try {
    // The expected values are all text.
    const schema = Object.fromEntries(Object.keys(expected[0]).map((name) => [name, "string"]));
    assert.deepEqual((await readCsv(path, { schema })).toArray(), expected);

    const inferred = (await readCsv(path)).toTuples().map((row) => row.map((value) => String(value ?? "")));
    assert.deepEqual(inferred, expected.map(Object.values));
  } catch (error) {
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log(`csv-spectrum: all ${files.length} files read right`);
