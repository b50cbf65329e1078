// Inputs large enough to repack keys, grow tables and reach the deep paths of sorting and selection.
import { expect, test } from "vitest";
import { count, DataFrame, desc, max, median, min, percentileDisc, sum } from "../../src/index.js";

const ROWS = 120_000;
const column = (value, length = ROWS) => Array.from({ length }, (_, i) => value(i));
const scramble = (i) => Math.imul(i + 1, 0x9e3779b1) >>> 0;
const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

const KEYS = {
  "rising ints": ["int", (i) => i >> 1],
  "falling ints with late NULLs": ["int?", (i) => (i > 100_000 && i % 7 === 0 ? null : -(i >> 2))],
  "ints that widen": ["int", (i) => (scramble(i) | 0) >> Math.max(0, 28 - (i >> 12))],
  "64-bit keys": ["bigint", (i) => BigInt.asIntN(64, BigInt(scramble(i % 50_000)) * 0x123456789abn)],
  doubles: ["double", (i) => (scramble(i % 70_000) - 2 ** 31) / 7],
  "text with a long common prefix": ["string", (i) => `${"prefix".repeat(i % 5)}${scramble(i % 80_000)}`],
};

test.each(Object.entries(KEYS))("grouping and sorting by %s", (_, [type, keyAt]) => {
  const keys = column(keyAt);
  const frame = DataFrame.fromColumns(
    { key: keys, row: column((i) => i), tag: column((i) => `t${scramble(i)}`) },
    { schema: { key: type } },
  );
  const expected = new Map();
  keys.forEach((key, row) => {
    const [n, total, top] = expected.get(key) ?? [0, 0, ""];
    expected.set(key, [n + 1, total + row, [top, `t${scramble(row)}`].sort()[1]]);
  });
  const groups = frame.groupBy("key").agg(count(), sum("row"), max("tag")).toTuples({ bigint: true });
  expect(groups.length).toBe(expected.size);
  expect(groups.filter(([key, ...rest]) => String(rest) !== String(expected.get(key)))).toEqual([]);

  const order = column((i) => i).sort(
    (a, b) => (keys[a] === null) - (keys[b] === null) || ascending(keys[b], keys[a]),
  );
  expect(frame.orderBy(desc("key")).select("row").toColumns().row.join()).toBe(order.join());
});

test.each([
  ["sorted", (i) => i],
  ["constant", () => 7],
  ["two values", (i) => i % 2],
  ["an organ pipe", (i) => Math.min(i, ROWS - i)],
  ["a sawtooth in step with the samples", (i) => i % (ROWS / 4)],
  ["powers of two", (i) => 2 ** ((i % 2000) - 1000)],
])("selection from %s", (_, valueAt) => {
  const x = column(valueAt);
  const sorted = x.toSorted(ascending);
  const result = DataFrame.fromColumns({ x }).agg(
    median("x"),
    percentileDisc(0.9).withinGroup("x"),
    min("x"),
  );
  expect(result.toTuples()).toEqual([
    [(sorted[ROWS / 2 - 1] + sorted[ROWS / 2]) / 2, sorted[ROWS * 0.9 - 1], sorted[0]],
  ]);
});
