// The paths that only many rows reach, each against plain JavaScript.
import { describe, expect, test } from "vitest";
import { cutIntoTasks } from "../../src/exec/pipelines/tasks.js";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";

const ROWS = 120_000;
const scrambled = (row) => (Math.imul(row ^ (row >>> 7), 0x9e3779b1) >>> 8) % 100_003;
const upTo = (count, itemAt) => Array.from({ length: count }, (_, row) => itemAt(row));
const divided = (threads) => onThreads(threads, { morselRows: 1024, batchRows: 1024 });

function groupsOf(keys, values) {
  const groups = new Map(keys.map((key) => [key, []]));
  keys.forEach((key, row) => values[row] !== null && groups.get(key).push(values[row]));
  return groups;
}

describe.each([1, 3])("on %i threads", (threads) => {
  test.each([
    ["in no order", scrambled],
    ["rising", (row) => row],
    ["falling", (row) => ROWS - row],
    ["that jump near the end", (row) => scrambled(row) + (row > 0.7 * ROWS ? 1e6 : 0)],
    ["that differ by thread", (row) => scrambled(row) + 1e6 * Math.floor((3 * row) / ROWS)],
    ["that mostly tie", (row) => scrambled(row) % 3],
    ["that are mostly NULL", (row) => (row % 50 === 1 ? scrambled(row) : null)],
  ])("percentiles of values %s are exact", (_, valueAt) => {
    const [key, value] = [upTo(ROWS, (row) => (row < 3 ? 9 : row % 4)), upTo(ROWS, valueAt)];
    const expected = [...groupsOf(key, value)]
      .sort(([a], [b]) => a - b)
      .map(([name, values]) => {
        if (values.length === 0) return [name, null, null, null, null];
        values.sort((a, b) => a - b);
        const at = (fraction) => {
          const rank = (values.length - 1) * fraction;
          const [low, high] = [values[Math.floor(rank)], values[Math.ceil(rank)]];
          return low + (rank % 1) * (high - low);
        };
        return [name, at(0.5), at(0.75), values.at(-Math.ceil(values.length / 8)), [at(0), at(1)]];
      });
    for (const type of ["double?", "int?", "bigint?"]) {
      const result = F.DataFrame.fromColumns({ key, value }, { schema: { value: type } })
        .withOptions(divided(threads))
        .groupBy("key")
        .agg(
          F.median("value"),
          F.percentileCont(0.25).withinGroup(F.desc("value")),
          F.percentileDisc(0.125).withinGroup(F.desc("value")),
          F.percentile("value", [0, 1]),
        );
      expect(result.orderBy("key").toTuples()).toEqual(expected);
    }
  });

  test.each([
    ["a range with NULL", (row) => (row % 11 === 0 ? null : 5 + (row % 7))],
    ["a range, then NULL", (row) => (row === ROWS - 9 ? null : row % 7)],
    [
      "a range with NULL, then the value after it",
      (row) => (row === ROWS - 9 ? 7 : row % 11 ? row % 7 : null),
    ],
    [
      "a range with NULL, then the value before it",
      (row) => (row === ROWS - 9 ? -1 : row % 11 ? row % 7 : null),
    ],
    ["text that keeps growing", (row) => `k${row >> 1}`],
    ["growing text with NULL", (row) => (row % 11 ? `k${row >> 1}` : null)],
    ["growing text, then NULL", (row) => (row === ROWS - 9 ? null : `k${row >> 1}`)],
    ["text that turns long", (row) => `k${row >> 1}`.padEnd(row > ROWS / 2 ? 20 : 0)],
  ])("the keys of %s each get their own rows", (_, keyAt) => {
    const [key, value] = [upTo(ROWS, keyAt), upTo(ROWS, scrambled)];
    const expected = [...groupsOf(key, value)].map(([name, values]) => [
      name,
      values.reduce((a, b) => a + b),
    ]);
    const options = threads > 1 ? divided(threads) : onThreads(1, { batchRows: 1024 });
    const result = F.DataFrame.fromColumns({ key, value })
      .withOptions(options)
      .groupBy("key")
      .agg(F.sum("value"));
    const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
    expect(sorted(result.toTuples())).toEqual(sorted(expected));
  });
});

