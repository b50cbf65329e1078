// Aggregates and types that other engines have been reported to get wrong.
import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";

const of = (type, x) => F.DataFrame.fromColumns({ x }, { schema: { x: type } });
const throughIpc = (frame) => arrow.tableFromIPC(arrow.tableToIPC(frame.toArrow()));
const SHAPES = [
  ["ungrouped", (frame, aggregate) => frame.agg(aggregate).toTuples()[0][0]],
  ["grouped", (frame, aggregate) => frame.groupBy(F.col("x").isNull()).agg(aggregate).toTuples()[0][1]],
];

describe.each(SHAPES)("%s", (_, answer) => {
  test("a decimal overflow is not forgotten", () => {
    const huge = "9".padEnd(38, "0");
    const frame = of("decimal(38,0)", [huge, huge, "5"]);
    expect(() => answer(frame, F.sum("x"))).toThrow(/overflow|out of range|does not fit/i);
    expect(answer(frame, F.trySum("x"))).toBe(null);
    expect(answer(frame.withOptions({ ansi: false }), F.sum("x"))).toBe(null);
  });

  test("nor is one that wraps 128 bits back into range", () => {
    const frame = of("decimal(38,0)", Array(4).fill("9".padEnd(38, "0")));
    expect(answer(frame, F.trySum("x"))).toBe(null);
  });

  test("a low approximate fraction is the least value", () => {
    expect(answer(of("int", [5, 6, 7, 8]), F.percentileApprox("x", 0.2))).toBe(5);
  });

  test("mode counts the two zeros as one", () => {
    expect(answer(of("double", [-0, 0, 0, 0, -0, 4.5, 4.5, 4.5, 4.5]), F.mode("x"))).toBe(0);
  });

  test.each(["float", "double"])("a set of %s has one NaN and one zero", (type) => {
    expect(answer(of(type, [NaN, -0, NaN, 0]), F.collectSet("x")).sort()).toEqual([0, NaN]);
  });
});

test("a decimal keeps its scale and sign through Arrow", () => {
  const frame = F.DataFrame.fromArrow(throughIpc(of("decimal(9,2)", ["-7.25"])));
  expect(frame.dtypes[0][1]).toMatch(/^decimal\(9,2\)/);
  expect(frame.agg(F.min("x"), F.sum("x"), F.avg("x")).toTuples()[0].map(String)).toEqual(
    Array(3).fill("-7.25"),
  );
});

test("an all-NULL result has whole buffers, which strict readers of IPC demand", () => {
  const table = throughIpc(of("boolean?", [null, null]).agg({ all: F.boolAnd("x") }));
  const [data] = table.getChild("all").data;
  expect([String(data.type), data.length, data.nullCount]).toEqual(["Bool", 1, 1]);
  expect(data.values.length).toBeGreaterThan(0);
  expect(data.nullBitmap.length).toBeGreaterThan(0);
});

describe("sumPrecisionCap", () => {
  test.each([
    [21, 31, 31],
    [22, 32, 31],
    [31, 38, 31],
    [35, 38, 35],
  ])("%i digits sum to %i, or to %i under a cap of 31", (precision, spark, capped) => {
    const frame = of(`decimal(${precision},2)`, []);
    const types = [frame, frame.withOptions({ sumPrecisionCap: 31 })].map(
      (one) => one.agg(F.sum("x")).dtypes[0][1],
    );
    expect(types).toEqual([`decimal(${spark},2)?`, `decimal(${capped},2)?`]);
  });

  test("decides where a sum overflows", () => {
    const frame = of("decimal(31,0)", ["9".repeat(31), "1"]);
    expect(frame.agg(F.sum("x")).toTuples()[0][0].toFixed()).toBe("1".padEnd(32, "0"));
    expect(frame.withOptions({ sumPrecisionCap: 31 }).agg(F.trySum("x")).toTuples()).toEqual([[null]]);
  });
});

const bytes = (...values) => Uint8Array.from(values);

// Four values of each type, ascending.
describe.each([
  ["decimal(9,2)", ["-7.25", "-0.01", "2.5", "10"]],
  ["decimal(38,0)", [-(2n ** 64n), -1n, 2n ** 63n, 2n ** 64n].map(String)],
  ["interval year to month", [-13, -1, 0, 256].map((months) => new F.YearMonthInterval(months))],
  [
    "interval day to second",
    [-(2n ** 62n), -1n, 2n ** 60n, 2n ** 60n + 1n].map((n) => new F.DayTimeInterval(n)),
  ],
  ["binary", [bytes(), bytes(0), bytes(0, 0), bytes(255)]],
  ["array<int?>", [[], [null], [-1, 5], [2]]],
  ["array<string>", [[""], ["a", "b"], ["ab"], ["b"]]],
  [
    "struct<a:int?,b:string>",
    [
      { a: null, b: "z" },
      { a: -1, b: "y" },
      { a: 1, b: "" },
      { a: 1, b: "a" },
    ],
  ],
])("%s", (type, ascending) => {
  const [a, b, c, d] = ascending;
  const frame = of(`${type}?`, [c, null, a, d, c, b, null, c]);
  const read = (values) => of(`${type}?`, values).toColumns().x;

  test("is a sort key", () => {
    expect(frame.orderBy("x").toColumns().x).toEqual(read([null, null, a, b, c, c, c, d]));
    expect(frame.orderBy(F.desc("x")).limit(5).toColumns().x).toEqual(read([d, c, c, c, b]));
  });

  test("is a group key", () => {
    const { x, n } = frame.groupBy("x").agg({ n: F.count() }).orderBy("x").toColumns();
    expect([x, [...n]]).toEqual([read([null, a, b, c, d]), [2, 1, 1, 3, 1]]);
  });

  test("has a min, a max and a first", () => {
    const results = [F.min("x"), F.max("x"), F.first("x")];
    expect(frame.agg(...results).toTuples()).toEqual([read([a, d, c])]);
    const groups = frame.groupBy(F.col("x").isNull().as("missing")).agg(...results);
    expect(groups.orderBy("missing").drop("missing").toTuples()).toEqual([
      read([a, d, c]),
      [null, null, null],
    ]);
  });
});

test("a map has a first, but no order and no equality", () => {
  const frame = of("map<string,int>", [new Map([["a", 1]])]);
  expect(frame.agg(F.first("x")).toTuples()).toEqual([[new Map([["a", 1]])]]);
  for (const aggregate of [F.min, F.collectSet])
    expectFailure(() => frame.agg(aggregate("x")), "DATATYPE_MISMATCH");
});
