// Names, patterns and functions that trip up careless code.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { onThreads } from "../threads.js";

const folder = mkdtempSync(join(tmpdir(), "sheaf-"));
afterAll(() => rmSync(folder, { recursive: true }));

const row = (...entries) => Object.fromEntries(entries);
const entriesOf = (frame) => frame.toArray().map(Object.entries);

describe.each(["__proto__", "constructor", "toString", "", "a.b", "a b", 'it\'s `"x"`', "*"])(
  "a column named %j",
  (name) => {
    const schema = row([name, "int"], ["k", "string"]);
    const frame = F.DataFrame.fromRows(
      [3, 1, 3].map((value) => row([name, value], ["k", "x"])),
      { schema },
    );
    const values = (result) => Object.getOwnPropertyDescriptor(result.toColumns(), name).value;

    test("goes through the verbs", () => {
      const own = F.col(name);
      expect(
        values(frame.filter(frame.cols[name].gt(0)).orderBy(name).distinct().orderBy(F.desc(name))),
      ).toEqual([3, 1]);
      expect(values(frame.withColumn(name, own.add(1)).drop("k"))).toEqual([4, 2, 4]);
      expect(
        values(
          frame
            .rename(row([name, "n"]))
            .rename({ n: name })
            .typed(schema),
        ),
      ).toEqual([3, 1, 3]);
      expect(
        values(
          frame
            .withOptions(onThreads(2))
            .groupBy("k")
            .agg(row([name, F.sum(own)])),
        ),
      ).toEqual([7]);
      expect(values(frame.rollup(name).agg({ n: F.count() }).orderBy(name))).toEqual([null, 1, 3]);
      expect(values(frame.select(row([name, F.rank().over({ partitionBy: "k", orderBy: name })])))).toEqual([
        2, 1, 2,
      ]);
      expect(
        values(frame.join(frame.select(name).limit(1), { on: name }).unionByName(frame.limit(1))),
      ).toEqual([3, 3, 3]);
      expect(frame.unpivot("k", [name]).toColumns().variable).toEqual([name, name, name]);
      expect(
        entriesOf(
          frame
            .select({ to: F.lit(name), v: own })
            .groupBy()
            .pivot("to")
            .agg(F.max("v")),
        ),
      ).toEqual([[[name, 3]]]);
      expect(Object.entries(frame.select({ s: F.struct(own) }).toArray()[0].s)).toEqual([[name, 3]]);
      expect(frame.summary().columns).toContain(name);
    });

    test("goes through SQL and Arrow", () => {
      expect(entriesOf(new F.SqlSession().sql(frame.toSql()))).toEqual(entriesOf(frame));
      expect(values(F.DataFrame.fromArrow(frame.toArrow()))).toEqual([3, 1, 3]);
    });

    // A CSV file's empty header is given a name.
    test.each(["Json", "Arrow", "Parquet", ...(name ? ["Csv"] : [])])("goes through %s", async (format) => {
      const path = join(folder, `names.${format.toLowerCase()}`);
      await frame[`write${format}`](path);
      expect(values(await F[`read${format}`](path, { schema }))).toEqual([3, 1, 3]);
      expect(values(await (await F[`scan${format}`](path)).collectAsync())).toEqual([3, 1, 3]);
    });
  },
);

test("a LIKE pattern full of wildcards does not backtrack without bound", () => {
  const frame = F.DataFrame.fromColumns({ text: ["a".repeat(5000), `${"a".repeat(5000)}b`] });
  expect(frame.select(F.col("text").like(`${"%a_".repeat(200)}%b`)).toTuples()).toEqual([[false], [true]]);
});

describe("a user's function", () => {
  const numbers = F.DataFrame.fromColumns({ n: Int32Array.from({ length: 1000 }, (_, i) => i % 10) });
  const totalOf = (value) =>
    numbers
      .groupBy("n")
      .agg({ total: F.sum(value) })
      .agg(F.sum("total"))
      .toTuples()[0][0];

  test("may run a query of its own, even one that fails", () => {
    const nested = F.udf((n) => {
      expectFailure(() => numbers.select(F.col("n").div(0)).toTuples(), "DIVIDE_BY_ZERO");
      return numbers.filter(F.col("n").lt(n)).count();
    }, "int");
    expect(totalOf(nested("n"))).toBe(100 * 100 * 45);
  });

  test("that throws leaves the next query sound", () => {
    const failing = F.udf((n) => n.missing.member, "int");
    expectFailure(() => totalOf(failing("n")), "FAILED_EXECUTE_UDF");
    expect(totalOf("n")).toBe(4500);
  });
});

test("changing a result never changes its frame", () => {
  const rows = () => [{ n: 1, at: new Date(5), bytes: Uint8Array.of(1), list: [1], record: { a: "x" } }];
  const frame = F.DataFrame.fromRows(rows());
  for (const { at, bytes, list, record } of [
    frame.toArray()[0],
    row(...Object.entries(frame.toColumns()).map(([name, [value]]) => [name, value])),
  ]) {
    at.setTime(0);
    bytes.fill(9);
    list.push(2);
    record.a = "y";
  }
  for (const name of ["n", "bytes"]) frame.toArrow().getChild(name).data[0].values.fill(9);
  frame.columns.pop();
  frame.dtypes[0].pop();
  expect(frame.toArray()).toEqual(rows());
});

test.each(["Csv", "Json", "Arrow", "Parquet"])(
  "columns in shared memory are written as %s",
  async (format) => {
    const rows = ["x", "y", "z"].map((text, n) => ({ text, n }));
    const frame = F.DataFrame.fromRows(rows).withOptions(onThreads(2));
    frame.orderBy("n").collect();
    const path = join(folder, `shared.${format.toLowerCase()}${format === "Parquet" ? "" : ".gz"}`);
    await frame[`write${format}`](path);
    expect((await F[`read${format}`](path)).toArray()).toEqual(rows);
    expect(frame.toArrow().getChild("n").data[0].values.buffer).toBeInstanceOf(ArrayBuffer);
  },
);

test("overlapping time windows see their rows in input order", () => {
  const frame = F.DataFrame.fromRows(
    [12, 3, 14, 1].map((second) => ({ at: new Date(1000 * second), second })),
  );
  const lists = frame
    .groupBy(F.window("at", "20 seconds", "10 seconds"))
    .agg({ seconds: F.collectList("second") });
  expect(lists.orderBy("window_start").toColumns().seconds).toEqual([
    [3, 1],
    [12, 3, 14, 1],
    [12, 14],
  ]);
});
