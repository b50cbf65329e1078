// Every way of running a join, against a loop over every pair.
import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { onThreads } from "../threads.js";

const scrambled = (row) => (Math.imul(row ^ (row >>> 7), 0x9e3779b1) >>> 8) % 100_003;
const upTo = (count, itemAt) => Array.from({ length: count }, (_, row) => itemAt(row));
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const KINDS = ["inner", "left", "right", "full", "semi", "anti"];

function naiveJoin(how, lefts, rights, matches) {
  const hasMatch = (left) => rights.some((right) => matches(left, right));
  if (how === "semi" || how === "anti")
    return lefts.filter((left) => hasMatch(left) === (how === "semi")).map(({ l }) => [l]);
  const pairs = lefts.flatMap((left) =>
    rights.filter((right) => matches(left, right)).map(({ r }) => [left.l, r]),
  );
  if (how === "left" || how === "full")
    pairs.push(...lefts.filter((left) => !hasMatch(left)).map(({ l }) => [l, null]));
  if (how === "right" || how === "full")
    pairs.push(
      ...rights.filter((right) => !lefts.some((left) => matches(left, right))).map(({ r }) => [null, r]),
    );
  return pairs;
}

function joined(how, lefts, rights, on, options, schemas = [{}, {}]) {
  const [left, right] = [lefts, rights].map((rows, i) =>
    F.DataFrame.fromRows(rows, { schema: schemas[i] }).withOptions(options),
  );
  return left.join(right, { how, on }).select(...(how === "semi" || how === "anti" ? ["l"] : ["l", "r"]));
}

const WAYS = [
  ["one thread", onThreads(1, { morselRows: 16, batchRows: 50 })],
  ["three threads", onThreads(3, { morselRows: 16, batchRows: 50 })],
  ["partitions", onThreads(2, { morselRows: 16, plannedMemory: 8192 })],
];

describe.each(WAYS)("on %s", (_, options) => {
  describe.each([
    ["close integers", "int?", (n) => n],
    ["far integers", "bigint?", (n) => (BigInt(n) - 20n) << 50n],
    ["doubles", "double?", (n) => n / 4],
    ["long text", "string?", (n) => `${"key".repeat(9)}${n}`],
  ])("with %s for keys", (_, type, keyOf) => {
    // One key has a third of the rows, and some rows have none.
    const keyAt = (row, values) =>
      row % 11 === 0 ? null : keyOf(row % 3 === 0 ? 7 : scrambled(row) % values);
    const sides = (leftRows, rightRows) => [
      upTo(leftRows, (l) => ({ l, a: keyAt(l, 60) })),
      upTo(rightRows, (r) => ({ r, b: keyAt(r + 5, 90) })),
    ];

    test.each(KINDS)("a %s join is right with either side as its table", (how) => {
      for (const [sizes, table] of [
        [[200, 30], "right"],
        [[30, 200], "left"],
      ]) {
        const [lefts, rights] = sides(...sizes);
        const schemas = [{ a: type }, { b: type }];
        const equal = F.col("a").eq(F.col("b"));
        const plain = joined(how, lefts, rights, equal, options, schemas);
        const isEqual = ({ a }, { b }) => a !== null && a === b;
        expect(sorted(plain.toTuples())).toEqual(sorted(naiveJoin(how, lefts, rights, isEqual)));
        if (how !== "inner") expect(plain.explain()).toContain(`of the ${table} side`);
        const unequal = joined(
          how,
          lefts,
          rights,
          equal.and(F.col("l").add(F.col("r")).mod(3).eq(0)),
          options,
          schemas,
        );
        const meets = (left, right) => isEqual(left, right) && (left.l + right.r) % 3 === 0;
        expect(sorted(unequal.toTuples())).toEqual(sorted(naiveJoin(how, lefts, rights, meets)));
      }
    });
  });

  describe("a range join", () => {
    const points = upTo(300, (l) => ({ l, k: l % 2, x: l % 13 === 0 ? null : scrambled(l) % 1000 }));
    const spans = upTo(200, (r) => {
      const low = scrambled(r + 9) % 1000;
      return {
        r,
        j: r % 3,
        low: r % 17 === 0 ? null : low,
        high: r % 19 === 0 ? null : low + (r === 50 ? 600 : r % 9),
      };
    });
    const [x, low, high] = ["x", "low", "high"].map((name) => F.col(name));
    const known = (...values) => !values.includes(null);

    describe.each([
      ["between", x.between(low, high), (p, s) => known(p.x, s.low, s.high) && s.low <= p.x && p.x <= s.high],
      ["one bound", x.gt(high.add(900)), (p, s) => known(p.x, s.high) && p.x > s.high + 900],
      [
        "overlap",
        low.lt(x.add(4)).and(high.gt(x)),
        (p, s) => known(p.x, s.low, s.high) && s.low < p.x + 4 && s.high > p.x,
      ],
      [
        "a key and bounds",
        F.col("k").eq(F.col("j")).and(x.gte(low)).and(x.lt(high)),
        (p, s) => p.k === s.j && known(p.x, s.low, s.high) && s.low <= p.x && p.x < s.high,
      ],
    ])("on %s", (_, on, matches) => {
      test.each(KINDS)("is right as a %s join", (how) => {
        const frame = joined(how, points, spans, on, options);
        expect(frame.explain()).toContain("sorted rows");
        expect(sorted(frame.toTuples())).toEqual(sorted(naiveJoin(how, points, spans, matches)));
      });
    });
  });
});

