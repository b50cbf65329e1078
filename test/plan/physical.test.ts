import { expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";
import { ints } from "./plans.js";

const rows = F.DataFrame.fromColumns({
  few: ints(20_000, (i) => i % 2),
  many: ints(20_000, (i) => i % 5000),
  x: ints(20_000, (i) => (i * 7919) % 20_000),
});
const large = rows.withOptions(onThreads(1, { morselRows: 1000 }));
const total = F.defineAggregate({
  init: () => 0,
  update: (sum, x) => sum + x,
  merge: (a, b) => a + b,
  finish: (sum) => sum,
});
const methodsOf = (frame) =>
  [...frame.explain().matchAll(/Aggregate .* using (.*)/g)].map(([, method]) => method);

test.each([
  ["sums", large.groupBy("many").agg(F.sum("x")), ["partial aggregates"]],
  ["medians of small groups", large.groupBy("many").agg(F.median("x")), ["partitions of rows"]],
  ["medians of large groups", large.groupBy("few").agg(F.median("x")), ["partial aggregates with brackets"]],
  [
    "distinct values of small groups",
    large.groupBy("many").agg(F.count("x").distinct()),
    ["partitions of rows"],
  ],
  [
    "distinct values of one group",
    large.agg(F.count("x").distinct()),
    ["partial aggregates", "partial aggregates"],
  ],
  [
    "subtotals",
    large.rollup("few", "many").agg(F.sum("x")),
    ["partial aggregates, adding up 3 grouping sets"],
  ],
  ["a user's aggregate", large.groupBy("few").agg(total("x")), ["one aggregate on the calling thread"]],
])("explain names the method for %s", (_, frame, methods) => {
  expect(methodsOf(frame)).toEqual(methods);
});

test("explain runs nothing, unless it analyzes", () => {
  let calls = 0;
  const counted = F.udf((x) => (calls++, x), "int");
  const frame = rows.filter(counted("x").lt(10)).groupBy("few").agg(F.count());
  expect([frame.explain().includes(" ms"), calls]).toEqual([false, 0]);
  const steps = frame.explain({ analyze: true });
  expect(calls).toBe(20_000);
  expect(steps).toMatch(/Aggregate .*\(2 rows, estimated [\d,]+, [\d.]+ ms/);
  expect(steps).toMatch(/Filter .*\(10 rows/);
  expect(steps).toMatch(/Scan .*\(20,000 rows/);
});

test("a scan is analyzed by explainAsync", async () => {
  const frame = (await F.scanCsv(new Blob(["a\n1\n2\n2\n"]))).distinct();
  expectFailure(() => frame.explain({ analyze: true }), "ASYNC_ACTION_REQUIRED", /explainAsync/);
  expect(await frame.explainAsync({ analyze: true })).toMatch(/Aggregate .*\(2 rows.*\n.*Scan .*\(3 rows/s);
  expect(await frame.explainAsync()).toBe(frame.explain());
});

test("a user's function leaves the work below it on every thread", () => {
  const same = F.udf((x) => x, "int");
  const frame = rows
    .withOptions(onThreads(2, { morselRows: 1000 }))
    .filter(F.col("few").eq(0))
    .select(same("x"));
  const [project, filter] = frame.explain({ analyze: true }).split("\n");
  expect([project.includes("threads"), filter.includes("on 2 threads")]).toEqual([false, true]);
});
