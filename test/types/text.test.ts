import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitsPrecision } from "../../src/types/decimal.js";
import { scalarFormatter } from "../../src/types/text/format.js";
import { scalarParser } from "../../src/types/text/parse.js";
import { parseType } from "../../src/types/type-string.js";

const parse = (type, text, zone = "UTC") => scalarParser(parseType(type), zone)(text);
const format = (type, value, zone = "UTC") => scalarFormatter(parseType(type), zone)(value);

// Spark 4.3.0's answers to try_cast(text AS type). A case is [text] where that is NULL, and otherwise
// [text, the stored value, the value cast back to a string].
const spark = JSON.parse(readFileSync(new URL("spark-text-casts.json", import.meta.url), "utf8"));

describe("casts agree with Spark", () => {
  test.each(spark)("$type in $timeZone", ({ type, timeZone, cases }) => {
    const { kind, precision } = parseType(type);
    const answer = (text) => {
      const value = parse(type, text, timeZone);
      if (value === undefined || (kind === "decimal" && !fitsPrecision(value, precision))) return [text];
      return [text, typeof value === "number" ? value : String(value), format(type, value, timeZone)];
    };
    const isNumber = /^(tinyint|smallint|int|float|double|date|interval year to month)$/.test(type);
    const expected = cases.map(([text, stored, spelt]) =>
      stored === undefined ? [text] : [text, isNumber ? Number(stored) : stored, spelt],
    );
    expect(cases.map(([text]) => answer(text))).toEqual(expected);
  });

  test.each([
    ["array<int?>", [1, null, 3], "[1, null, 3]"],
    ["array<int>", [], "[]"],
    ["array<void>", [null], "[null]"],
    ["struct<a:void,b:string,c:array<double>>", [null, "x", [1e10]], "{null, x, [1.0E10]}"],
    ["struct<>", [], "{}"],
    ["map<string,decimal(3,2)?>", Object.entries({ a: 150n, b: null }), "{a -> 1.50, b -> null}"],
    ["array<binary>", [Uint8Array.of(0x68, 0x69)], "[hi]"],
    ["binary", Uint8Array.of(0xef, 0xbb, 0xbf, 0x68), "\ufeffh"],
    ["array<date>", [19724], "[2024-01-02]"],
    ["array<interval year to month>", [14], "[INTERVAL '1-2' YEAR TO MONTH]"],
  ])("%s as a string", (type, value, expected) => {
    expect(format(type, value)).toBe(expected);
  });
});

test("floating-point numbers get no more digits than they need", () => {
  // Java 17 writes 1.9999999999999998E23 and 1.23456792E8.
  expect(format("double", 2e23)).toBe("2.0E23");
  expect(format("float", 123456792)).toBe("1.2345679E8");
});

test.each([
  ["double", fc.double()],
  ["float", fc.float()],
  ["bigint", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ["decimal(38,7)", fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n)],
  ["date", fc.integer()],
  ["timestamp", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ["interval year to month", fc.integer()],
  ["interval day to second", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
])("any %s survives a trip through text", (type, values) => {
  const survives = (value) => Object.is(parse(type, format(type, value)), value);
  fc.assert(fc.property(values, survives), { seed: 1, numRuns: 2000 });
});

test("a decimal with too many digits is a value, not invalid text", () => {
  expect(parse("decimal(3,2)", "-1234.565")).toBe(-123457n);
  expect(fitsPrecision(parse("decimal(38,0)", "1e2000000000"), 38)).toBe(false);
});

test("text becomes its UTF-8 bytes, and never a nested value", () => {
  expect(parse("binary", "é")).toEqual(Uint8Array.of(0xc3, 0xa9));
  expect(scalarParser(parseType("array<int>"), "UTC")).toBeUndefined();
});

test("very long text is read or refused", () => {
  const [zeros, blanks] = ["0".repeat(1e6), " ".repeat(1e6)];
  expect(parse("bigint", `${zeros}7`)).toBe(7n);
  expect(parse("decimal(5,2)", `1.5${zeros}`)).toBe(150n);
  expect(parse("float", `16777217.${zeros}1`)).toBe(16777218);
  const texts = [`1${zeros}x`, `0x${zeros}`, `1${blanks}1`, `INTERVAL${blanks}x`, `2024-1-2 3:4:5.${zeros}x`];
  for (const type of new Set(spark.map(({ type }) => type).filter((type) => type !== "date"))) {
    for (const text of texts) expect(parse(type, text)).toBeUndefined();
  }
});
