// The examples on Spark's page of built-in aggregate functions.
import { expect, test } from "vitest";
import * as F from "../../src/index.js";

const table = F.DataFrame.fromColumns(
  {
    c1: [2, 1, 1, 4, 3, 1, 5, null],
    c2: [3, 2, 1, 3, 3, 2, null, 4],
    c3: ["agg4", "agg3", "agg1", "agg6", "agg5", "agg2", "agg8", "agg7"],
    c4: [true, false, false, false, true, false, false, false],
    c5: Array(8).fill(true),
  },
  { schema: { c1: "int?", c2: "int?" } },
);
const values = (...col) => F.DataFrame.fromColumns({ col }, { schema: { col: "int?" } });
const answer = (aggregate, frame = table) => frame.agg(aggregate).toTuples()[0][0];
const titled = (examples) =>
  examples.map(([aggregate, expected, frame = table]) => ({
    name: frame.agg(aggregate).columns[0],
    aggregate,
    expected,
    frame,
  }));

const nullFirst = values(null, 5, 20);
const skewed = values(-1000, -100, 10, 20);

test.each(
  titled([
    [F.any("c4"), true],
    [F.some("c4"), true],
    [F.boolOr("c5"), true],
    [F.approxCountDistinct("c1"), 5],
    [F.approxCountDistinct("c1", 0.39), 6],
    [F.avg("c1"), 2.4285714285714284],
    [F.mean("c1"), 2.4285714285714284],
    [F.boolAnd("c4"), false],
    [F.every("c5"), true],
    [F.collectList("c2"), [3, 2, 1, 3, 3, 2, 4]],
    [F.collectList("c4"), [true, false, false, false, true, false, false, false]],
    [F.count("*"), 8],
    [F.count("c2"), 7],
    [F.count("c1").distinct(), 5],
    [F.count("c1", "c2").distinct(), 5],
    [F.count("*").distinct(), 6],
    [F.countIf(F.col("c1").isNull()), 1],
    [F.first("c1"), 2],
    [F.first("col"), null, nullFirst],
    [F.first("col", true), 5, nullFirst],
    [F.firstValue("col"), null, nullFirst],
    [F.firstValue("col", true), 5, nullFirst],
    [F.last("c1"), null],
    [F.last("c1", true), 5],
    [F.lastValue("c1"), null],
    [F.lastValue("c1", true), 5],
    [F.max("c2"), 4],
    [F.maxBy("c1", "c3"), 5],
    [F.min("c1"), 1],
    [F.minBy("c2", "c3"), 1],
    [F.percentile("c1", 0.3), 1],
    [F.percentile("c1", 0.3, 2), 1],
    [F.percentile("c1", [0.25, 0.75]), [1, 3.5]],
    [F.percentile("c1", [0.25, 0.75], 10), [1, 4]],
    [F.percentileApprox("c1", 0.25, 100), 1],
    [F.approxPercentile("c1", 0.25, 100), 1],
    [F.percentileApprox("c1", [0.25, 0.85], 100), [1, 4]],
    [F.approxPercentile("c1", [0.25, 0.85], 100), [1, 4]],
    [F.sum("col"), 30, values(5, 10, 15)],
    [F.sum("c1"), 17],
    [F.sum("col"), null, values(null, null)],
  ]),
)("$name is $expected", ({ aggregate, expected, frame }) => {
  expect(answer(aggregate, frame)).toEqual(expected);
});

// Spark's own last digits depend on how the rows are partitioned.
test.each(
  titled([
    [F.corr("c1", "c2"), 0.7745966692414833],
    [F.covarPop("c1", "c2"), 0.6666666666666666],
    [F.covarSamp("c1", "c2"), 0.8],
    [F.kurtosis("c2"), -0.7325000000000004],
    [F.kurtosis("col"), -0.7014368047529627, skewed],
    [F.skewness("c1"), 0.5200705032248686],
    [F.skewness("col"), -1.1135657469022011, skewed],
    [F.stddevSamp("c1"), 1.618347187425374],
    [F.stddev("c1"), 1.618347187425374],
    [F.std("c1"), 1.618347187425374],
    [F.stddevPop("c1"), 1.498298354528788],
    [F.variance("c1"), 2.619047619047619],
    [F.varSamp("c1"), 2.619047619047619],
    [F.varPop("c1"), 2.2448979591836737],
  ]),
)("$name is about $expected", ({ aggregate, expected, frame }) => {
  expect(answer(aggregate, frame)).toBeCloseTo(expected, 14);
});

test("collect_set, whose order is not promised", () => {
  expect(answer(F.collectSet("c2")).sort()).toEqual([1, 2, 3, 4]);
  expect(answer(F.collectSet("c3")).sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8].map((n) => `agg${n}`));
});

test("count_if as the condition of HAVING", () => {
  const groups = table.groupBy("c1").agg({ evens: F.countIf(F.col("c2").mod(2).eq(0)) });
  const kept = groups.filter(F.col("evens").cast("boolean"));
  expect(kept.select("c1").orderBy("c1").toTuples()).toEqual([[null], [1]]);
});

test("count_min_sketch, as far as the page prints it", () => {
  expect([...answer(F.countMinSketch("c1", 1, 0.2, 3)).subarray(0, 18)]).toEqual([
    0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 1, 0, 0,
  ]);
});
