import { expect, test } from "vitest";
import {
  avg,
  col,
  count,
  countIf,
  DataFrame,
  max,
  median,
  min,
  percentileDisc,
  sum,
} from "../../src/index.js";
import { inMergedParts } from "./merged.js";

const frame = DataFrame.fromColumns(
  {
    key: ["a", "b", "a", null, "b", "a", "a"],
    n: [5, null, 1, 7, null, 5, 9],
    text: ["m", "z", "b", null, "y", "x", "b"],
  },
  { schema: { n: "int?" } },
);
const results = [
  ...[
    count(),
    countIf(col("n").gt(1)),
    sum("n"),
    sum(col("n").cast("bigint")),
    sum("n").distinct(),
    avg(col("n").mul(0.5)),
  ],
  ...[min("n"), max("text"), median("n"), percentileDisc(0.75).withinGroup("text"), count("text").distinct()],
];

test.each([1, 2, 3, 7])("parts of %i rows merge into the whole", (partRows) => {
  expect(
    inMergedParts(frame.groupBy("key").agg(...results), partRows)
      .orderBy("key")
      .toTuples(),
  ).toEqual([
    [null, 1, 1, 7, 7, 7, 3.5, 7, null, 7, null, 0],
    ["a", 4, 3, 20, 20, 15, 2.5, 1, "x", 5, "m", 3],
    ["b", 2, 0, null, null, null, null, null, "z", null, "z", 2],
  ]);
  expect(inMergedParts(frame.agg(...results), partRows).toTuples()).toEqual([
    [7, 4, 27, 27, 22, 2.7, 1, "z", 5, "y", 5],
  ]);
});
