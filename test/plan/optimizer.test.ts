import { expect, test } from "vitest";
import { col, count, DataFrame, lit, sum, when } from "../../src/index.js";

const frame = DataFrame.fromColumns({ k: ["x", "y"], a: [1, 0], b: [2, 3], unused: [0, 0] });
const steps = (query) =>
  query
    .explain()
    .split("\n")
    .map((line) => line.trim());

test("only the columns that are used are read", () => {
  expect(steps(frame.withColumn("dead", col("unused").add(1)).groupBy("k").agg(sum("a"))).at(-1)).toBe(
    "Scan [k, a] from 2 rows in memory",
  );
});

test("a filter on a key goes below sorts, renames and grouping; one on an aggregate stays above", () => {
  const query = frame
    .rename({ k: "key" })
    .groupBy("key")
    .agg({ n: count() })
    .orderBy("n")
    .filter(col("key").eq("x").and(col("n").gt(0)));
  expect(steps(query).map((step) => step.split(" ")[0])).toEqual([
    "Sort",
    "Project",
    "Filter",
    "Aggregate",
    "Filter",
    "Scan",
  ]);
  expect(steps(query).at(-2)).toBe("Filter (k = x)");
});

test("a filter stays above a limit", () => {
  expect(frame.limit(1).filter(col("k").eq("y")).count()).toBe(0);
});

test("a filter that can fail does not overtake its guard", () => {
  const guarded = frame
    .withColumn("twice", col("a").mul(2))
    .filter(col("twice").neq(0))
    .filter(col("b").div(col("a")).gt(0));
  expect(guarded.toColumns().k).toEqual(["x"]);
});

test("constants are folded, and a filter that is always true is dropped", () => {
  expect(steps(frame.filter(lit(1).lt(2)).select({ c: col("a").mul(lit(2).add(3)) }))).toEqual([
    "Project [(a * 5.0) AS c]",
    "Scan [a] from 2 rows in memory",
  ]);
});

test("a repeated expression is computed once, unless it is guarded", () => {
  const total = col("a").add(col("b"));
  const shared = frame.select({ up: total.mul(2), down: total.div(2) });
  expect(steps(shared)[1]).toBe("Project [(a + b)]");
  expect(shared.toTuples()).toEqual([
    [6, 1.5],
    [6, 1.5],
  ]);
  const ratio = col("b").div(col("a"));
  expect(frame.select({ r: when(col("a").neq(0), ratio.add(ratio)) }).toColumns().r).toEqual([4, null]);
});
