// Small inputs that other engines have been reported to get wrong.
import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import {
  avg,
  col,
  count,
  DataFrame,
  desc,
  lit,
  median,
  percentileCont,
  percentileDisc,
  readCsv,
  sum,
} from "../../src/index.js";
import { expectFailure } from "../failure.js";

const of = (type, x) => DataFrame.fromColumns({ x }, { schema: { x: type } });
const counts = (frame) => frame.groupBy("x").agg(count()).orderBy("x").toTuples();
const fromVector = (x) => DataFrame.fromArrow(new arrow.Table({ x }));
const words = (values, indices = new arrow.Int32()) =>
  arrow.vectorFromArray(values, new arrow.Dictionary(new arrow.Utf8(), indices));
const csv = (text) => readCsv(new TextEncoder().encode(text));

describe("the sum of nothing is NULL, and its group stays", () => {
  const sizes = [1, 15, 16, 17, 2047, 2049, 4095, 4096, 4097, 70_000];
  test.each(sizes.flatMap((size) => ["int?", "bigint?", "double?"].map((type) => [size, type])))(
    "%i rows of %s",
    (size, type) => {
      const frame = DataFrame.fromColumns(
        { x: Array(size).fill(null), y: Array(size).fill(1) },
        { schema: { x: type, y: type } },
      );
      const sums = { nulls: sum("x"), unmatched: sum("y").filter(col("y").lt(0)) };
      expect(frame.groupBy("y").agg(sums).toTuples()).toEqual([[1, null, null]]);
      expect(frame.agg(sums).toTuples()).toEqual([[null, null]]);
      expect(frame.filter(col("y").lt(0)).agg(sum("y"), count()).toTuples()).toEqual([[null, 0]]);
    },
  );
});

test("a sum of ints is wider than an int", () => {
  expect(of("int", [2100000000, 100000000]).agg(sum("x")).toTuples()).toEqual([[2200000000]]);
});

test("a sum of bigints overflows exactly when its total does", () => {
  const [most, least] = [2n ** 63n - 1n, -(2n ** 63n)];
  const total = (values, options = {}) =>
    of("bigint", values).withOptions(options).agg(sum("x")).toTuples({ bigint: true })[0][0];
  expectFailure(() => total([most, 1n]), "ARITHMETIC_OVERFLOW", /sum\(x\)/);
  expectFailure(() => total([least, -1n]), "ARITHMETIC_OVERFLOW");
  expectFailure(() => total([most, most, 2n]), "ARITHMETIC_OVERFLOW");
  expect([total([most - 1n, 1n]), total([least + 1n, -1n]), total([most, 1n, -1n])]).toEqual([
    most,
    least,
    most,
  ]);
  expect(total([most, 1n], { ansi: false })).toBe(least);
});

test("statistics of bigints keep their fraction", () => {
  expect(of("bigint", [3n, 8n]).agg(avg("x"), median("x")).toTuples()).toEqual([[5.5, 5.5]]);
});

test("a percentile keeps its direction and its position", () => {
  expect(
    of("int", [10, 20, 30, 40])
      .agg(percentileCont(0).withinGroup(desc("x")))
      .toTuples(),
  ).toEqual([[40]]);
  expect(of("int", [10, 20, 30]).agg(percentileDisc(0.7).withinGroup("x")).toTuples()).toEqual([[30]]);
});

test.each([
  [[4, NaN, 8], NaN],
  [[4, null, 8], 6],
])("NaN is not NULL: the mean of %j", (values, mean) => {
  expect(of("double?", values).agg(avg("x")).toTuples()).toEqual([[mean]]);
  expect(
    of("double?", values)
      .groupBy({ key: lit("a") })
      .agg(avg("x"))
      .toTuples(),
  ).toEqual([["a", mean]]);
});

test("a distinct count leaves NULL out", () => {
  expect(of("int?", [4, null, 4]).agg(count("x").distinct()).toTuples()).toEqual([[1]]);
});

test("one instant is the same in every time unit", () => {
  const instants = [1n, 10n ** 3n, 10n ** 6n, 10n ** 9n].map((perSecond, unit) =>
    arrow.makeVector(
      arrow.makeData({
        type: new arrow.Timestamp(unit, "UTC"),
        length: 1,
        data: BigInt64Array.of(1_700_000_000n * perSecond),
      }),
    ),
  );
  for (const instant of instants)
    expect(counts(fromVector(instant))).toEqual([[new Date(1_700_000_000_000), 1]]);
});

test("each chunk may have its own dictionary", () => {
  const frame = fromVector(words(["ash", "elm"]).concat(words(["oak", "ash"])));
  expect(counts(frame)).toEqual([
    ["ash", 2],
    ["elm", 1],
    ["oak", 1],
  ]);
});

test.each([
  ["text", arrow.vectorFromArray(["a", "b", null, "c", "d"], new arrow.Utf8()), ["b", null, "c"]],
  ["a dictionary", words(["a", "b", null, "c", "d"]), ["b", null, "c"]],
  [
    "booleans",
    arrow.vectorFromArray([false, true, null, false, true], new arrow.Bool()),
    [true, null, false],
  ],
  ["numbers", arrow.vectorFromArray([1, 2, null, 3, 4], new arrow.Int16()), [2, null, 3]],
])("a slice of %s starts where it says", (_, vector, expected) => {
  const frame = fromVector(vector.slice(1, 4));
  expect(frame.toColumns().x).toEqual(expected);
  expect(frame.filter(col("x").eq(col("x"))).toColumns().x).toEqual([expected[0], expected[2]]);
});

test("dictionary indices may have 64 bits", () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int64());
  const dictionary = arrow.vectorFromArray(["red", "blue"], new arrow.Utf8());
  const frame = fromVector(
    arrow.makeVector(arrow.makeData({ type, length: 3, data: BigInt64Array.of(1n, 0n, 1n), dictionary })),
  );
  expect(frame.toColumns().x).toEqual(["blue", "red", "blue"]);
  expect(counts(frame)).toEqual([
    ["blue", 2],
    ["red", 1],
  ]);
});

test("padded offsets add no rows", () => {
  const table = new arrow.Table({ x: arrow.vectorFromArray(["a", "bc"], new arrow.Utf8()) });
  expect(counts(DataFrame.fromArrow(arrow.tableFromIPC(arrow.tableToIPC(table))))).toEqual([
    ["a", 1],
    ["bc", 1],
  ]);
});

test.each([
  ["long ids", "x\n9007199254740993\n9007199254740992\n", 2],
  ["20-digit ids", "x\n12345678901234567891\n12345678901234567892\n", 2],
  ["leading zeros", "x\n007\n07\n7\n", 3],
])("%s in a CSV file stay distinct", async (_, text, groups) => {
  expect((await csv(text)).groupBy("x").agg(count()).count()).toBe(groups);
});
