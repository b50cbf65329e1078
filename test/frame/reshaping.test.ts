import { expect, test } from "vitest";
import * as F from "../../src/index.js";

const sales = F.DataFrame.fromColumns({ shop: ["a", "a", "b"], day: ["x", "y", "x"], sold: [1, 2, 4] });
const times = F.DataFrame.fromColumns({ at: [1, 4, 12].map((second) => new Date(second * 1000)) });

test("pivot leaves an empty cell NULL", () => {
  expect(sales.groupBy("shop").pivot("day").agg(F.sum("sold")).orderBy("shop").toTuples()).toEqual([
    ["a", 1, 2],
    ["b", 4, null],
  ]);
});

test.each([
  [
    "tumbling",
    () => F.window("at", "10 seconds"),
    [
      [0, 10, 2],
      [10, 20, 1],
    ],
  ],
  [
    "hopping",
    () => F.window("at", "10 seconds", "5 seconds"),
    [
      [-5, 5, 2],
      [0, 10, 2],
      [5, 15, 1],
      [10, 20, 1],
    ],
  ],
  [
    "session",
    () => F.sessionWindow("at", "5 seconds"),
    [
      [1, 9, 2],
      [12, 17, 1],
    ],
  ],
])("%s windows", (_, key, expected) => {
  const rows = times.groupBy(key()).agg(F.count()).orderBy("window_start").toTuples();
  expect(rows.map(([start, end, count]) => [+start / 1000, +end / 1000, count])).toEqual(expected);
});

test("a window of zero length is refused", () => {
  expect(() => times.groupBy(F.window("at", "0 seconds")).agg(F.count())).toThrow(F.SheafError);
});

test("a name clash offers a suffix", () => {
  expect(() => sales.join(sales, { on: "shop" })).toThrow(/suffix/);
});

test("pivot counts each cell's rows", () => {
  const frame = F.DataFrame.fromColumns({ k: ["a", "a", "a"], p: ["x", "x", "y"] });
  expect(frame.groupBy("k").pivot("p").agg(F.count()).toArray()).toEqual([{ k: "a", x: 2, y: 1 }]);
});

test("the hour that repeats when clocks go back is two windows", () => {
  const at = ["05:30", "06:30"].map((time) => new Date(`2025-11-02T${time}Z`));
  const frame = F.DataFrame.fromColumns({ at }).withOptions({ timeZone: "America/New_York" });
  expect(
    frame
      .groupBy(F.window("at", "1 hour"))
      .agg(F.count())
      .toTuples()
      .map((row) => row[2]),
  ).toEqual([1, 1]);
});

test("unpivot", () => {
  const frame = F.DataFrame.fromColumns({ k: ["a"], x: [1], y: [2] });
  expect(frame.unpivot("k", ["x", "y"]).toTuples()).toEqual([
    ["a", "x", 1],
    ["a", "y", 2],
  ]);
});

test("explode drops a row with no items, unless it is outer", () => {
  const frame = F.DataFrame.fromColumns({ x: [[1, 2], [], null] }, { schema: { x: "array<int>?" } });
  expect(frame.explode("x").toTuples().flat()).toEqual([1, 2]);
  expect(frame.explode("x", { outer: true }).toTuples().flat()).toEqual([1, 2, null, null]);
});

test("summary", () => {
  const frame = F.DataFrame.fromColumns({ x: [1, 2, 3] }, { schema: { x: "int" } });
  expect(Object.fromEntries(frame.summary().toTuples())).toEqual({
    count: "3",
    mean: "2.0",
    stddev: "1.0",
    min: "1",
    "25%": "1",
    "50%": "2",
    "75%": "3",
    max: "3",
  });
});

test("groupingSets and grouping", () => {
  const totals = sales.groupingSets([["shop"], []]).agg(F.sum("sold"), F.grouping("shop"));
  expect(totals.orderBy("shop").toTuples()).toEqual([
    [null, 7, 1],
    ["a", 3, 0],
    ["b", 4, 0],
  ]);
});

test("too many pivot columns or grouping sets are refused", () => {
  const many = F.DataFrame.fromColumns({ x: Array.from({ length: 10_001 }, (_, i) => i) });
  expect(() => many.groupBy().pivot("x").agg(F.count())).toThrow(/10,?000/);
  const names = [..."abcdefghijklm"];
  const wide = F.DataFrame.fromColumns(Object.fromEntries(names.map((name) => [name, [1]])));
  expect(() => wide.cube(...names).agg(F.count())).toThrow(/4,?096/);
});
