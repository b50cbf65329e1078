// What happens at the edges of size. Usage: npm run bench:limits -- [names]
import assert from "node:assert/strict";
import { makeData, makeVector, Table, Utf8 } from "apache-arrow";
import * as F from "../dist/index.js";

const MANY = 100_000_000;
const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(0)} MB`;
const upTo = (count, itemAt) => Array.from({ length: count }, (_, i) => itemAt(i));

function timeOf(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Every number below `MANY` once, out of order. */
function shuffled() {
  const id = new Int32Array(MANY);
  for (let row = 1; row < MANY; row++) id[row] = (id[row - 1] + 61_803_399) % MANY;
  return F.DataFrame.fromColumns({ id });
}

const small = F.DataFrame.fromRows(upTo(1000, (i) => ({ key: `k${i % 10}`, value: i })));

/** For each thing that can grow, its smaller size and the work at a size. */
const GROWING = {
  rows: [
    300_000,
    (n) =>
      F.DataFrame.fromColumns({ a: Float64Array.from(upTo(n, (i) => i % 999)) })
        .groupBy("a")
        .agg(F.count())
        .toArray(),
  ],
  columns: [
    500,
    (n) =>
      F.DataFrame.fromColumns(Object.fromEntries(upTo(n, (i) => [`c${i}`, [i, 1]])))
        .filter(F.col("c0").gt(0))
        .orderBy("c1")
        .toArray(),
  ],
  aggregates: [
    300,
    (n) =>
      small
        .groupBy("key")
        .agg(...upTo(n, (i) => F.sum(F.col("value").add(i))))
        .toArray(),
  ],
  "chained verbs": [
    70,
    (n) =>
      upTo(n, (i) => i)
        .reduce(
          (frame, i) => frame.withColumn("value", F.col("value").add(1)).filter(F.col("value").gt(i)),
          small,
        )
        .toArray(),
  ],
  "SQL columns": [
    500,
    (n) => new F.SqlSession().sql(`SELECT 0 AS a, ${upTo(n, (i) => `a + ${i} AS c${i}`)}`).toArray(),
  ],
};

const CHECKS = {
  leaks() {
    const after = (queries) => {
      for (let i = 0; i < queries; i++)
        small
          .filter(F.col("value").gt(i % 500))
          .groupBy("key")
          .agg(F.median("value"))
          .toArray();
      globalThis.gc();
      const { heapUsed, rss } = process.memoryUsage();
      return `heap ${(heapUsed / 2 ** 20).toFixed(1)} MB, resident ${megabytes(rss)}`;
    };
    return `after 10,000 queries, ${after(10_000)}; after 100,000 more, ${after(100_000)}`;
  },

  growth() {
    const least = (work) => Math.min(...upTo(3, () => timeOf(work)));
    const factors = Object.entries(GROWING).map(
      ([name, [size, work]]) =>
        `${name} ${(least(() => work(10 * size)) / least(() => work(size))).toFixed(0)}`,
    );
    return `ten times the size costs this many times as much: ${factors.join(", ")}`;
  },

  groups() {
    const groups = shuffled().groupBy("id").agg({ n: F.count() });
    assert.deepEqual(groups.agg(F.count(), F.max("n")).toTuples(), [[MANY, 1]]);
    return "100 million groups are right";
  },

  median() {
    assert.deepEqual(shuffled().agg(F.median("id")).toTuples(), [[(MANY - 1) / 2]]);
    return "the median of 100 million values is right";
  },

  text() {
    const [rows, width] = [1_000_000, 800];
    const valueOffsets = Int32Array.from(upTo(rows + 1, (row) => row * width));
    const chunks = [99, 97, 98].map((letter) =>
      makeData({
        type: new Utf8(),
        length: rows,
        valueOffsets,
        data: new Uint8Array(rows * width).fill(letter),
      }),
    );
    const frame = F.DataFrame.fromArrow(new Table({ text: makeVector(chunks) }));
    assert.deepEqual(frame.groupBy("text").agg({ n: F.count() }).toColumns().n, [rows, rows, rows]);
    try {
      const [[first]] = frame.orderBy("text").collect().limit(1).toTuples();
      assert.equal(first, "a".repeat(width));
      return "2.4 GB of text is grouped and sorted";
    } catch (error) {
      if (!(error instanceof F.SheafError)) throw error;
      return `2.4 GB of text is grouped; sorting it is refused: ${error.message}`;
    }
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  const start = performance.now();
  console.log(`${name}: ${CHECKS[name]()} (${((performance.now() - start) / 1000).toFixed(0)} s)`);
}