test.each([2, 4])("%i threads fill an index of far keys together", (threads) => {
  const far = (n) => BigInt(Math.imul(n, 0x9e3779b1)) << 20n;
  for (const keyCount of [39_000, 20_000]) {
    const options = onThreads(threads, { morselRows: 1000 });
    const right = F.DataFrame.fromColumns({
      key: upTo(39_000, (r) => far(r % keyCount)),
      r: upTo(39_000, (r) => r),
    });
    const left = F.DataFrame.fromColumns({ key: upTo(50_000, far), l: upTo(50_000, (l) => l) }).withOptions(
      options,
    );
    const pairs = left.join(right, { on: "key" }).select("l", "r").toTuples();
    expect([pairs.length, pairs.every(([l, r]) => r % keyCount === l)]).toEqual([39_000, true]);
  }
});

test("a range join of 100,000 rows by as many does not meet every pair", () => {
  const n = Int32Array.from({ length: 100_000 }, (_, i) => (i * 7919) % 100_000);
  const spans = F.DataFrame.fromColumns({ low: n.map((i) => 10 * i), high: n.map((i) => 10 * i + 4) });
  const on = F.col("x").between(F.col("low"), F.col("high"));
  const pairs = F.DataFrame.fromColumns({ x: n }).join(spans, { on });
  expect(pairs.count()).toBe(n.filter((x) => x % 10 <= 4).length);
});

test("a bound that fails only where it is guarded raises nothing", () => {
  const lefts = upTo(100, (l) => ({ l, x: l }));
  const rights = upTo(100, (r) => ({ r, d: r % 4 }));
  const on = F.col("d")
    .mul(F.col("l").add(1))
    .gt(0)
    .and(F.col("x").lt(F.lit(9).div(F.col("d"))));
  const frame = joined("inner", lefts, rights, on, onThreads(1, { morselRows: 16 }));
  expect(sorted(frame.toTuples())).toEqual(
    sorted(naiveJoin("inner", lefts, rights, ({ x }, { d }) => d > 0 && x < 9 / d)),
  );
});

describe("a join's keys", () => {
  const ROWS = 4000;
  const options = onThreads(1, { morselRows: 100 });
  const id = Int32Array.from({ length: ROWS }, (_, i) => i);
  const facts = F.DataFrame.fromColumns({ id, kind: id.map((i) => scrambled(i) % 500) }).withOptions(options);
  const scannedRows = (frame) =>
    Number(
      /Scan \[[^\]]*\] from 4000 rows[^(]*\(([\d,]+) rows?/
        .exec(frame.explain({ analyze: true }))[1]
        .replace(",", ""),
    );
  const few = (name, values) =>
    F.DataFrame.fromColumns({ [name]: Int32Array.from(values) }).withOptions(options);

  test("skip the morsels outside their range", () => {
    const frame = facts.join(few("id", [1210, 1390]), { on: "id" });
    expect([frame.count(), scannedRows(frame)]).toEqual([2, 200]);
  });

  test("drop rows below an aggregate", () => {
    const frame = facts
      .groupBy("kind")
      .agg({ n: F.count() })
      .join(few("kind", [3, 400]), { on: "kind" });
    const counts = [3, 400].map((kind) => [kind, id.filter((i) => scrambled(i) % 500 === kind).length]);
    expect(frame.orderBy("kind").toTuples()).toEqual(counts);
    expect(scannedRows(frame)).toBe(counts[0][1] + counts[1][1]);
  });

  test("drop no row that an outer join keeps, or that a limit counts", () => {
    expect(facts.join(few("id", [1210]), { on: "id", how: "left" }).count()).toBe(ROWS);
    expect(
      facts
        .limit(1000)
        .join(few("id", [5, 1210]), { on: "id" })
        .toColumns().id,
    ).toEqual([5]);
  });

  test("a filter skips morsels too", () => {
    const frame = facts.filter(F.col("id").between(250, 420));
    expect([frame.count(), scannedRows(frame)]).toEqual([171, 300]);
  });
});
