import { describe, expect, test } from "vitest";
import { col, DataFrame, SqlSession, udf } from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { ints, outlineOf, stepsOf } from "./plans.js";

const table = (name) =>
  DataFrame.fromColumns(
    { [`${name}_k`]: [1, 2, 3], [`${name}_n`]: [0, 5, null], [`${name}_s`]: ["1", "x", "3"] },
    { schema: { [`${name}_k`]: "int", [`${name}_n`]: "int?" } },
  );
const session = new SqlSession();
for (const name of ["a", "b", "c"]) session.register(name, table(name));
const query = (text) => session.sql(`SELECT * FROM ${text}`);
const filters = (text) =>
  stepsOf(query(text))
    .filter((step) => step.startsWith("Filter"))
    .map((step) => step.slice("Filter ".length));

describe("what cannot fail enters a join", () => {
  test.each([
    "a_s LIKE '%x\\\\_'",
    "date_add(DATE '2000-01-01', a_n) < DATE '2000-01-01' + INTERVAL 1 YEAR",
    "year(date_add(DATE '2000-01-01', a_n)) = 2000",
    "CAST(a_n AS BIGINT) * 1000 > 5",
    "a_n * 0.5 + 1.25 > 2",
    "a_n % 2 = 1",
    "a_n / 2 > 1",
  ])("%s", (condition) =>
    expect(outlineOf(query(`a, b WHERE a_k = b_k AND ${condition}`))).toBe("inner(filter(a), b)"),
  );

  test.each(["a_s LIKE b_s", "a_s LIKE 'x\\\\y'", "10 DIV a_n > 1", "coalesce(a_n + 1, 0) > 1"])(
    "but not %s",
    (condition) =>
      expect(outlineOf(query(`a, b WHERE a_k = b_k AND ${condition}`))).toBe("filter(inner(a, b))"),
  );
});

test("what can fail stays above, and sends ahead a condition that passes the rows that would fail", () => {
  const guarded = query("a, b WHERE a_k = b_k AND b_s <> 'x' AND CAST(a_s AS INT) > 0 AND a_k + 1 > 2");
  expect(outlineOf(guarded)).toBe("filter(filter(inner(filter(a), filter(b))))");
  expect(guarded.toColumns().a_k).toEqual([3]);
  expectFailure(() => query("a, b WHERE a_k = b_k AND 10 / a_n > 100").toArray(), "DIVIDE_BY_ZERO");
});

test("a user's function sees only the rows that matched", () => {
  const seen = [];
  const note = udf((k) => seen.push(k) > 0, "boolean");
  const joined = table("a").join(table("b").filter(col("b_k").eq(2)), { on: { a_n: "b_n" } });
  joined.filter(note("a_k")).count();
  expect(seen).toEqual([2]);
});

test("an equality with arithmetic in WHERE is a key", () => {
  const shifted = query("a, b WHERE a_k = b_k - 1");
  expect(outlineOf(shifted)).toBe("filter(inner(a, b))");
  expect(shifted.toColumns().a_k).toEqual([1, 2]);
});

test("a key that every branch of an OR has is taken out, and each side gets its part of the rest", () => {
  const text = "a, b WHERE a_k = b_k AND a_n = 0 AND b_s = '1' OR b_k = a_k AND a_n = 5 AND b_s = 'y'";
  expect(outlineOf(query(text))).toBe("inner(filter(a), filter(b))");
  expect(filters(text)).toEqual(["((a_n = 0) OR (a_n = 5))", "((b_s = 1) OR (b_s = y))"]);
  expect(query(text).toColumns().a_k).toEqual([1]);
});

test("intervals that overlap become one for the scan", () => {
  const text = (second) =>
    `a, b WHERE a_k = b_k AND (a_n BETWEEN 4 AND 9 AND a_s = b_s OR a_n BETWEEN ${second} AND a_s < b_s)`;
  expect(filters(text("0 AND 4"))).toEqual(["((a_n >= 0) AND (a_n <= 9))"]);
  expect(filters(text("5 AND 6"))).toEqual(["((a_n >= 4) AND (a_n <= 9))"]);
  expect(filters(text("0 AND 2"))[0]).toContain(" OR ");
});

test.each([
  ["INNER", "inner(filter(a), filter(b))"],
  ["LEFT", "left(a, filter(b))"],
  ["RIGHT", "right(filter(a), b)"],
  ["FULL", "full(a, b)"],
  ["SEMI", "semi(filter(a), filter(b))"],
  ["ANTI", "anti(a, filter(b))"],
])("one-sided parts of ON in a %s join", (how, outline) => {
  expect(outlineOf(query(`a ${how} JOIN b ON a_k = b_k AND a_n = 0 AND b_n > 0`))).toBe(outline);
});

