// Window partitions and groups that are many times the memory, against plain loops.
import { describe, expect, it } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";

const { col, DataFrame } = F;
const ascending = (values) => values.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0));
const present = (values) => values.filter((value) => value !== null);
const total = (values) => values.reduce((a, b) => a + b, 0);
const interpolated = (sorted, fraction) => {
  if (sorted.length === 0) return null;
  const rank = (sorted.length - 1) * fraction;
  return sorted[Math.floor(rank)] + (rank % 1) * (sorted[Math.ceil(rank)] - sorted[Math.floor(rank)]);
};
/** The first of the commonest. */
const commonest = (values) => {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best), [null, 0])[0];
};

/** One large partition or group, and many small ones. */
const rows = Array.from({ length: 600 }, (_, id) => ({
  id,
  part: id % 3 > 0 ? "large" : id % 30 === 0 ? null : `small ${id % 69}`,
  key: (id * 37) % 101,
  x: id % 7 === 0 || id % 69 === 3 ? null : (id * 53) % 41,
  text: id % 11 === 0 ? null : `text ${(id * 17) % 29}`,
  weight: id % 4,
}));
const schema = { id: "int", part: "string?", key: "int", x: "int?", text: "string?", weight: "int" };
const small = DataFrame.fromRows(rows, { schema });

const MACHINES = [
  ["long enough for four threads", onThreads(4, { morselRows: 32, batchRows: 7 })],
  ["too large for a thread", onThreads(1, { plannedMemory: 8192, morselRows: 200, batchRows: 50 })],
  ["too large for two threads", onThreads(2, { plannedMemory: 16_384, morselRows: 32, batchRows: 20 })],
  ["whose keys all collide", onThreads(1, { plannedMemory: 8192, batchRows: 50, collideHashes: true })],
];

