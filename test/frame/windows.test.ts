import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";

const { col, DataFrame, rank, rowNumber, sum } = F;
const over = (x, call, window = {}) =>
  DataFrame.fromColumns({ x })
    .select({ y: call.over({ orderBy: "x", ...window }) })
    .toColumns().y;
const frame = DataFrame.fromColumns({ k: ["a", "b"], x: [1, 2] });
const steps = (query) =>
  query
    .explain()
    .split("\n")
    .map((line) => line.trim().split(" ")[0]);

describe("the examples of Flink's reference", () => {
  test("NTILE gives the remainder to the first buckets", () => {
    expect(over([1, 2, 3, 4, 5, 6], F.ntile(4))).toEqual([1, 1, 2, 2, 3, 4]);
  });

  test("ROW_NUMBER counts on through ties, and RANK leaves gaps", () => {
    expect(over([1, 2, 2, 3, 4], rowNumber())).toEqual([1, 2, 3, 4, 5]);
    expect(over([1, 2, 2, 3, 4], rank())).toEqual([1, 2, 2, 4, 5]);
  });

  test("PERCENT_RANK is 0 for a lone row", () => {
    expect(over([1, 2, 2, 3, 4], F.percentRank())).toEqual([0, 0.25, 0.25, 0.75, 1]);
    expect(over([7], F.percentRank())).toEqual([0]);
  });

  test("a player's points in tumbling windows of ten seconds", () => {
    const at = (seconds) => new Date(seconds * 1000);
    const activity = DataFrame.fromColumns({ time: [1, 9, 10, 25].map(at), points: [5, 7, 2, 4] });
    const totals = activity
      .groupBy(F.window("time", "10 seconds"))
      .agg({ total: sum("points"), min_points: F.min("points"), max_points: F.max("points") });
    expect(totals.columns).toEqual(["window_start", "window_end", "total", "min_points", "max_points"]);
    expect(totals.orderBy("window_start").toTuples()).toEqual([
      [at(0), at(10), 12, 5, 7],
      [at(10), at(20), 2, 2, 2],
      [at(20), at(30), 4, 4, 4],
    ]);
  });
});

test("a value that has left a moving frame leaves no residue", () => {
  const moving = { orderBy: F.desc("x"), rows: [-1, 0] };
  expect(over([1e17, 1, 1, 1], sum("x"), moving).slice(2)).toEqual([2, 2]);
  expect(over([1e17, 1, 1, 1], F.variance("x"), moving).slice(2)).toEqual([0, 0]);
});

test("windows with one order share one sort, also across verbs", () => {
  const window = { partitionBy: "k", orderBy: "x" };
  const query = frame
    .withColumn("a", rank().over(window))
    .withColumn("b", sum("x").over())
    .withColumn("c", sum("x").over({ ...window, rows: [-1, 0] }));
  expect(steps(query).filter((step) => step === "Window").length).toBe(2);
  expect(query.toTuples()).toEqual([
    ["a", 1, 1, 3, 1],
    ["b", 2, 1, 3, 2],
  ]);
});

test("a filter on a row's number, and a limit on a sort, drop rows before sorting", () => {
  expect(
    steps(
      frame.withColumn("n", rowNumber().over({ partitionBy: "k", orderBy: "x" })).filter(col("n").lte(2)),
    ),
  ).toContain("TopK");
  expect(steps(frame.orderBy("x").limit(1))).toEqual(["Limit", "Sort", "TopK", "Scan"]);
});

test("a window sees the groups of an aggregation", () => {
  expect(
    frame
      .groupBy("k")
      .agg({ share: sum("x").div(sum(sum("x")).over()) })
      .orderBy("k")
      .toColumns().share,
  ).toEqual([1 / 3, 2 / 3]);
});

test("a union by position refuses columns that have swapped places and differ in type", () => {
  expectFailure(() => frame.union(frame.select("x", "k")), "INCOMPATIBLE_COLUMN_TYPE", /unionByName/);
});

test.each([
  [rank().over({ partitionBy: "k" }), "WINDOW_FUNCTION_FRAME_NOT_ORDERED", /rank needs its rows in an order/],
  [rank(), "WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", /\.over/],
  [sum("x").over({ orderBy: "x", rows: [1, -1] }), "DATATYPE_MISMATCH", /ends before it starts/],
  [sum("x").over({ orderBy: "x", range: [2, 1] }), "DATATYPE_MISMATCH", /ends before it starts/],
  [sum("x").over({ orderBy: "x", rows: [-0.5, 0] }), "DATATYPE_MISMATCH", /whole numbers/],
  [sum("x").over({ orderBy: "k", range: [-1, 0] }), "DATATYPE_MISMATCH", /cannot measure 'k'/],
  [F.ntile(1.5).over({ orderBy: "x" }), "DATATYPE_MISMATCH", /whole number as its buckets, not 1.5/],
  [F.lag("x", 0.5).over({ orderBy: "x" }), "DATATYPE_MISMATCH", /whole number as its offset/],
  [F.percentileApprox("x", 0.5, 10.5).over(), "DATATYPE_MISMATCH", /whole number as its accuracy/],
  [F.ntile(0).over({ orderBy: "x" }), "DATATYPE_MISMATCH", /at least 1/],
])("bad window %#", (column, code, message) => expectFailure(() => frame.select(column), code, message));