test.each([
  ["a LEFT JOIN b ON a_k = b_k WHERE b_n > 0", "inner(a, filter(b))"],
  ["a LEFT JOIN b ON a_k = b_k WHERE b_n > 0 OR b_s = 'x'", "inner(a, filter(b))"],
  ["a FULL JOIN b ON a_k = b_k WHERE a_n IS NOT NULL", "left(filter(a), b)"],
  ["a LEFT JOIN b ON a_k = b_k JOIN c ON b_n = c_n", "inner(inner(a, b), c)"],
  ["a LEFT JOIN b ON a_k = b_k JOIN c ON b_n <=> c_n", "inner(left(a, b), c)"],
  ["a LEFT JOIN b ON a_k = b_k WHERE b_n > 0 OR a_n > 0", "filter(left(a, b))"],
  ["a LEFT JOIN b ON a_k = b_k WHERE coalesce(b_n, 1) > 0", "filter(left(a, b))"],
])("an outer join whose NULLs may be dropped: %s", (text, outline) => {
  expect(outlineOf(query(text))).toBe(outline);
});

test("bounds on a key reach the other sides", () => {
  expect(filters("a, b, c WHERE a_k = b_k AND b_k = c_k AND c_k = 2")).toEqual([
    "(a_k = 2)",
    "(b_k = 2)",
    "(c_k = 2)",
  ]);
  expect(filters("(SELECT * FROM a WHERE a_k < 3) LEFT JOIN b ON a_k = b_k")).toEqual([
    "(a_k < 3)",
    "(b_k < 3)",
  ]);
  expect(filters("a LEFT JOIN (SELECT * FROM b WHERE b_k < 3) ON a_k = b_k")).toEqual(["(b_k < 3)"]);
});

test("a filter enters a union, and drops the inputs that a constant rules out", () => {
  const union = "(SELECT 1 AS tag, * FROM a UNION ALL SELECT 2, * FROM b UNION ALL SELECT 3, * FROM c)";
  expect(outlineOf(query(`${union} WHERE tag > 1 AND a_n = 5`))).toBe("union(filter(b), filter(c))");
  expect(outlineOf(query(`${union} WHERE tag = 3`))).toBe("c");
  expect(query(`${union} WHERE tag = 4`).count()).toBe(0);
});

test("a filter passes a column that is cheap to compute", () => {
  const from = (value) => `(SELECT ${value} AS v, b_n FROM a JOIN b ON a_k = b_k) WHERE v = 1`;
  expect(outlineOf(query(from("a_n % 2")))).toBe("inner(filter(a), b)");
  expect(outlineOf(query(from("length(upper(a_s))")))).toBe("filter(inner(a, b))");
});

test("a large filter tests what is cheap and selective first, and text only on the rows that are left", () => {
  const rows = 30_000;
  const large = DataFrame.fromColumns({
    text: Array.from({ length: rows }, (_, i) => `line ${i}`),
    half: ints(rows, (i) => i % 2),
    rare: ints(rows, (i) => i % 97),
  }).filter(col("text").like("%7%").and(col("half").eq(0)).and(col("rare").eq(3)));
  expect(stepsOf(large).slice(0, 3)).toEqual([
    "Filter text LIKE %7%",
    "Filter (half = 0)",
    "Filter (rare = 3)",
  ]);
});

test.each([
  ["a_n < 5L", "(a_n < 5)"],
  ["a_n IN (1.0, 2.00)", "(a_n IN (1, 2))"],
  ["a_n < 1.5", "(CAST(a_n AS DECIMAL(11,1)) < 1.5)"],
  ["a_n < 4294967296", "(CAST(a_n AS BIGINT) < 4294967296)"],
])("a column is compared in its own type where that holds the constant: %s", (condition, filter) => {
  expect(filters(`a WHERE ${condition}`)).toEqual([filter]);
});

test("a sort is dropped where its order cannot show", () => {
  const sorted = "(SELECT * FROM b ORDER BY b_n)";
  expect(outlineOf(query(`a SEMI JOIN ${sorted} ON a_k = b_k`))).toBe("semi(a, b)");
  expect(outlineOf(query(`(SELECT sum(b_k) FROM ${sorted})`))).toBe("aggregate(b)");
  expect(outlineOf(query(`(SELECT first(b_k) FROM ${sorted})`))).toBe("aggregate(sort(b))");
});
