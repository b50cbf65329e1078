import { spawnSync } from "node:child_process";
import { Worker } from "node:worker_threads";
import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";
import { workerFile } from "../worker-file.js";

const ROWS = 20_000;
const ids = Int32Array.from({ length: ROWS }, (_, i) => (i * 7919) % ROWS);
const frame = F.DataFrame.fromColumns({ id: ids });
const divided = (threads, worker, tuning) => ({
  ...onThreads(threads, { morselRows: 1024, batchRows: 256, ...tuning }),
  worker,
});
const total = (options) => frame.withOptions(options).agg(F.sum("id"));
const TOTAL = [[(ROWS * (ROWS - 1)) / 2]];

describe("the option 'worker'", () => {
  test("starts the workers of a frame or a session, once for an arrow that is made again", async () => {
    let started = 0;
    const options = () => divided(2, () => (started++, new Worker(workerFile())));
    const session = new F.SqlSession(options()).register("t", frame);
    expect(await session.sql("SELECT sum(id) FROM t").explainAsync({ analyze: true })).toMatch(
      /on 2 threads/,
    );
    expect(total(options()).withOptions({ ansi: false }).toTuples()).toEqual(TOTAL);
    expect(started).toBe(1);
  });

  test("must be a function that returns a worker", () => {
    expectFailure(
      () => total({ worker: "worker.js" }),
      "INVALID_PARAMETER_VALUE",
      /a function that starts a worker/,
    );
    expectFailure(
      () => total(divided(2, () => 1)).toTuples(),
      "INVALID_PARAMETER_VALUE",
      /returned .*1.*new Worker/,
    );
    const throwing = () => new Worker("no path");
    expectFailure(
      () => total(divided(2, throwing)).toTuples(),
      "INVALID_PARAMETER_VALUE",
      /'worker' threw .*no path/,
    );
  });

  test.each([
    ["ends at once", () => new Worker("", { eval: true }), /does not import "sheaf-df\/worker"/],
    ["throws", () => new Worker("throw new Error('broken')", { eval: true }), /broken/],
  ])("with a script that %s leaves its frame on one thread, and no other", async (_, worker, reason) => {
    await expect(total(divided(2, worker)).collectAsync()).rejects.toThrow(/No worker answered/);
    const query = total(divided(2, worker, { waitsForWorkers: false }));
    await expect.poll(() => query.explain(), { timeout: 60_000 }).toMatch(reason);
    expect(query.toTuples()).toEqual(TOTAL);
    expect(total(divided(2)).explain({ analyze: true })).toMatch(/on 2 threads/);
  });

  test("has a script that says so when it is not run by a worker", () => {
    const { stderr } = spawnSync(process.execPath, ["-e", `import(${JSON.stringify(workerFile())})`]);
    expect(String(stderr)).toMatch(/SheafError.*is the script of a worker/);
  });
});

describe("a worker that is killed in mid-task", () => {
  const fuse = new Int32Array(new SharedArrayBuffer(8));
  const worker = () => new Worker(new URL("dying-worker.js", import.meta.url), { workerData: fuse });
  const rows = frame.withOptions(divided(3, worker));
  const odd = rows.filter(F.col("id").mod(2).eq(1));
  const ODD = [...ids].filter((id) => id % 2 === 1).map((id) => [id]);
  // A join, a group-by and a sort. Each remainder k of 500 has the 40 ids k, k + 500 and so on.
  const sums = rows
    .join(rows.select({ id: "id", twice: F.col("id").mul(2) }), { on: "id" })
    .groupBy({ k: F.col("id").mod(500) })
    .agg(F.sum("twice"))
    .orderBy("k");
  const SUMS = Array.from({ length: 500 }, (_, k) => [k, 2 * (40 * k + (500 * 39 * 40) / 2)]);
  const collected = async (query) => (await query.collectAsync()).toTuples();
  const streamed = async (query) => {
    const parts = [];
    for await (const part of query.stream()) parts.push(...part.toTuples());
    return parts;
  };

  test.each([
    ["a synchronous action", 1, true, () => sums.toTuples(), SUMS],
    ["a synchronous action that streams", 2, true, () => odd.limit(ROWS).toTuples(), ODD],
    ["an asynchronous action", 1, false, () => collected(sums), SUMS],
    ["a later stage of an asynchronous action", 10, true, () => collected(sums), SUMS],
    ["a stream", 6, true, () => streamed(odd), ODD],
    ["a stream, before its first output", 1, false, () => streamed(odd), ODD],
  ])("in %s changes no answer", async (_, outputs, sendsLast, run, expected) => {
    fuse.set([outputs, Number(sendsLast)]);
    expect(await run()).toEqual(expected);
    expect(Atomics.exchange(fuse, 0, 0)).toBeLessThanOrEqual(0);
    // The next case needs both seats filled, so the end must have been heard of.
    await expect
      .poll(() => rows.agg(F.sum("id")).explainAsync({ analyze: true }), { timeout: 60_000 })
      .toMatch(/on 3 threads/);
  });
});
