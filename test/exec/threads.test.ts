import { spawnSync } from "node:child_process";
import { beforeAll, describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";

const divided = (threads, tuning) => onThreads(threads, { morselRows: 4096, ...tuning });
const ROWS = 200_000;
const ids = Int32Array.from({ length: ROWS }, (_, i) => (i * 7919) % ROWS);
const frame = () => F.DataFrame.fromColumns({ id: ids, few: ids.map((id) => id % 5) });
const totals = (rows) =>
  rows
    .groupBy("few")
    .agg({ total: F.sum("id") })
    .orderBy("few");
const TOTALS = [0, 1, 2, 3, 4].map((few) => [
  few,
  ids.filter((id) => id % 5 === few).reduce((a, b) => a + b),
]);

// An asynchronous action hears at once that a worker has ended. A synchronous one could only wait for it.
beforeAll(() => totals(frame().withOptions(divided(2))).collectAsync());

describe("threads", () => {
  test("give the same bits whoever does each part", () => {
    const mean = (tuning) =>
      frame()
        .withOptions(divided(3, tuning))
        .agg({ mean: F.avg(F.sqrt("id")) })
        .toTuples();
    expect(mean({ waitsForWorkers: false })).toEqual(mean());
  });

  test("keep the input's order where it shows", () => {
    const rows = frame().withOptions(divided(3));
    expect(rows.agg(F.first("id"), F.last("id")).toTuples()).toEqual([[ids[0], ids.at(-1)]]);
    expect(rows.filter(F.col("few").eq(1)).toColumns().id).toEqual([...ids.filter((id) => id % 5 === 1)]);
    expect(rows.orderBy("few").toColumns().id).toEqual([...ids].sort((a, b) => (a % 5) - (b % 5)));
  });

  test("bring a worker's error to the caller", () => {
    const failing = (threads) =>
      frame()
        .withOptions(divided(threads))
        .agg(F.sum(F.lit(1).div(F.col("id").sub(ids.at(-1)))));
    const messageOn = (threads) =>
      failing(threads)
        .collectAsync()
        .catch(({ message }) => message);
    expectFailure(() => failing(2).toTuples(), "DIVIDE_BY_ZERO");
    return expect(Promise.all([1, 2].map(messageOn)).then((both) => new Set(both).size)).resolves.toBe(1);
  });

  test("all take part", () => {
    expect(totals(frame().withOptions(divided(2))).explain({ analyze: true })).toMatch(
      /Scan .* on 2 threads/,
    );
  });

  test("serve two queries at once, and one that is cancelled", async () => {
    const query = totals(frame().withOptions(divided(2)));
    const stop = new AbortController();
    const runs = [query.collectAsync({ signal: stop.signal }), query.collectAsync(), query.collectAsync()];
    stop.abort();
    await expect(runs[0]).rejects.toMatchObject({ code: "OPERATION_CANCELED" });
    for (const run of runs.slice(1)) expect((await run).toTuples()).toEqual(TOTALS);
  });

  test("leave a JavaScript function on its own thread, with each row once", () => {
    let calls = 0;
    const counted = F.udf((id) => (calls++, id % 5), "int");
    expect(totals(frame().withOptions(divided(2)).withColumn("few", counted("id"))).toTuples()).toEqual(
      TOTALS,
    );
    expect(calls).toBe(ROWS);
  });

  test.each(["a process", "a worker"])("work in %s, which then ends by itself", (place) => {
    const job = `import(${JSON.stringify(new URL("../../dist/index.js", import.meta.url))}).then((F) => {
      const tuning = { morselRows: 1, waitsForWorkers: true };
      const frame = F.DataFrame.fromColumns({ a: [1, 2, 3] }).withOptions({ threads: 2, [Symbol.for("sheaf.tuning")]: tuning });
      console.log(JSON.stringify([frame.agg(F.sum("a")).toTuples(), /thread/.test(frame.explain())]));
    })`;
    const script =
      place === "a worker" ? `new worker_threads.Worker(${JSON.stringify(job)}, { eval: true })` : job;
    const { stdout, status } = spawnSync(process.execPath, ["-e", script], { encoding: "utf8" });
    expect([stdout.trim(), status]).toEqual(["[[[6]],false]", 0]);
  });
});

describe("a query past its memory limit", () => {
  const limited = frame().withOptions({ memoryLimit: 4_000_000 });

  test("is run in shares where it can be", () => {
    expect(limited.groupBy("id").agg(F.count(), F.avg("few"), F.stddev("few")).count()).toBe(ROWS);
    expect(limited.orderBy("id").toColumns().id).toEqual([...ids.toSorted()]);
    const place = F.rowNumber().over({ partitionBy: F.col("id").mod(100), orderBy: "id" });
    expect(limited.select({ place }).toColumns().place).toEqual(
      [...ids].map((id) => 1 + Math.floor(id / 100)),
    );
  });

  test("is otherwise refused, and the next one runs", () => {
    const different = frame().agg(F.size(F.collectSet("id")));
    expectFailure(
      () => different.withOptions({ memoryLimit: 2_000_000 }).toTuples(),
      "UNABLE_TO_ACQUIRE_MEMORY",
      /memoryLimit of 2000000/,
    );
    expect(different.toTuples()).toEqual([[ROWS]]);
  });
});
