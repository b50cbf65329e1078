// Merging parts must change nothing: not the answer, and not the order in which rows are seen.
import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { inMergedParts } from "./merged.js";

const rows = Array.from({ length: 60 }, (_, i) => {
  const n = i % 7 === 0 || i % 4 === 3 ? null : ((i * i) % 23) - 5;
  const orNull = (value) => (n === null ? null : value);
  return {
    // The last group has only NULLs, and a group of one row comes late.
    key: i === 58 ? 9 : i % 4,
    i,
    n,
    x: Math.sin(i) * 10,
    flag: orNull(n > -5),
    text: orNull(`t${n}`),
    price: orNull(`${n}.25`),
    months: orNull(new F.YearMonthInterval(i)),
    span: orNull(new F.DayTimeInterval(i * 1001)),
    list: orNull([n % 3, i]),
  };
});
const frame = F.DataFrame.fromRows(rows, {
  schema: { key: "int", i: "int", n: "int?", price: "decimal(30,2)?", list: "array<int>?" },
});
const over = (names, ...argumentLists) =>
  names.split(" ").flatMap((name) => argumentLists.map((args) => [`${name}(${args})`, F[name](...args)]));

const EXACT = [
  ...over("any some boolOr every boolAnd", ["flag"]),
  ...over("bitAnd bitOr bitXor", ["n"]),
  ...over("sum trySum mean tryAvg median", ["n"], ["price"], ["months"], ["span"]),
  ...over(
    "min max collectList arrayAgg collectSet approxCountDistinct",
    ["n"],
    ["text"],
    ["price"],
    ["list"],
  ),
  ...over("first firstValue last lastValue anyValue mode", ["n"], ["text", true], ["price", true], ["list"]),
  ...over("maxBy minBy", ["i", "n"], ["text", "x"], ["list", "text"]),
  ...over("listagg stringAgg", ["text"], ["text", "|"]),
  ...over("percentile tryPercentile", ["n", 0.3], ["n", [0.1, 0.9], "i"]),
  ...over("percentileApprox approxPercentile", ["n", 0.3], ["span", [0.1, 0.9]]),
  ...over("histogramNumeric", ["n", 30]),
  ...over("countMinSketch", ["n", 0.1, 0.9, 1], ["text", 0.1, 0.9, 1]),
  ...over("regrCount", ["n", "x"]),
  ["an ordered mode", F.mode().withinGroup(F.desc("n"))],
  ["an ordered listagg", F.listagg("text", "|").withinGroup(F.desc("flag"))],
  ["a distinct list", F.collectList("text").distinct()],
  ["a distinct count of pairs", F.count("n", "flag").distinct()],
  ["a filtered last", F.last("i").filter("flag")],
];
const ROUNDED = [
  ...over("variance varSamp varPop stddev std stddevSamp stddevPop skewness kurtosis", ["n"], ["x"]),
  ...over("corr covarPop covarSamp regrSlope regrIntercept regrR2", ["n", "x"]),
  ...over("regrSxx regrSyy regrSxy regrAvgx regrAvgy", ["n", "x"]),
];

describe.each([1, 7, 32])("parts of %i rows", (partRows) => {
  function compare(aggregate, matching) {
    const [whole, groups] = [frame, frame.groupBy("key")].map((input) => input.agg(aggregate));
    const expected = (result) => result.toTuples().map((row) => row.map(matching));
    expect(inMergedParts(whole, partRows).toTuples()).toEqual(expected(whole));
    expect(inMergedParts(groups, partRows).orderBy("key").toTuples()).toEqual(
      expected(groups.orderBy("key")),
    );
  }

  test.each(EXACT)("%s", (_, aggregate) => compare(aggregate, (value) => value));

  test.each(ROUNDED)("%s", (_, aggregate) =>
    compare(aggregate, (value) => (value === null ? null : expect.closeTo(value, 10))),
  );

  test("input order is kept", () => {
    const texts = rows.map(({ text }) => text).filter((text) => text !== null);
    const results = [
      F.collectList("text"),
      F.listagg("text", "|"),
      F.first("text", true),
      F.last("text", true),
    ];
    expect(inMergedParts(frame.agg(...results), partRows).toTuples()).toEqual([
      [texts, texts.join("|"), texts[0], texts.at(-1)],
    ]);
  });
});
