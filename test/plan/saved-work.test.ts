// A rule that does nothing still gives right answers, so each is held to the work that it saves.
import { describe, expect, test } from "vitest";
import { col, count, DataFrame, lit, max, sum, when } from "../../src/index.js";
import { counting } from "./counting.js";

const frame = DataFrame.fromColumns({ k: ["x", "y", "y", "z"], a: [1, 2, 3, 4] });
const names = DataFrame.fromColumns({ key: ["x", "y", "w"], b: [10, 20, 30] });
const lines = (query, kind) =>
  query
    .explain()
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line.startsWith(kind));

/** The sorted rows of a query, and how often it called the function that it was given. */
function run(query) {
  const counter = counting();
  return { rows: query(counter.of).toTuples().sort(), calls: counter.calls };
}

describe("a filter runs before", () => {
  const isX = col("k").eq("x");
  test.each([
    ["a computed column", (f) => frame.withColumn("c", f("a")), ["x", 1, 1]],
    ["a sort", (f) => frame.withColumn("c", f("a")).orderBy("c"), ["x", 1, 1]],
    ["an aggregate by its key", (f) => frame.groupBy("k").agg(sum(f("a"))), ["x", 1]],
    [
      "a window over its partitions",
      (f) => frame.withColumn("c", f("a")).withColumn("d", max("c").over({ partitionBy: "k" })),
      ["x", 1, 1, 1],
    ],
    [
      "a join, on the left",
      (f) => frame.withColumn("c", f("a")).join(names, { on: { k: "key" }, how: "left" }),
      ["x", 1, 1, "x", 10],
    ],
    [
      "a join, on the right",
      (f) => names.join(frame.withColumn("c", f("a")), { on: { key: "k" } }),
      ["x", 10, "x", 1, 1],
    ],
  ])("%s", (_, query, row) => expect(run((f) => query(f).filter(isX))).toEqual({ rows: [row], calls: 1 }));

  test("a computed column, when it is one half of an `and` whose other half reads that column", () => {
    const query = (f) => frame.withColumn("c", f("a")).filter(col("c").gt(0).and(isX));
    expect(run(query)).toEqual({ rows: [["x", 1, 1]], calls: 1 });
  });

  test("a computed column, under a limit", () => {
    const query = (f) => frame.withColumn("c", f("a")).filter(isX).limit(9);
    expect(run(query)).toEqual({ rows: [["x", 1, 1]], calls: 1 });
  });
});

test("an equality above a cross join becomes its key", () => {
  const query = frame.join(names, { how: "cross" }).filter(col("k").eq(col("key")));
  expect(lines(query, "Filter")).toEqual([]);
  expect(query.explain()).toContain("[k = key]");
});

describe("a filter stays above", () => {
  const zeros = DataFrame.fromColumns({ z: [0, -0] });
  const isPlainZero = col("z").cast("string").eq("0.0");

  test("a group of the two zeros, which it can tell apart", () => {
    expect(zeros.groupBy("z").agg(count()).filter(isPlainZero).toTuples()).toEqual([[0, 2]]);
  });

  test("a partition of the two zeros", () => {
    const sized = zeros.withColumn("n", count().over({ partitionBy: "z" }));
    expect(sized.filter(isPlainZero).toTuples()).toEqual([[0, 2]]);
  });

  test("a window, unless it reads only the partition's keys", () => {
    const totals = frame.withColumn("total", sum("a").over({ partitionBy: "k" }));
    expect(totals.filter(col("a").eq(2)).toTuples()).toEqual([["y", 2, 5]]);
  });

  test("an aggregate with no keys, which gives a row even for none", () => {
    expect(frame.agg(count()).filter(lit(false)).toTuples()).toEqual([]);
  });

  test("a join, if it fails on a row that finds no match", () => {
    const joined = frame.join(names, { on: { k: "key" } });
    expect(joined.filter(lit(1).div(col("a").sub(4)).lt(0)).count()).toBe(3);
  });

  test("an outer join, if it reads the side that may be missing", () => {
    const joined = frame.join(names, { on: { k: "key" }, how: "left" });
    expect(joined.filter(col("b").isNull()).toTuples()).toEqual([["z", 4, null, null]]);
  });

  test("an earlier filter that is NULL for the row on which it fails", () => {
    const rows = DataFrame.fromColumns({ ok: [true, null], a: [1, 0] });
    expect(
      rows
        .filter(col("ok"))
        .filter(lit(1).div(col("a")).gt(0))
        .toTuples(),
    ).toEqual([[true, 1]]);
  });
});

test.each([
  ["column", (f) => frame.withColumn("c", f("a")), 4],
  ["aggregate", (f) => frame.groupBy("k").agg(sum(f("a"))), 3],
  ["window function", (f) => frame.withColumn("c", sum(f("a")).over({ orderBy: "a" })), 4],
  ["column of a union", (f) => frame.union(frame.withColumn("a", f("a"))), 8],
  ["column of a join", (f) => frame.join(names.withColumn("b", f("b")), { on: { k: "key" } }), 3],
])("an unused %s is not computed", (_, query, length) => {
  const { rows, calls } = run((f) => query(f).select("k"));
  expect([rows.length, calls]).toEqual([length, 0]);
});

test("a window none of whose functions is used does not sort", () => {
  const query = frame.withColumn("c", sum("a").over({ orderBy: "a" })).select("k");
  expect(lines(query, "Window")).toEqual([]);
});

test("projections that only pick and rename leave no step", () => {
  const renamed = frame.rename({ a: "b" }).rename({ b: "c" });
  expect(lines(renamed.select({ d: col("c").add(1) }), "Project")).toHaveLength(1);
  expect(renamed.groupBy("k").agg(sum("c")).explain()).not.toMatch(/Aggregate[^]*Project/);
});

test("a computed column is not computed again for each use", () => {
  const query = (f) => frame.select({ c: f("a") }).select({ d: when(col("c").gt(2), col("c")).otherwise(0) });
  expect(run(query)).toEqual({ rows: [[0], [0], [3], [4]], calls: 4 });
});

test("a repeated call is made once for each row", () => {
  const first = frame.filter(col("a").eq(1));
  expect(run((f) => first.select({ b: f("a").add(1), c: f("a").mul(3) }))).toEqual({
    rows: [[2, 3]],
    calls: 1,
  });
  expect(run((f) => frame.agg(sum(f("a").add(1)), max(f("a").mul(3))))).toEqual({
    rows: [[14, 12]],
    calls: 4,
  });
});

test("a user's function of constants is not folded", () => {
  expect(run((f) => frame.filter(col("a").gt(9)).select({ c: f(lit(1)) }))).toEqual({ rows: [], calls: 0 });
});

test("a constant that fails is an error only if a row reaches it", () => {
  const failing = { c: lit(1).div(0) };
  expect(frame.filter(col("a").gt(9)).select(failing).toTuples()).toEqual([]);
  expect(() => frame.select(failing).toTuples()).toThrow(expect.objectContaining({ code: "DIVIDE_BY_ZERO" }));
});

test("a window that reads an earlier one's result is not merged into it", () => {
  const running = (name) => sum(name).over({ orderBy: "a" });
  const twice = frame.withColumn("b", running("a")).withColumn("c", running("b"));
  expect(twice.toColumns().c).toEqual([1, 4, 10, 20]);
});
