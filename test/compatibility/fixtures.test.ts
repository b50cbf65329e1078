// Files that a release wrote. Add to them, and never write one again: every later release must open them.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as F from "../../src/index.js";
import { columnsOf, schemaOf } from "./every-type.js";

const folder = new URL("fixtures/", import.meta.url);
const FORMATS = {
  csv: "Csv",
  json: "Json",
  jsonl: "Json",
  arrow: "Arrow",
  arrows: "Arrow",
  parquet: "Parquet",
};
const files = readdirSync(folder).flatMap((name) =>
  name.endsWith(".sketch") ? [] : [[name, FORMATS[name.split(".").at(-1)]]],
);

test.each(files)("%s opens whole", async (name, format) => {
  const schema = schemaOf(F, format);
  const isText = format === "Csv" || format === "Json";
  const frame = await F[`read${format}`](new URL(name, folder), isText ? { schema } : {});
  expect(frame.dtypes).toEqual(Object.entries(schema));
  const [values, nulls] = frame.toArray({ bigint: true });
  const expected = Object.keys(schema).map((column) => [column, columnsOf(F)[column][1]]);
  expect({ ...values, exact: values.exact.toFixed() }).toEqual(Object.fromEntries(expected));
  expect(new Set(Object.values(nulls))).toEqual(new Set([null]));
});

test("a sketch of x, x, x and y opens", () => {
  const sketch = F.CountMinSketch.fromBytes(readFileSync(new URL("0.1.0-count-min.sketch", folder)));
  expect(["x", "y", "z"].map((value) => Number(sketch.estimateCount(value)))).toEqual([3, 1, 0]);
});
