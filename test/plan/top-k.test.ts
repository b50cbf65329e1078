// The last sort key counts its calls, which shows how many rows were left to be sorted.
import { describe, expect, test } from "vitest";
import { col, count, DataFrame, denseRank, desc, lit, rank, rowNumber, SqlSession } from "../../src/index.js";
import { onThreads } from "../threads.js";
import { counting } from "./counting.js";

const [ROWS, PARTITIONS] = [5000, 4];
const ids = Array.from({ length: ROWS }, (_, i) => i);
const ascending = (values) => values.toSorted((a, b) => a - b);

describe.each([
  ["rising", (id) => id],
  ["falling", (id) => ROWS - 1 - id],
  ["scattered", (id) => (id * 2003) % ROWS],
])("few rows are sorted when the keys are %s", (_, keyOf) => {
  // Rows tie in pairs on `x`, or the last key would never be asked for.
  const places = ids.map(keyOf);
  const partOf = (place) => (place >> 1) % PARTITIONS;
  const columns = { place: places, x: places.map((place) => place >> 1), part: places.map(partOf) };
  const frame = DataFrame.fromColumns(columns).withOptions(onThreads(1, { batchRows: 100 }));

  function expectFew(query, expected) {
    const counter = counting();
    expect(ascending(query(counter.of("place")).toColumns().place)).toEqual(ascending(expected));
    expect(counter.calls).toBeGreaterThan(0);
    expect(counter.calls).toBeLessThan(ROWS / 10);
  }

  test("under a limit", () => {
    expectFew((last) => frame.orderBy("x", last).limit(3), [0, 1, 2]);
    expectFew((last) => frame.orderBy(desc("x"), last).select("place").limit(2), [ROWS - 2, ROWS - 1]);
  });

  const n = col("n");
  test.each([
    ["n <= 2", n.lte(2), 0, 2],
    ["n < 3", n.lt(3), 0, 2],
    ["n = 2", n.eq(2), 1, 2],
    ["2 >= n", lit(2).gte(n), 0, 2],
    ["3 > n", lit(3).gt(n), 0, 2],
    ["n > 1 and n <= 3", n.gt(1).and(n.lte(3)), 1, 3],
  ])("under a filter of %s on a rank", (_, condition, after, last) => {
    const expected = ids
      .slice(0, PARTITIONS)
      .flatMap((part) => ids.filter((place) => partOf(place) === part).slice(after, last));
    for (const ranking of [rowNumber, rank]) {
      const ranked = (key) =>
        frame.withColumn("n", ranking().over({ partitionBy: "part", orderBy: ["x", key] }));
      expectFew((key) => ranked(key).filter(condition), expected);
    }
  });
});

describe("no row that is wanted is dropped", () => {
  const frame = DataFrame.fromColumns({ x: [1, 1, 1, 2, 3, 4], y: [6, 5, 4, 3, 2, 1] });
  const withRank = (ranking) => frame.withColumn("n", ranking().over({ orderBy: "x" }));
  const n = col("n");
  const ys = (query) => ascending(query.toColumns().y);

  test("after an offset", () => {
    const session = new SqlSession().register("t", frame);
    expect(ys(session.sql("SELECT y FROM t ORDER BY y LIMIT 2 OFFSET 3"))).toEqual([4, 5]);
  });

  test("among ties in a rank", () => expect(ys(withRank(rank).filter(n.lte(1)))).toEqual([4, 5, 6]));

  test("in a dense rank", () => expect(ys(withRank(denseRank).filter(n.lte(2)))).toEqual([3, 4, 5, 6]));

  test("by a bound from below", () => {
    for (const condition of [n.gte(5), lit(5).lte(n), lit(4).lt(n)])
      expect(ys(withRank(rowNumber).filter(condition))).toEqual([1, 2]);
  });

  test("by a bound on another column", () => {
    const byInt = frame.withColumn("y", col("y").cast("int")).withColumn("n", rank().over({ orderBy: "x" }));
    expect(ys(byInt.filter(col("y").lte(1)))).toEqual([1]);
  });

  test("from a function that shares the rank's window", () => {
    const sized = withRank(rowNumber).withColumn("all", count().over({ orderBy: "x", rows: [0, 9] }));
    expect(sized.filter(n.lte(1)).toColumns().all).toEqual([6]);
  });

  test("among ties in the first of two keys", () =>
    expect(ys(frame.orderBy("x", "y").limit(1))).toEqual([4]));

  test.each([
    ["text with a long common beginning", "string", ["a long beginning b", "a long beginning a"]],
    [
      "decimals that differ in their last digit",
      "decimal(38,0)",
      [`${"9".repeat(37)}1`, `${"9".repeat(37)}0`],
    ],
    ["NULL and the least bigint", "bigint?", [-(2n ** 63n), null]],
  ])("among %s", (_, type, x) => {
    const pair = DataFrame.fromColumns({ x, y: [1, 2] }, { schema: { x: type } });
    expect(ys(pair.orderBy("x").limit(1))).toEqual([2]);
  });
});
