import { expect, test } from "vitest";
import { col, SqlSession } from "../../src/index.js";
import { expectFailure } from "../failure.js";

const FROM = "FROM (SELECT b - a AS d FROM VALUES (date'2031-01-01', date'2031-01-05') t(a, b))";
const query = (value) => new SqlSession().sql(`SELECT ${value} ${FROM}`);

// Spark counts each of these in days or hours.
test.each([
  "cast(d AS int)",
  "try_cast(d AS bigint)",
  "cast(d AS decimal(9,2))",
  "int(d)",
  "cast(-d AS int)",
  "cast(abs(d) AS int)",
  "cast(d + d AS int)",
  "cast(INTERVAL 1 HOUR + d AS int)",
  "cast(coalesce(INTERVAL 0 DAY, d) AS int)",
  "cast(sum(d) AS int)",
  "cast(max(d) AS int)",
  "cast(lag(d) OVER (ORDER BY d) AS int)",
  "cast(array(d) AS array<int>)",
  "cast(struct(d).d AS int)",
  "cast((SELECT date'2031-01-05' - date'2031-01-01') AS int)",
])("%s is refused", (value) => {
  expectFailure(() => query(value), "UNSUPPORTED_FEATURE", /datediff/);
});

// The answers are Spark 4.3's.
test.each([
  ["cast(d * 1.5 AS int)", 518_400],
  ["cast(avg(d) AS int)", 345_600],
  ["cast(median(d) AS int)", 345_600],
  ["cast(cast(d AS interval day to second) AS int)", 345_600],
])("%s counts seconds", (value, seconds) => {
  expect(query(value).toTuples()).toEqual([[seconds]]);
});

test("a collected or united column is still known for a difference of dates", () => {
  for (const frame of [query("d").collect(), query("INTERVAL 1 DAY AS d").union(query("d"))])
    expectFailure(() => frame.select(col("d").cast("int")), "UNSUPPORTED_FEATURE", /datediff/);
});
