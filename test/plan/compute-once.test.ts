import { expect, test } from "vitest";
import { col, count, DataFrame, max, SqlSession, sum, udf } from "../../src/index.js";
import { ints } from "./plans.js";

const [ROWS, SHOPS] = [60_000, 100];
const sales = DataFrame.fromColumns({
  id: ints(ROWS, (i) => i),
  shop: ints(ROWS, (i) => i % SHOPS),
  note: Array.from({ length: ROWS }, (_, i) => `note ${i}`),
});
const session = new SqlSession();
session.register("sales", sales);
const TOTALS = "SELECT shop, count(*) AS n, max(id) AS last, sum(id) AS unread FROM sales GROUP BY shop";
const scansIn = (frame) => frame.explain().match(/Scan /g).length;

test("a WITH query is computed once, with the columns that any of its uses reads", () => {
  const frame = session.sql(
    `WITH t AS (${TOTALS}) SELECT shop, n FROM t WHERE last = (SELECT max(last) FROM t)`,
  );
  expect(scansIn(frame)).toBe(1);
  expect(frame.explain()).not.toContain("sum(id)");
  expect(frame.toTuples()).toEqual([[SHOPS - 1, ROWS / SHOPS]]);
});

test("so is the same text, and a frame that is used twice", () => {
  const twice = session.sql(
    `SELECT a.n, b.last FROM (${TOTALS}) a JOIN (${TOTALS}) b USING (shop) ORDER BY 2 LIMIT 1`,
  );
  expect([scansIn(twice), twice.toTuples()]).toEqual([1, [[ROWS / SHOPS, ROWS - SHOPS]]]);
  const totals = sales.groupBy("shop").agg({ n: count() });
  const both = totals.union(totals).agg(sum("n"));
  expect([scansIn(both), both.toTuples()]).toEqual([1, [[2 * ROWS]]]);
});

test("different aggregates of the same rows are taken in one pass", () => {
  const low = "FROM sales WHERE shop < 50";
  const scalars = session.sql(
    `SELECT (SELECT count(*) ${low}), (SELECT max(id) ${low}), (SELECT min(id) + max(id) ${low})`,
  );
  expect(scalars.explain().match(/Scan \[id/g)).toHaveLength(1);
  expect(scalars.toTuples()).toEqual([[ROWS / 2, ROWS - 51, ROWS - 51]]);
  const byShop = sales.groupBy("shop");
  const joined = byShop.agg({ n: count() }).join(byShop.agg({ last: max("id") }), { on: "shop" });
  expect([scansIn(joined), joined.orderBy("shop").limit(1).toTuples()]).toEqual([
    1,
    [[0, ROWS / SHOPS, ROWS - SHOPS]],
  ]);
});

test("shared rows may be read within other shared rows, and may be none", () => {
  const nested = (where) =>
    session.sql(`
      WITH t AS (${TOTALS} HAVING ${where}), u AS (SELECT n, min(last) AS first FROM t GROUP BY n)
      SELECT (SELECT max(first) FROM u), (SELECT sum(n) FROM u), (SELECT count(*) FROM t)`);
  expect(scansIn(nested("n > 0"))).toBe(2);
  expect(nested("n > 0").toTuples()).toEqual([[ROWS - SHOPS, ROWS / SHOPS, SHOPS]]);
  expect(nested("n < 0").toTuples()).toEqual([[null, null, 0]]);
});

test("uses that differ, or that took different filters inside, are computed apart", () => {
  const filtered = `WITH t AS (${TOTALS}) SELECT last FROM t WHERE shop = 1 UNION ALL SELECT last FROM t WHERE shop = 2`;
  expect(scansIn(session.sql(filtered))).toBe(2);
  const ends = ["ASC", "DESC"].map((way) => `(SELECT id FROM sales ORDER BY id ${way} LIMIT 1)`);
  expect(session.sql(ends.join(" UNION ALL ")).toTuples()).toEqual([[0], [ROWS - 1]]);
});

test("a user's function in a shared frame sees each row once", () => {
  let calls = 0;
  const counted = udf((id) => (calls++, id), "int");
  const totals = sales.groupBy("shop").agg({ last: max(counted("id")) });
  totals.union(totals.filter(col("last").gt(0))).collect();
  expect(calls).toBe(ROWS);
});

test("shared rows keep their order, under a memory limit and in an asynchronous action", async () => {
  const text = `
    WITH t AS (SELECT note, row_number() OVER (ORDER BY id DESC) AS place FROM sales)
    SELECT * FROM t WHERE place % 20000 = 1 UNION ALL SELECT * FROM t WHERE place % 30000 = 0`;
  const frame = session.sql(text).withOptions({ memoryLimit: 16e6 });
  const expected = [40_001, 20_001, 1, 60_000, 30_000].map((place) => [`note ${ROWS - place}`, place]);
  expect(scansIn(frame)).toBe(1);
  expect(frame.toTuples()).toEqual(expected);
  expect((await frame.collectAsync()).toTuples()).toEqual(expected);
});
