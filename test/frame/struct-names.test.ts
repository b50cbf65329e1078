import { expect, test } from "vitest";
import { array, coalesce, col, DataFrame, lit, SqlSession, when } from "../../src/index.js";
import { expectFailure } from "../failure.js";

const swapped = DataFrame.fromRows([{ s: { a: 1, b: 2 }, t: { b: 1, a: 2 } }]);

test("a cast renames members at any depth", () => {
  const nested = DataFrame.fromRows([{ list: [{ x: 1 }], map: new Map([["k", { x: 2 }]]) }]);
  const renamed = nested.select({
    list: col("list").cast("array<struct<y:double>>"),
    map: col("map").cast("map<string,struct<y:double>>"),
  });
  expect(renamed.toArray()).toEqual([{ list: [{ y: 1 }], map: new Map([["k", { y: 2 }]]) }]);
});

test("a member's value never comes out under another name", () => {
  for (const mixed of [coalesce("s", "t"), array("s", "t"), when(lit(false), col("s")).otherwise(col("t"))])
    expectFailure(() => swapped.select(mixed), "DATATYPE_MISMATCH", /'a' and 'b' in the same place/);
  expectFailure(
    () => swapped.select("s").unionByName(swapped.select({ s: col("t") })),
    "INCOMPATIBLE_COLUMN_TYPE",
    /'a' and 'b' in the same place/,
  );
});

test("comparisons pair members by position, and SQL ignores their case", () => {
  const session = new SqlSession().register("swapped", swapped);
  expect(session.sql("SELECT s = t, s IN (t) FROM swapped").toTuples()).toEqual([[true, true]]);
  expect(session.sql("SELECT array(named_struct('a', 1), named_struct('A', 2))").toTuples()).toEqual([
    [[{ a: 1 }, { a: 2 }]],
  ]);
});
