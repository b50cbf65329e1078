import { expect, test } from "vitest";
import { DataFrame, SqlSession } from "../../src/index.js";
import { TUNING } from "../../src/types/options.js";
import { expectFailure } from "../failure.js";
import { ints, outlineOf, stepsOf } from "./plans.js";

const [SALES, BUYERS] = [200_000, 100];
const session = new SqlSession();
session.register(
  "sales",
  DataFrame.fromColumns({
    sales_buyer: ints(SALES, (i) => i % BUYERS),
    sales_id: ints(SALES, (i) => i),
    units: ints(SALES, (i) => i % 7),
    huge: BigInt64Array.from({ length: SALES }, (_, i) => (i % BUYERS === 0 ? 2n ** 62n : 1n)),
  }),
);
session.register(
  "buyers",
  DataFrame.fromColumns({
    buyers_id: ints(BUYERS, (i) => i + 1),
    name: Array.from({ length: BUYERS }, (_, i) => `name ${i % 3}`),
  }),
);
const grouped = (measures, from = "sales JOIN buyers ON sales_buyer = buyers_id") =>
  session.sql(`SELECT name, ${measures} FROM ${from} GROUP BY name ORDER BY name`);

test.each([
  "sum(units), count(*), min(units), max(sales_id)",
  "avg(units)",
  "avg(CAST(units AS DECIMAL(12, 2)))",
  "avg(huge)",
  "sum(CASE WHEN name = 'name 1' THEN units END), count(*) FILTER (WHERE buyers_id > 50)",
  "sum(huge)",
])("%s is taken for each key before the join", (measures) => {
  const frame = grouped(measures);
  expect(outlineOf(frame)).toBe("sort(aggregate(inner(aggregate(sales), buyers)))");
  expect(frame.toTuples()).toEqual(frame.withOptions({ [TUNING]: { optimize: false } }).toTuples());
});

test("a sum that overflows still fails, but only if its rows are joined", () => {
  expect(grouped("sum(huge)").toTuples({ bigint: true })[0]).toEqual(["name 0", 33n * 2000n]);
  const all = grouped("sum(huge)", "sales JOIN buyers ON sales_buyer = buyers_id - 1");
  expect(outlineOf(all)).toContain("aggregate(sales)");
  expectFailure(() => all.toArray(), "ARITHMETIC_OVERFLOW");
});

test.each(["count(DISTINCT units)", "sum(units + buyers_id)", "sum(100 DIV sales_buyer)", "first(units)"])(
  "%s is not",
  (measures) => expect(outlineOf(grouped(measures))).toBe("sort(aggregate(inner(sales, buyers)))"),
);

test("nothing is gained where the keys are unique", () => {
  const frame = grouped("sum(units)", "sales JOIN buyers ON sales_id = buyers_id");
  expect(outlineOf(frame)).toBe("sort(aggregate(inner(sales, buyers)))");
});

test("the missing side of an outer join is aggregated only if its NULLs do not count", () => {
  const from = "buyers LEFT JOIN sales ON sales_buyer = buyers_id";
  expect(outlineOf(grouped("count(units)", from))).toContain("left(buyers, aggregate(sales))");
  expect(grouped("count(units)", from).toTuples()[0]).toEqual(["name 0", 33 * 2000]);
  expect(grouped("count(*)", from).toTuples()[0]).toEqual(["name 0", 33 * 2000 + 1]);
});

test("an aggregate makes only the groups that a filtered table can match", () => {
  const joined = (how) =>
    session.sql(`
      SELECT buyers_id, most FROM (SELECT * FROM buyers WHERE buyers_id % 50 = 0)
      ${how} JOIN (SELECT sales_buyer, max(sales_id) AS most FROM sales GROUP BY 1) ON sales_buyer = buyers_id`);
  expect(outlineOf(joined("LEFT"))).toBe("left(filter(buyers), aggregate(semi(sales, filter(buyers))))");
  expect(joined("LEFT").orderBy("buyers_id").toTuples()).toEqual([
    [50, SALES - 50],
    [100, null],
  ]);
  expect(outlineOf(joined("FULL"))).toBe("full(filter(buyers), aggregate(sales))");
});

test("a costly function of a small table is computed before the join, unless that side may be missing", () => {
  const joined = (how) =>
    session.sql(
      `SELECT sales_id, upper(coalesce(name, 'none')) AS shout FROM sales ${how} JOIN buyers ON sales_buyer = buyers_id`,
    );
  const stepAbove = (frame) =>
    stepsOf(frame).findLastIndex((step) => step.includes("upper")) <
    stepsOf(frame).findIndex((step) => step.startsWith("Join"));
  expect([stepAbove(joined("INNER")), stepAbove(joined("LEFT"))]).toEqual([false, true]);
  expect(joined("INNER").limit(1).toTuples()).toEqual([[1, "NAME 0"]]);
  expect(joined("LEFT").limit(1).toTuples()).toEqual([[0, "NONE"]]);
});
