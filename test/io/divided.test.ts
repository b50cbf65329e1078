// Files large enough to be read on several threads.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import * as F from "../../src/index.js";

const folder = mkdtempSync(join(tmpdir(), "sheaf-"));
afterAll(() => rmSync(folder, { recursive: true }));

const ROWS = 540_000;
const PADDING = "-".repeat(24);
const ids = Array.from({ length: ROWS }, (_, id) => id);
const labelOf = (id) => `é${PADDING}${Math.floor(id / 1500)}`;
const firstDifference = (actual, expected) => ids.findIndex((id) => actual[id] !== expected(id));

function csv(lineOf) {
  const path = join(folder, "large.csv");
  writeFileSync(path, `\ufeffid,label\n${ids.map(lineOf).join("\r\n")}`);
  return F.readCsv(path);
}

test("a large CSV keeps its order, its text and a late NULL", async () => {
  const frame = await csv((id) => `${id === ROWS - 2 ? "" : id},${labelOf(id)}`);
  const { id, label } = frame.toColumns();
  expect([frame.dtypes.flat(), id.length]).toEqual([["id", "int?", "label", "string"], ROWS]);
  expect(firstDifference(id, (row) => (row === ROWS - 2 ? null : row))).toBe(-1);
  expect(firstDifference(label, labelOf)).toBe(-1);
});

test("a type that changes in its last rows holds for all", async () => {
  const frame = await csv((id) => `${id === ROWS - 2 ? "007" : id},${labelOf(id)}`);
  expect(frame.limit(1).toTuples()).toEqual([["0", labelOf(0)]]);
});

test("lines inside quotes are not rows, wherever the file is cut", async () => {
  const [first, last] = [ROWS / 2 - 20_000, ROWS / 2 + 20_000];
  const frame = await csv((id) => `${id},${id === first ? '"' : ""}${labelOf(id)}${id === last ? '"' : ""}`);
  expect(frame.count()).toBe(ROWS - (last - first));
});

test("a fault is reported at its line in the whole file", async () => {
  await expect(csv((id) => `${id},${labelOf(id)}${id === ROWS - 2 ? ",1" : ""}`)).rejects.toThrow(
    `line ${ROWS},`,
  );
});

test("a large Parquet file keeps its order and its text", async () => {
  const path = join(folder, "large.parquet");
  await F.DataFrame.fromColumns({ id: ids, label: ids.map(labelOf) }).writeParquet(path, {
    rowGroupSize: 100_000,
  });
  const { id, label } = (await F.readParquet(path)).toColumns();
  expect([id.length, firstDifference(id, (row) => row), firstDifference(label, labelOf)]).toEqual([
    ROWS,
    -1,
    -1,
  ]);
});
