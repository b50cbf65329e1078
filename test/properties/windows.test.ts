// Every window function and every strategy for aggregates, against one loop over each row's frame.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as F from "../../src/index.js";
import { onThreads } from "../threads.js";
import { threadCounts, tunings } from "./machines.js";

const RUNS = { numRuns: Number(process.env.SHEAF_RUNS ?? 40) };
const DAY = 86_400_000;

/** How a whole number becomes a sort key of each type, and a RANGE offset for it. */
const KEYS = {
  int: [(n) => n, (n) => n],
  bigint: [(n) => BigInt(n), (n) => n],
  double: [(n) => (n === 9 ? NaN : n / 2), (n) => n / 2],
  "decimal(5,1)": [(n) => String(n / 2), (n) => n / 2],
  date: [(n) => new Date(n * DAY), (n) => n],
  timestamp: [(n) => new Date(n * 1000), (n) => new F.DayTimeInterval(n * 1e6)],
};

const present = (values) => values.filter((value) => value !== null);
const total = (values) => values.reduce((a, b) => a + b, 0);
const ascending = (values) => values.toSorted((a, b) => a - b);
const times = (values, wanted) => values.filter((value) => value === wanted).length;
const ofValues = (compute) => (values) => (present(values).length > 0 ? compute(present(values)) : null);
const interpolated = (sorted, fraction) => {
  const rank = (sorted.length - 1) * fraction;
  return sorted[Math.floor(rank)] + (rank % 1) * (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]);
};
const joined = F.defineAggregate(
  { init: () => "", update: (s, x) => `${s}/${x}`, merge: (a, b) => a + b, finish: (s) => s },
  "string",
);

/** [builder, the answer from the frame's values, whether it takes DISTINCT] */
const AGGREGATES = [
  [F.sum("x"), ofValues(total), true],
  [F.sum(F.col("x").cast("bigint")), ofValues(total), true],
  [F.count("x"), (values) => present(values).length, true],
  [F.avg("x"), ofValues((v) => total(v) / v.length), true],
  [F.varPop("x"), ofValues((v) => total(v.map((x) => (x - total(v) / v.length) ** 2)) / v.length), true],
  [F.bitXor("x"), ofValues((v) => v.reduce((a, b) => a ^ b)), true],
  [F.min("x"), ofValues((v) => Math.min(...v)), true],
  [F.max(F.col("x").cast("string")), ofValues((v) => v.map(String).sort().at(-1)), true],
  [F.boolOr(F.col("x").gt(2)), ofValues((v) => v.some((x) => x > 2)), true],
  [F.first("x"), (values) => values[0] ?? null, false],
  [F.last("x", true), ofValues((v) => v.at(-1)), false],
  [F.median("x"), ofValues((v) => interpolated(ascending(v), 0.5)), true],
  [F.percentile("x", [0.25, 1]), ofValues((v) => [0.25, 1].map((p) => interpolated(ascending(v), p))), true],
  [
    F.percentileCont(0.3).withinGroup(F.desc("x")),
    ofValues((v) => interpolated(ascending(v).reverse(), 0.3)),
    false,
  ],
  [
    F.percentileDisc(0.7).withinGroup("x"),
    ofValues((v) => ascending(v)[Math.ceil(v.length * 0.7) - 1]),
    false,
  ],
  [F.mode("x"), ofValues((v) => ascending(v).reduce((a, b) => (times(v, b) > times(v, a) ? b : a))), false],
  [F.collectList("x"), present, true],
  [
    joined("x"),
    (values) =>
      present(values)
        .map((x) => `/${x}`)
        .join(""),
    true,
  ],
];