describe.each(MACHINES)("partitions and groups that are %s", (_, options) => {
  const frame = small.withOptions(options);
  const over = { partitionBy: "part", orderBy: col("key").add(1) };
  const eachRow = (answer) =>
    rows.map((row) => {
      const partition = rows.filter(({ part }) => part === row.part).sort((a, b) => a.key - b.key);
      return answer(row, partition, partition.indexOf(row));
    });

  it("have frames that reach over many slabs", () => {
    const result = frame.select({
      wide: F.sum("x").over({ ...over, rows: [-150, 90] }),
      near: F.count("x").over({ ...over, range: [-30, -10] }),
      rest: F.min("text").over({ ...over, rows: [1, Infinity] }),
      far: F.lag("text", 170, "none").over(over),
      nested: F.lead(F.array("id", "key"), 40).over(over),
      hundredth: F.nthValue("x", 100, true).over(over),
    });
    const expected = eachRow((row, partition, at) => {
      const wide = present(partition.slice(Math.max(0, at - 150), at + 91).map(({ x }) => x));
      const ahead = partition[at + 40];
      return [
        wide.length > 0 ? total(wide) : null,
        partition.filter(({ key, x }) => key >= row.key - 30 && key <= row.key - 10 && x !== null).length,
        ascending(present(partition.slice(at + 1).map(({ text }) => text)))[0] ?? null,
        at >= 170 ? partition[at - 170].text : "none",
        ahead ? [ahead.id, ahead.key] : null,
        present(partition.filter(({ key }) => key <= row.key).map(({ x }) => x))[99] ?? null,
      ];
    });
    expect(result.toTuples()).toEqual(expected);
  });

  it.each([2, 60])("have a moving median over keys up to %i away", (distance) => {
    const result = frame.select({ median: F.median("x").over({ ...over, range: [-distance, 0] }) });
    const expected = eachRow((row, partition) => {
      const near = partition.filter(({ key }) => key >= row.key - distance && key <= row.key);
      return interpolated(ascending(present(near.map(({ x }) => x))), 0.5);
    });
    expect(result.toColumns().median).toEqual(expected);
  });

  it("have any aggregate of the whole partition", () => {
    const whole = { partitionBy: "part" };
    const calls = { median: F.median("x"), mode: F.mode("text"), different: F.count("x").distinct() };
    const result = frame.select(
      Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, call.over(whole)])),
    );
    const expected = eachRow((_, partition) => {
      const xs = ascending(present(partition.map(({ x }) => x)));
      return [
        interpolated(xs, 0.5),
        commonest(ascending(present(partition.map(({ text }) => text)))),
        new Set(xs).size,
      ];
    });
    expect(result.toTuples()).toEqual(expected);
  });

  it("give whole rows where their order cannot show", () => {
    const query = frame
      .withColumns({ rank: F.rank().over(over), before: F.lag("x").over(over) })
      .groupBy("id", "text")
      .agg({ rank: F.max("rank"), before: F.max("before") })
      .orderBy("id");
    expect(query.toTuples()).toEqual(
      eachRow((row, partition, at) => [
        row.id,
        row.text,
        1 + partition.findIndex(({ key }) => key === row.key),
        partition[at - 1]?.x ?? null,
      ]),
    );
  });

  it.each([[["part"]], [[]]])("have exact percentiles and modes, by %j", (keys) => {
    const result = frame.groupBy(...keys).agg({
      first: F.first("id"),
      median: F.median("x"),
      quartiles: F.percentile("x", [0.25, 0.75]),
      downward: F.percentileCont(0.25).withinGroup(F.desc("x")),
      filtered: F.median(col("x").cast("decimal(30,2)")).filter(col("weight").gt(1)),
      weighted: F.percentile("x", 0.5, "weight"),
      text: F.percentileDisc(0.3).withinGroup(F.desc("text")),
      mode: F.mode("x"),
      greatest: F.mode().withinGroup(F.desc("text")),
    });
    const parts = [...new Set(rows.map(({ part }) => part))];
    const groups = keys.length > 0 ? parts.map((part) => rows.filter((row) => row.part === part)) : [rows];
    const expected = groups.map((group) => {
      const valuesOf = (some, name) => ascending(present(some.map((row) => row[name])));
      const [xs, texts] = [valuesOf(group, "x"), valuesOf(group, "text").reverse()];
      return [
        group[0].id,
        interpolated(xs, 0.5),
        xs.length > 0 ? [interpolated(xs, 0.25), interpolated(xs, 0.75)] : null,
        interpolated(xs.toReversed(), 0.25),
        interpolated(
          valuesOf(
            group.filter(({ weight }) => weight > 1),
            "x",
          ),
          0.5,
        ),
        interpolated(
          valuesOf(
            group.flatMap((row) => Array(row.weight).fill(row)),
            "x",
          ),
          0.5,
        ),
        texts[Math.ceil(0.3 * texts.length) - 1] ?? null,
        commonest(xs),
        commonest(texts),
      ];
    });
    const sorted = result.withColumn("filtered", col("filtered").cast("double")).orderBy("first");
    expect(sorted.drop(...keys).toTuples()).toEqual(expected);
  });

  it("refuse a negative frequency", () => {
    const query = frame.agg(F.percentile("x", 0.5, col("weight").sub(1)));
    expectFailure(() => query.toTuples(), "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", /is -1/);
  });
});

it("gives the same bits on one thread, whether the action is asynchronous or not", async () => {
  const frame = small.withOptions(onThreads(1, { morselRows: 16 }));
  for (const call of [F.sum(col("id").div(7)), F.rank()]) {
    const windowed = frame.select({ w: call.over({ orderBy: "key" }) });
    for (const query of [windowed, windowed.agg(F.sum(col("w").div(7)))])
      expect((await query.collectAsync()).toTuples()).toEqual(query.toTuples());
  }
});

it("keeps a frame's edge from moving back between slabs", () => {
  // A month after each of the last days of January is the 28th of February, so the edges go 23:00, 01:00, 01:00, …
  const january = ["28T23", "29T01", "30T01", "31T01"].map((time) => `2023-01-${time}:00Z`);
  const february = Array.from({ length: 8 }, (_, i) => `2023-02-28T1${i}:00Z`);
  const frame = DataFrame.fromColumns({ time: [...january, ...february].map((time) => new Date(time)) });
  const ahead = F.count("time").over({ orderBy: "time", range: [-Infinity, F.interval("1 month")] });
  for (const plannedMemory of [1, Infinity])
    expect(frame.withOptions(onThreads(1, { plannedMemory })).select({ ahead }).toColumns().ahead).toEqual(
      Array(12).fill(12),
    );
});

