// Work on many times the memory limit, against plain JavaScript.
import fs, { mkdtempSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";

const tempDirectory = mkdtempSync(join(tmpdir(), "sheaf-"));
afterAll(() => rmSync(tempDirectory, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

const ROWS = 300_000;
const id = Int32Array.from({ length: ROWS }, (_, i) => (i * 7919) % ROWS);
const labelOf = (n) => `label ${n % 50_000}`.padEnd(24, ".");
const rows = F.DataFrame.fromColumns({ id, label: Array.from(id, labelOf) });
const firstDifference = (actual, length, at) =>
  actual.length === length ? actual.findIndex((value, i) => value !== at(i)) : `${actual.length} rows`;

/** The files in the folder, and on Linux the nameless ones that are open there. */
function filesLeft() {
  const descriptors = process.platform === "linux" ? readdirSync("/proc/self/fd") : [];
  const targetOf = (descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`);
    } catch {
      return "";
    }
  };
  return [
    ...readdirSync(tempDirectory),
    ...descriptors.map(targetOf).filter((path) => path.startsWith(tempDirectory)),
  ];
}

describe.each([
  ["a limit of 3 MB", { memoryLimit: 3e6 }],
  ["two threads that plan on 4 MB", onThreads(2, { morselRows: 8192, batchRows: 2048, plannedMemory: 4e6 })],
])("under %s", (_, options) => {
  const frame = rows.withOptions({ ...options, tempDirectory });
  const spills = (query, node) =>
    expect(query.explain({ analyze: true })).toMatch(new RegExp(`${node} .* spilled`));

  test("groups spill, and keep the order of their rows", () => {
    const groups = frame.groupBy("label").agg({ n: F.count(), first: F.first("id"), total: F.sum("id") });
    const firsts = new Map();
    for (const n of id) if (!firsts.has(n % 50_000)) firsts.set(n % 50_000, n);
    const isRight = ({ label, n, first, total }) =>
      label === labelOf(first) &&
      n === 6 &&
      firsts.get(first % 50_000) === first &&
      total === 6 * (first % 50_000) + 750_000;
    expect(groups.toArray().filter(isRight).length).toBe(50_000);
    spills(groups, "Aggregate");
  });

  test("medians and distinct values spill", () => {
    const medians = frame.groupBy("label").agg({ median: F.median("id") });
    expect(
      firstDifference(
        medians.toColumns().median.sort((a, b) => a - b),
        50_000,
        (i) => i + 125_000,
      ),
    ).toBe(-1);
    spills(medians, "Aggregate");
    expect(frame.distinct().count()).toBe(ROWS);
    expect(frame.agg(F.count("label").distinct(), F.count()).toTuples()).toEqual([[50_000, ROWS]]);
  });

  test("a sort spills, and is stable", () => {
    const ordered = frame.orderBy(F.col("id").mod(3));
    const expected = [...id].sort((a, b) => (a % 3) - (b % 3));
    const columns = ordered.toColumns();
    expect(firstDifference(columns.id, ROWS, (i) => expected[i])).toBe(-1);
    expect(firstDifference(columns.label, ROWS, (i) => labelOf(expected[i]))).toBe(-1);
    spills(ordered, "Sort");
  });

  test("a window spills, and keeps its rows in order", () => {
    const ranked = frame.withColumn("place", F.rank().over({ partitionBy: "label", orderBy: "id" }));
    expect(firstDifference(ranked.toColumns().place, ROWS, (i) => 1 + Math.floor(id[i] / 50_000))).toBe(-1);
    spills(ranked, "Window");
  });

  test("a join spills", () => {
    const next = frame.select({ id: F.col("id").add(1), before: "label" });
    const pairs = frame.join(next, { on: "id", how: "full" });
    const isRight = ({ id, label, before }) =>
      label === (id === ROWS ? null : labelOf(id)) && before === (id === 0 ? null : labelOf(id - 1));
    expect(pairs.toArray().filter(isRight).length).toBe(ROWS + 1);
    expect(pairs.explain({ analyze: true })).toMatch(/Join .* spilled, in partitions/);
  });

  test("no file is left after success, failure or cancellation", async () => {
    const ordered = frame.orderBy("id");
    expectFailure(() => ordered.select(F.lit(1).div(F.col("id").sub(250_000))).toTuples(), "DIVIDE_BY_ZERO");
    const stop = new AbortController();
    const parts = ordered.stream({ signal: stop.signal });
    await parts.next();
    if (process.platform === "linux") expect(filesLeft()).toEqual([expect.stringContaining("(deleted)")]);
    stop.abort();
    await expect(parts.next()).rejects.toMatchObject({ code: "OPERATION_CANCELED" });
    await vi.waitFor(() => expect(filesLeft()).toEqual([]));
  });

  test("a folder that cannot be written is named, once it is needed", () => {
    const nowhere = frame.withOptions({ tempDirectory: join(tempDirectory, "missing") });
    expectFailure(() => nowhere.orderBy("id").toTuples(), "FAILED_TO_SPILL", /missing.*'tempDirectory'/s);
    expect(nowhere.limit(3).orderBy("id").toColumns().id).toEqual([0, 7919, 15_838]);
  });
});

test("a full disk is an error, and the next query runs", () => {
  const ordered = rows.withOptions({ memoryLimit: 3e6, tempDirectory }).orderBy("id");
  vi.spyOn(fs, "writeSync").mockImplementationOnce(() => {
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  });
  expectFailure(() => ordered.toTuples(), "FAILED_TO_SPILL", /the disk is full/);
  expect(filesLeft()).toEqual([]);
  expect(ordered.toTuples().length).toBe(ROWS);
});

test("where there are no files, as in a browser, a query past its limit is refused", () => {
  const getBuiltinModule = process.getBuiltinModule;
  vi.spyOn(process, "getBuiltinModule").mockImplementation((name) =>
    name === "node:fs" ? undefined : getBuiltinModule(name),
  );
  const ordered = rows.withOptions({ memoryLimit: 3e6, threads: 1 }).orderBy("id");
  expectFailure(() => ordered.toTuples(), "UNABLE_TO_ACQUIRE_MEMORY", /no temporary files/);
});

test("a join of every pair stops at its signal", async () => {
  const a = F.DataFrame.fromColumns({ a: id });
  const on = F.col("a").add(F.col("b")).mod(7).lt(3);
  for (const threads of [1, 2]) {
    const pairs = a
      .withOptions({ threads })
      .join(a.rename({ a: "b" }), { on })
      .agg(F.count());
    await expect(pairs.collectAsync({ signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      code: "OPERATION_CANCELED",
    });
  }
});
