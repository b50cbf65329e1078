// Reads Apache's Parquet test files through the built package, and compares each with its expected values,
// or else with what pyarrow reads. Then has pyarrow read what Sheaf writes of them.
// Usage: node .ci/parquet-testing.js FOLDER, where FOLDER holds data/parquet-testing.
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { readCsv, readParquet } from "../dist/index.js";
import { pyarrow } from "./pyarrow.js";

assert(process.argv[2], "Name the folder that holds data/parquet-testing.");
const folder = join(process.argv[2], "data", "parquet-testing");
const files = readdirSync(folder).filter((file) => file.endsWith(".parquet"));
assert(files.length > 0, `There are no files in ${folder}.`);

async function checkAgainstCsv(frame, path) {
  const { columns } = await readCsv(path);
  const expected = await readCsv(path, {
    schema: Object.fromEntries(columns.map((name) => [name, "string?"])),
  });
  const texts = (rows) =>
    rows.toTuples({ bigint: true }).map((row) => row.map((value) => String(value ?? "")));
  assert.deepEqual(texts(frame), texts(expected));
}

/** pyarrow overflows on the last of these, in the year 290000, so they are the microseconds that Spark reads. */
function checkAgainstSpark(frame) {
  const expected = [
    1704141296123456n,
    1704070800000000n,
    253402225200000000n,
    1735599600000000n,
    null,
    9089380393200000000n,
  ];
  const column = frame.toArrow().getChild("a");
  assert.deepEqual(
    Array.from(column.toArray(), (micros, row) => (column.isValid(row) ? micros : null)),
    expected,
  );
}

const work = mkdtempSync(join(tmpdir(), "sheaf-parquet-"));
const pairs = [];
for (const file of files) {
  const [path, name] = [join(folder, file), basename(file, ".parquet")];
  try {
    const frame = await readParquet(path);
    const [read, written] = [join(work, `${name}.arrow`), join(work, file)];
    await frame.writeArrow(read);
    await frame.writeParquet(written);
    pairs.push(read, written);
    const csv = join(folder, `${name}_expect.csv`);
    if (existsSync(csv)) await checkAgainstCsv(frame, csv);
    else if (file === "int96_from_spark.parquet") checkAgainstSpark(frame);
    else pairs.push(path, read);
  } catch (error) {
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
if (!pyarrow("same", ...pairs)) process.exitCode = 1;
rmSync(work, { recursive: true });
if (!process.exitCode) console.log(`parquet-testing: all ${files.length} files read right`);