test("a percentile that is run again counts its rows once", async () => {
  const reports = [];
  const frame = F.DataFrame.fromColumns({ value: upTo(ROWS, (row) => row) }).withOptions(divided(1));
  const result = await frame
    .agg(F.median("value"))
    .collectAsync({ onProgress: (report) => reports.push(report) });
  expect(result.toTuples()).toEqual([[(ROWS - 1) / 2]]);
  expect(reports.at(-1)).toMatchObject({ rows: ROWS, fraction: 1 });
});

test.each([40n, 50n, 51n, 52n, 53n, 62n])("totals of values just under 2^%i are exact", (bits) => {
  for (const sign of [1n, -1n]) {
    const value = upTo(4096, () => sign * (2n ** bits - 1n));
    const frame = F.DataFrame.fromColumns({ value });
    const total = String(4096n * value[0]);
    expect(frame.agg(F.sum(F.col("value").cast("decimal(20,0)")).cast("string")).toTuples()).toEqual([
      [total],
    ]);
    const asBigint = () => frame.agg(F.sum("value").cast("string")).toTuples();
    if (bits <= 51n) expect(asBigint()).toEqual([[total]]);
    else expectFailure(asBigint, "ARITHMETIC_OVERFLOW", /sum\(value\)/);
  }
});

test("a decimal whose low word is small is not taken for a small one", () => {
  const value = upTo(4096, (row) => (row === 77 ? String(2n ** 64n) : "1"));
  const frame = F.DataFrame.fromColumns({ value }, { schema: { value: "decimal(25,0)" } });
  expect(frame.agg(F.sum("value").cast("string")).toTuples()).toEqual([[String(2n ** 64n + 4095n)]]);
});

test.each([1, 5, 1000])("the tasks of %i morsels cover each once", (count) => {
  const morsels = upTo(count, (morsel) => ({ rows: scrambled(morsel) % 7 }));
  for (const threads of [1, 2, 7]) {
    const edges = cutIntoTasks(morsels, threads, 10);
    expect([edges[0], edges.at(-1)]).toEqual([0, count]);
    expect(edges).toEqual([...new Set(edges)].sort((a, b) => a - b));
    if (count > 100) expect(edges.length - 1).toBeGreaterThanOrEqual(threads);
  }
});

test.each([
  ["of one length", (row) => Math.floor(row / 1000)],
  ["that return to a key", (row) => Math.floor(row / 67) % 5],
  ["that lengthen", (row) => Math.floor(Math.sqrt(row))],
  ["that shorten", (row) => Math.floor(Math.sqrt(ROWS - row))],
  ["with a stray row", (row) => (row % 997 === 0 ? -1 : row >> 12)],
  ["between rows in no order", (row) => ((row >> 9) % 3 === 2 ? scrambled(row) % 50 : row >> 9)],
  ["of NULL", (row) => ((row >> 8) % 3 === 0 ? null : row >> 8)],
])("keys in runs %s get their own totals", (_, keyAt) => {
  const key = upTo(ROWS, keyAt);
  const value = upTo(ROWS, (row) => (row % 9001 > 8800 ? null : Math.imul(row, 0x9e3779b1)));
  const expected = [...groupsOf(key, value)].map(([name, values]) => [
    name,
    values.length === 0 ? null : values.reduce((total, item) => total + item),
  ]);
  const frame = F.DataFrame.fromColumns({ key, value }, { schema: { key: "int?", value: "int?" } });
  for (const batchRows of [509, 65_536]) {
    const totals = frame.withOptions(onThreads(1, { batchRows })).groupBy("key").agg(F.sum("value"));
    expect(new Map(totals.toTuples())).toEqual(new Map(expected));
  }
});

test("medians of so many values that they take many partitions are exact", () => {
  const [groups, size] = [5000, 821];
  const key = new Int32Array(groups * size).map((_, row) => row % groups);
  // Each group holds its key plus every number below `size`, out of order.
  const value = key.map((name, row) => name + ((Math.floor(row / groups) * 37) % size));
  const medians = F.DataFrame.fromColumns({ key, value })
    .withOptions({ threads: 1 })
    .groupBy("key")
    .agg(F.median("value"));
  expect(medians.orderBy("key").toTuples()).toEqual(upTo(groups, (name) => [name, name + (size - 1) / 2]));
});
