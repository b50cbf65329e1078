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
