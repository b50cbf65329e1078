import { expect, test } from "vitest";
import { col, count, DataFrame, defineAggregate, sum, udf, when } from "../../src/index.js";
import { inMergedParts } from "../exec/merged.js";
import { expectFailure } from "../failure.js";

const frame = DataFrame.fromColumns({ k: ["a", "b", "a", "a", "a"], x: [2, null, 3, 3, 4] });
const joined = defineAggregate(
  {
    init: () => [],
    update: (all, x) => void all.push(x),
    merge: (a, b) => [...a, ...b],
    finish: (all) => all.join("-"),
  },
  "string",
);

test("a udf closes over values, sees NULL, and stands wherever an expression does", () => {
  const labels = new Map([
    [2, "two"],
    [null, "none"],
  ]);
  const label = udf((x) => labels.get(x), "string?");
  expect(
    frame
      .groupBy({ label: label("x") })
      .agg(count())
      .orderBy("label")
      .toTuples(),
  ).toEqual([
    [null, 3],
    ["none", 1],
    ["two", 1],
  ]);
  expect(frame.agg(sum(udf((k, x) => k.length + (x ?? 0), "int")("k", "x"))).toArray()).toEqual([
    { "sum(udf(k, x))": 17 },
  ]);
});

test("two udfs over one column are not taken for each other", () => {
  const [up, down] = [1, -1].map((step) => udf((x) => x + step, "double"));
  expect(
    frame
      .limit(1)
      .select({ up: up("x"), down: down("x") })
      .toTuples(),
  ).toEqual([[3, 1]]);
});

test("a udf runs only on the rows that reach it, and may run a query of its own", () => {
  const atMost = udf((x) => frame.filter(col("x").lte(x.valueOf())).count(), "int");
  expect(frame.select({ n: when(col("x").isNotNull(), atMost("x")) }).toColumns().n).toEqual([
    1,
    null,
    3,
    3,
    4,
  ]);
  expectFailure(() => frame.select(atMost("x")).toArray(), "FAILED_EXECUTE_UDF", /failed on null: .*valueOf/);
});

test("bigints reach a udf exactly when asked for", () => {
  const ids = DataFrame.fromColumns({ id: [2n ** 60n + 1n] });
  expect(ids.select(udf(String, "string", { bigint: true })("id")).toTuples()).toEqual([
    ["1152921504606846977"],
  ]);
  expect(() => ids.select(udf(String, "string")("id")).toArray()).toThrow(/bigint: true/);
});

test("a result that is not of the declared type is refused", () => {
  expect(() => frame.select(udf(() => 1.5, "int")("x")).toArray()).toThrow(/of type int returned 1.5/);
  expectFailure(() => frame.select(udf(() => null, "int")("x")).toArray(), "NOT_NULL_ASSERT_VIOLATION");
  expectFailure(
    () => defineAggregate({ init: () => 0, update: () => 0 }),
    "INVALID_PARAMETER_VALUE",
    /no merge or finish/,
  );
});

test.each([1, 2, 5])(
  "a user-defined aggregate takes filters and DISTINCT, and merges parts of %i rows in order",
  (partRows) => {
    const query = frame
      .groupBy("k")
      .agg(joined("x"), joined("x").distinct(), joined("x").filter(col("x").gt(2)));
    expect(inMergedParts(query, partRows).orderBy("k").toTuples()).toEqual([
      ["a", "2-3-3-4", "2-3-4", "3-3-4"],
      ["b", "", "", ""],
    ]);
  },
);
