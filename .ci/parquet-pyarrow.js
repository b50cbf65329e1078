// pyarrow writes every type in every encoding and codec. Sheaf must read each file as pyarrow does,
// and pyarrow must read the same values from what Sheaf writes.
// Usage: node .ci/parquet-pyarrow.js
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DataFrame, DayTimeInterval, readParquet, YearMonthInterval } from "../dist/index.js";
import { pyarrow } from "./pyarrow.js";

const work = mkdtempSync(join(tmpdir(), "sheaf-parquet-"));
try {
  assert(pyarrow("write", work), "pyarrow could not write its files.");
  const files = readdirSync(work).map((file) => join(work, file));
  const pairs = [];
  for (const [i, path] of files.entries()) {
    const frame = await readParquet(path);
    await frame.writeArrow(`${path}.arrow`);
    // A time of day is an interval in Sheaf, and an interval is a bare integer in Parquet.
    const kept = frame.drop("time");
    await kept.writeArrow(`${path}.kept.arrow`);
    await kept.writeParquet(`${path}.again`, {
      compression: ["snappy", "zstd", "none"][i % 3],
      rowGroupSize: 250,
    });
    pairs.push(path, `${path}.arrow`, `${path}.kept.arrow`, `${path}.again`);
  }

  const [intervals, counts] = [join(work, "intervals.parquet"), join(work, "counts.arrow")];
  await DataFrame.fromRows([{ a: new YearMonthInterval(-14), b: new DayTimeInterval(5n) }]).writeParquet(
    intervals,
  );
  await DataFrame.fromRows([{ a: -14n, b: 5n }]).writeArrow(counts);

  assert(pyarrow("same", ...pairs, counts, intervals), "Sheaf and pyarrow disagree.");
  console.log(`Parquet: Sheaf and pyarrow agree on ${files.length} files, read and written`);
} finally {
  rmSync(work, { recursive: true });
}
