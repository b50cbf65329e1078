// Joins, set operations and subtotals over seeded rows, against nested loops.
import { expect, test } from "vitest";
import * as F from "../../src/index.js";
import { onThreads } from "../threads.js";
import { SEED } from "./seed.js";

const TUNINGS = [{}, { batchRows: 1 }, { batchRows: 7 }].flatMap((size) =>
  [true, false].flatMap((optimize) =>
    [false, true].map((collideHashes) => ({ ...size, optimize, collideHashes })),
  ),
);
const CASES = [
  ...[1, 2, 3, 3 + (SEED % 100_000)].flatMap((seed) =>
    TUNINGS.flatMap((tuning) => [1, 3].map((threads) => ({ seed, threads, tuning }))),
  ),
  ...[1, 2, 16].map((threads) => ({
    seed: threads + (SEED % 100_000),
    threads,
    tuning: { plannedMemory: threads === 1 ? 1 : 16_384, morselRows: 3 },
  })),
];
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const unique = (rows) => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];

/** Two sides with NULLs and duplicates. Seeds 1 and 2 each leave one side empty. */
function sides({ seed, threads = 1, tuning }) {
  let state = seed * 7919;
  const pick = (from) => from[(state = (state * 48271) % 2147483647) % from.length];
  const side = (names, length) => {
    const rows = Array.from({ length }, () => [
      pick([null, 0, 1, 2]),
      pick([null, "", "x"]),
      pick([1, 2, 3]),
    ]);
    const columns = Object.fromEntries(names.map((name, i) => [name, rows.map((row) => row[i])]));
    const schema = { [names[0]]: "int?", [names[1]]: "string?", [names[2]]: "int" };
    return [rows, F.DataFrame.fromColumns(columns, { schema }).withOptions(onThreads(threads, tuning))];
  };
  return [...side(["a", "b", "c"], seed === 1 ? 0 : 20), ...side(["x", "y", "z"], seed === 2 ? 0 : 15)];
}

function naiveJoin(left, right, how, matches) {
  if (how === "semi" || how === "anti")
    return left.filter((l) => right.some((r) => matches(l, r)) === (how === "semi"));
  const none = [null, null, null];
  const rows = left.flatMap((l) => right.filter((r) => matches(l, r)).map((r) => [...l, ...r]));
  if (how === "left" || how === "full")
    rows.push(...naiveJoin(left, right, "anti", matches).map((l) => [...l, ...none]));
  if (how === "right" || how === "full")
    rows.push(...right.filter((r) => !left.some((l) => matches(l, r))).map((r) => [...none, ...r]));
  return rows;
}

const same = (l, r, i) => l[i] !== null && l[i] === r[i];
const CONDITIONS = [
  [{ on: { a: "x" } }, (l, r) => same(l, r, 0)],
  [{ on: { a: "x", b: "y" } }, (l, r) => same(l, r, 0) && same(l, r, 1)],
  [{ on: { b: "y" }, condition: F.col("c").lt(F.col("z")) }, (l, r) => same(l, r, 1) && l[2] < r[2]],
];

test.each(["inner", "left", "right", "full", "semi", "anti"])("%s join", (how) => {
  for (const [l, left, r, right] of CASES.map(sides)) {
    for (const [options, matches] of CONDITIONS) {
      const joined = left.join(right, { ...options, how });
      const rows = naiveJoin(l, r, how, matches);
      joined.dtypes.forEach(([, type], i) =>
        expect(type.endsWith("?") || rows.every((row) => row[i] !== null)).toBe(true),
      );
      if (how !== "semi" && how !== "anti")
        expect(sorted(joined.filter(F.col("z").gt(1)).toTuples())).toEqual(
          sorted(rows.filter((row) => row[5] > 1)),
        );
      expect(sorted(joined.toTuples())).toEqual(sorted(rows));
      expect(sorted(joined.filter(F.col("a").isNull()).toTuples())).toEqual(
        sorted(rows.filter(([a]) => a === null)),
      );
    }
  }
});

test("cross join", () => {
  for (const [l, left, r, right] of CASES.map(sides))
    expect(sorted(left.join(right, { how: "cross" }).toTuples())).toEqual(
      sorted(naiveJoin(l, r, "inner", () => true)),
    );
});

test.each(["union", "intersect", "except"])("%s", (verb) => {
  for (const [l, left, r, right] of CASES.map(sides)) {
    const inRight = (row) => sorted(r).includes(JSON.stringify(row));
    const rows =
      verb === "union" ? [...l, ...r] : unique(l).filter((row) => inRight(row) === (verb === "intersect"));
    expect(sorted(left[verb](right).toTuples())).toEqual(sorted(rows));
  }
});

test.each([
  ["rollup", [0, 1, 3]],
  ["cube", [0, 1, 2, 3]],
])("%s", (verb, ids) => {
  for (const [l, left] of CASES.filter(({ seed }) => seed !== 1).map(sides)) {
    const rows = ids.flatMap((id) => {
      const keyOf = ([a, b]) => [id & 2 ? null : a, id & 1 ? null : b];
      return unique(l.map(keyOf)).map((key) => [
        ...key,
        l.filter((row) => keyOf(row).every((value, i) => value === key[i])).length,
        id,
      ]);
    });
    expect(sorted(left[verb]("a", "b").agg(F.count(), F.groupingId()).toTuples())).toEqual(sorted(rows));
  }
});

test("a self-join on a shared name", () => {
  for (const [l, left] of CASES.map(sides)) {
    const rows = naiveJoin(l, l, "full", (p, q) => same(p, q, 0)).map(([a, b, c, x, y, z]) => [
      a ?? x,
      b,
      c,
      y,
      z,
    ]);
    expect(sorted(left.join(left, { on: "a", how: "full", suffix: "2" }).toTuples())).toEqual(sorted(rows));
  }
});

test("unionByName", () => {
  for (const [l, left] of CASES.map(sides))
    expect(sorted(left.unionByName(left.select("c", "a", "b")).toTuples())).toEqual(sorted([...l, ...l]));
});
