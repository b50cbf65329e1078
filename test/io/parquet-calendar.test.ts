import { expect, test } from "vitest";
import { onlyColumn, plainFile, raw } from "./parquet-helpers.js";

const DATE = { physical: 1, converted: 6 };
const dates = (day, key, value) =>
  onlyColumn(plainFile(DATE, 1, raw(Int32Array.of(day)), { properties: [{ key, value }] }));

test.each([
  ["org.apache.spark.version", "2.4.8"],
  ["org.apache.spark.legacyDateTime", ""],
])("a Julian date is refused, and a later one read, in a file with %s", async (key, value) => {
  await expect(dates(-141_428, key, value)).rejects.toThrow(/'x'.*Julian/);
  expect(await dates(-141_427, key, value)).toEqual(["date", new Date("1582-10-15")]);
});

test("a newer Spark's old dates are Gregorian", async () => {
  expect(await dates(-141_428, "org.apache.spark.version", "3.5.1")).toEqual([
    "date",
    new Date("1582-10-14"),
  ]);
});
