import { expect, test } from "vitest";
import { DataFrame, SqlSession } from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { optimized } from "./plans.js";
import { nodesOf } from "../../src/plan/tree.js";

const session = new SqlSession();
session.register(
  "t",
  DataFrame.fromColumns(
    { k: [1, 1, 1, 2], x: [32767, -5, null, null], big: [2 ** 31 - 1, 0, 0, 0] },
    { schema: { k: "int", x: "smallint?", big: "int" } },
  ),
);
const aggregatesOf = (frame) =>
  nodesOf(optimized(frame)).flatMap(({ node }) => node.aggregates?.map(({ value }) => value.name) ?? []);

test("sums that differ by a constant share a sum and a count", () => {
  const frame = session.sql(
    "SELECT k, sum(x + 1), max(x), sum(2 + x), sum(x - 3), sum(4 - x) FROM t GROUP BY k ORDER BY k",
  );
  expect(aggregatesOf(frame)).toEqual(["sum", "count", "max", "sum"]);
  expect(frame.toTuples()).toEqual([
    [1, 32764, 32767, 32766, 32756, -32754],
    [2, null, null, null, null, null],
  ]);
  expect(session.sql("SELECT sum(x + 1), sum(x + 2) FROM t WHERE k > 2").toTuples()).toEqual([[null, null]]);
});

test("a row that overflows is still an error", () => {
  expectFailure(
    () => session.sql("SELECT sum(big + 1), sum(big + 2) FROM t").toTuples(),
    "ARITHMETIC_OVERFLOW",
    "overflows int",
  );
});