const small = (least, most) => fc.option(fc.integer({ min: least, max: most }), { freq: 6 });
const edge = (unbounded) => fc.oneof(fc.constant(unbounded), fc.integer({ min: -4, max: 4 }));
const cases = fc.record({
  rows: fc.array(fc.record({ part: small(0, 2), key: small(-5, 9), x: small(-3, 6), keep: fc.boolean() }), {
    maxLength: 40,
    size: "max",
  }),
  type: fc.constantFrom(...Object.keys(KEYS)),
  partitioned: fc.boolean(),
  descending: fc.boolean(),
  nullsFirst: fc.boolean(),
  unit: fc.constantFrom("rows", "range"),
  edges: fc.tuple(edge(-Infinity), edge(Infinity)).map(ascending),
  filtered: fc.boolean(),
  distinct: fc.boolean(),
  k: fc.integer({ min: 1, max: 4 }),
  threads: threadCounts,
  tuning: tunings,
});

function setUp({ rows, type, partitioned, descending, nullsFirst, threads = 1, tuning }) {
  const typed = rows.map((row, id) => ({
    ...row,
    id,
    key: row.key === null ? null : KEYS[type][0](row.key),
  }));
  const schema = { part: "int?", key: `${type}?`, x: "int?", keep: "boolean", id: "int" };
  const order = (descending ? F.desc : F.asc)("key");
  const sign = descending ? -1 : 1;
  // Each key's place on one line, where NaN and NULL lie further out than any offset reaches.
  const place = ({ key }) =>
    key === null ? (nullsFirst ? -1e9 : 1e9) : sign * (type === "double" && key === 9 ? 1e6 : key);
  const placed = rows.map((row, id) => ({ ...row, id, place: place(row) }));
  const sorted = placed.toSorted((a, b) => a.place - b.place);
  return {
    frame: F.DataFrame.fromRows(typed, { schema }).withOptions(onThreads(threads, tuning)),
    over: {
      partitionBy: partitioned ? "part" : [],
      orderBy: nullsFirst ? order.nullsFirst() : order.nullsLast(),
    },
    sorted,
    /** Calls `answer` for each row in input order, with its sorted partition and its position there. */
    eachRow: (answer) =>
      placed.map((row) => {
        const partition = sorted.filter((other) => !partitioned || other.part === row.part);
        return answer(row, partition, partition.indexOf(row));
      }),
  };
}

function frameRows({ unit, edges: [start, end] }, row, partition, at) {
  if (unit === "rows") return partition.filter((_, i) => i >= at + start && i <= at + end);
  const reach = (offset) => (Math.abs(row.place) >= 1e6 && Number.isFinite(offset) ? 0 : offset);
  return partition.filter(
    ({ place }) => place >= row.place + reach(start) && place <= row.place + reach(end),
  );
}

function frameOption({ unit, edges, type }) {
  return {
    [unit]: edges.map((n) => (unit === "range" && n !== 0 && Number.isFinite(n) ? KEYS[type][1](n) : n)),
  };
}

/** To six places, nudged so that no exact fraction lies on a rounding boundary. */
const rounded = (value) =>
  Array.isArray(value)
    ? value.map(rounded)
    : typeof value === "number"
      ? Number((value + Math.PI * 1e-8).toFixed(6)) + 0
      : value;
const select = (frame, columns) =>
  rounded(frame.select(Object.fromEntries(columns.map((column, i) => [`c${i}`, column]))).toTuples());

function checkAggregates(given, aggregates) {
  const { frame, over, eachRow } = setUp(given);
  const window = { ...over, ...frameOption(given) };
  const columns = aggregates.map(([plain, , takesDistinct]) => {
    const call = given.filtered ? plain.filter("keep") : plain;
    return (given.distinct && takesDistinct ? call.distinct() : call).over(window);
  });
  const expected = eachRow((...position) => {
    const all = frameRows(given, ...position);
    const counted = all.filter(({ keep }) => keep || !given.filtered).map(({ x }) => x);
    const best = all.filter(({ x }) => x !== null).reduce((a, b) => (a && a.x > b.x ? a : b), undefined);
    const answers = aggregates.map(([, answer, takesDistinct]) =>
      answer(given.distinct && takesDistinct ? [...new Set(counted)] : counted),
    );
    return [...answers, best?.id ?? null, present(all.map(({ x }) => x))[1] ?? null];
  });
  expect(
    select(frame, [...columns, F.maxBy("id", "x").over(window), F.nthValue("x", 2, true).over(window)]),
  ).toEqual(rounded(expected));
}

