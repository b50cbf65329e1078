// The examples and rules that Databricks, Flink and DLI publish for their aggregates.
import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";

const of = (type, ...x) => F.DataFrame.fromColumns({ x }, { schema: { x: type } });
const answer = (frame, aggregate, options) => frame.agg(aggregate).toTuples(options)[0][0];
const typeOf = (frame, aggregate) => frame.agg(aggregate).dtypes[0][1];

describe("Databricks' sum", () => {
  test("plain, filtered, distinct and with NULLs", () => {
    expect(answer(of("int", 5, 10, 15), F.sum("x"))).toBe(30);
    expect(answer(of("int", 5, 10, 15), F.sum("x").filter(F.col("x").lt(15)))).toBe(15);
    expect(answer(of("int", 5, 10, 10, 15), F.sum("x").distinct())).toBe(30);
    expect(answer(of("int?", null, 10, 15), F.sum("x"))).toBe(25);
    expect(answer(of("int?", null, null), F.sum("x"))).toBe(null);
  });

  test("a bigint that overflows", () => {
    const frame = of("bigint", 5n * 10n ** 18n, 5n * 10n ** 18n);
    expect(answer(frame, F.trySum("x"))).toBe(null);
    expectFailure(() => answer(frame, F.sum("x")), "ARITHMETIC_OVERFLOW");
    expect(answer(frame.withOptions({ ansi: false }), F.sum("x"), { bigint: true })).toBe(
      BigInt.asIntN(64, 10n ** 19n),
    );
  });

  test("an interval that overflows", () => {
    const years = new F.YearMonthInterval(100_000_000 * 12);
    const frame = of("interval year to month", years, years);
    expect(answer(frame, F.trySum("x"))).toBe(null);
    expectFailure(() => answer(frame, F.sum("x")), "ARITHMETIC_OVERFLOW");
  });

  test.each([
    ["tinyint", "bigint?"],
    ["smallint", "bigint?"],
    ["int", "bigint?"],
    ["bigint", "bigint?"],
    ["float", "double?"],
    ["double", "double?"],
    ["decimal(9,2)", "decimal(19,2)?"],
    ["decimal(25,2)", "decimal(31,2)?"],
    ["interval year to month", "interval year to month?"],
    ["interval day to second", "interval day to second?"],
  ])("of %s is %s", (type, expected) => {
    expect(typeOf(of(type).withOptions({ sumPrecisionCap: 31 }), F.sum("x"))).toBe(expected);
  });
});

describe("Flink", () => {
  test("MAX and MIN", () => {
    const results = [F.max("x"), F.max("x").distinct(), F.min("x"), F.min("x").distinct()];
    expect(
      of("int", 0, 1, 2, 3)
        .agg(...results)
        .toTuples(),
    ).toEqual([[3, 3, 0, 0]]);
  });

  test.each([
    ["STDDEV_POP", F.stddevPop, 0.986154],
    ["STDDEV_SAMP", F.stddevSamp, 1.138713],
  ])("%s", (_, deviation, expected) => {
    const values = ["0.5", "1.5", "2.2", "3.2"];
    expect(answer(of("decimal(2,1)", ...values), deviation("x"))).toBeCloseTo(expected, 6);
    expect(answer(of("decimal(2,1)", ...values, "2.2"), deviation("x").distinct())).toBeCloseTo(expected, 6);
  });
});

describe("DLI's percentile", () => {
  const warehouse = F.DataFrame.fromColumns(
    { id: ["city1", "city2", "city1", "city2", "city2"], items: [400, 10, 601, 354, 900] },
    { schema: { items: "bigint" } },
  );

  test.each([F.percentile, F.tryPercentile])("is a double, whole or by group", (percentile) => {
    const middle = percentile("items", 0.5);
    expect([typeOf(warehouse, middle), answer(warehouse, middle)]).toEqual(["double?", 400]);
    expect(warehouse.groupBy("id").agg(middle).orderBy("id").toTuples()).toEqual([
      ["city1", 500.5],
      ["city2", 354],
    ]);
  });

  test.each([
    ["a fraction below 0", warehouse, "items", -0.1],
    ["a fraction above 1", warehouse, "items", 1.1],
    ["booleans", of("boolean", true), "x", 0.5],
    ["dates", of("date", new Date(0)), "x", 0.5],
    ["arrays", of("array<int>", [1]), "x", 0.5],
  ])("is NULL for %s, where Spark's is an error", (_, frame, column, fraction) => {
    expect(answer(frame, F.tryPercentile(column, fraction))).toBe(null);
    expectFailure(() => answer(frame, F.percentile(column, fraction)), "DATATYPE_MISMATCH");
  });

  test("is NULL for words", () => {
    expect(answer(warehouse, F.tryPercentile("id", 0.5))).toBe(null);
  });
});