it("puts -0.0 before 0.0 in a large group, as in a small one", () => {
  const frame = DataFrame.fromColumns({ x: Array.from({ length: 100 }, (_, i) => (i < 50 ? 0 : -0)) });
  const ends = {
    least: F.percentileDisc(0).withinGroup("x"),
    greatest: F.percentileDisc(1).withinGroup("x"),
  };
  for (const plannedMemory of [1024, Infinity])
    expect(
      frame
        .withOptions(onThreads(1, { plannedMemory, batchRows: 9 }))
        .agg(ends)
        .toTuples(),
    ).toEqual([[-0, 0]]);
});

describe("the order of a window's rows", () => {
  const frame = small.withOptions(onThreads(1, { morselRows: 16 }));
  const planOf = (source, call) =>
    source
      .withColumn("w", call.over({ orderBy: "key" }))
      .agg(F.max("w"))
      .explain();

  it("is restored only where it can show", () => {
    expect(planOf(frame, F.rank())).toContain("in any order");
    const ranked = frame.withColumn("w", F.rank().over({ orderBy: "key" }));
    for (const query of [ranked, ranked.agg(F.last("w"))])
      expect(query.explain()).not.toContain("in any order");
  });

  it("needs the order of its input only if a function can tell ties apart", () => {
    const sorted = frame.orderBy("x");
    for (const call of [F.rank(), F.sum("id")]) expect(planOf(sorted, call)).not.toContain("Sort");
    for (const call of [F.rowNumber(), F.lag("id"), F.last("id")])
      expect(planOf(sorted, call)).toContain("Sort");
  });
});

describe("under a memoryLimit", () => {
  const length = 600_000;
  // Every number below `length`, once. So `n` has `n` rows before it.
  const n = Float64Array.from({ length }, (_, i) => (i * 7919) % length);
  const frame = DataFrame.fromColumns({ n }).withOptions({ memoryLimit: 8e6 });

  it("one partition is ranked and summed", () => {
    const over = { orderBy: "n" };
    const result = frame.select({ rank: F.rank().over(over), sum: F.sum("n").over(over) }).toColumns();
    expect(
      n.every((each, i) => result.rank[i] === each + 1 && result.sum[i] === (each * (each + 1)) / 2),
    ).toBe(true);
  });

  it("one group has a median and a mode, though nearly all its values tie", () => {
    const tied = F.greatest("n", F.lit(length - 10));
    const result = frame.agg({ median: F.median("n"), tied: F.median(tied), mode: F.mode(tied) });
    expect(result.toTuples()).toEqual([[(length - 1) / 2, length - 10, length - 10]]);
    expect(frame.agg(F.median(tied)).toTuples()).toEqual([[length - 10]]);
  });

  it("a frame that must be held whole is refused with the reason", () => {
    const query = frame.select({ median: F.median("n").over({ orderBy: "n", rows: [0, Infinity] }) });
    expectFailure(
      () => query.toColumns(),
      "UNABLE_TO_ACQUIRE_MEMORY",
      /memoryLimit.*median.*all the rows of a frame/,
    );
  });
});

describe("a signal stops", () => {
  const frame = DataFrame.fromColumns({ n: Float64Array.from({ length: 60_000 }, (_, i) => i % 977) });

  // Each frame is counted again, so these would take minutes.
  it.each([
    ["a moving mode", F.mode("n").over({ orderBy: "n", rows: [-20_000, 0] })],
    ["a running histogram", F.histogramNumeric("n", 5).over({ orderBy: "n", rows: [-Infinity, 0] })],
  ])("%s on one thread", async (_, call) => {
    const query = frame.withOptions({ threads: 1 }).select({ call });
    await expect(query.collectAsync({ signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
      code: "OPERATION_CANCELED",
    });
  });
});