test("aggregates over every kind of frame", () => {
  fc.assert(
    fc.property(cases, (given) => checkAggregates(given, AGGREGATES)),
    RUNS,
  );
});

test("frames that span several blocks and several levels of the percentiles' bitset", () => {
  const rows = Array.from({ length: 4500 }, (_, i) => ({
    part: 0,
    key: i,
    x: (i * 7919) % 1009,
    keep: i % 3 > 0,
  }));
  const given = {
    rows,
    type: "int",
    unit: "rows",
    edges: [-20, 9],
    filtered: true,
    tuning: { batchRows: 500 },
  };
  for (const distinct of [false, true]) checkAggregates({ ...given, distinct }, AGGREGATES.slice(0, 15));
});

test("rankings and offsets", () => {
  const property = (given) => {
    const { frame, over, eachRow } = setUp(given);
    const { k } = given;
    const calls = [
      F.rowNumber(),
      F.rank(),
      F.denseRank(),
      F.percentRank(),
      F.cumeDist(),
      F.ntile(k),
      F.lag("x", k),
      F.lead("x", k, F.col("id")),
      F.lag("x", k, -9, true),
      F.lead("x", k, -9, true),
    ];
    const expected = eachRow((row, partition, at) => {
      const before = partition.filter(({ place }) => place < row.place);
      const { length } = partition;
      const buckets = partition.map((_, i) => (i % k) + 1).sort();
      return [
        ...[
          at + 1,
          before.length + 1,
          new Set(before.map(({ place }) => place)).size + 1,
          length > 1 ? before.length / (length - 1) : 0,
        ],
        ...[
          partition.filter(({ place }) => place <= row.place).length / length,
          buckets[at],
          partition[at - k]?.x ?? null,
        ],
        ...[
          at + k < length ? partition[at + k].x : row.id,
          present(partition.slice(0, at).map(({ x }) => x)).at(-k) ?? -9,
          present(partition.slice(at + 1).map(({ x }) => x))[k - 1] ?? -9,
        ],
      ];
    });
    expect(
      select(
        frame,
        calls.map((call) => call.over(over)),
      ),
    ).toEqual(rounded(expected));
  };
  fc.assert(fc.property(cases, property), RUNS);
});

test("the first k of each partition, and of the whole", () => {
  const property = (given) => {
    const { frame, over, sorted, eachRow } = setUp(given);
    const { k } = given;
    const ids = (query) => query.select("id").toColumns().id;
    const within = (rank) =>
      present(eachRow((row, ...position) => (rank(row, ...position) <= k ? row.id : null)));
    expect(ids(frame.filter(F.rowNumber().over(over).lte(k)))).toEqual(within((_, __, at) => at + 1));
    const ranked = frame.withColumn("rank", F.rank().over(over)).filter(F.col("rank").lt(k + 1));
    expect(ids(ranked)).toEqual(
      within((row, partition) => 1 + partition.findIndex(({ place }) => place === row.place)),
    );
    expect(ids(frame.orderBy(over.orderBy).limit(k))).toEqual(sorted.slice(0, k).map(({ id }) => id));
    const texts = frame.withColumn("text", F.concat(F.lit("a long prefix "), F.col("x").cast("string")));
    expect(ids(texts.orderBy(F.desc("text"), "key").limit(k))).toEqual(
      ids(texts.orderBy(F.desc("text"), "key").collect()).slice(0, k),
    );
  };
  fc.assert(fc.property(cases, property), RUNS);
});
