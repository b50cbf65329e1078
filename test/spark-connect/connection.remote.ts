// Reading, writing, names, settings and stopping, against a real server.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { startServer } from "../../scripts/spark/processes.js";
import * as F from "../../src/index.js";
import { connect } from "../../src/spark/index.js";
import { connectForFile, expectAgreement } from "./agreement.js";
import { SMALL_SERVER } from "./server.js";

const { col, DataFrame, lit } = F;
const spark = await connectForFile();
const folder = mkdtempSync(join(tmpdir(), "sheaf-remote-"));
afterAll(() => rmSync(folder, { recursive: true }));

const tuples = async (frame) => (await frame.collectAsync()).toTuples();
const failure = (promise, code, text = "") =>
  expect(promise).rejects.toMatchObject({ name: "SheafError", code, message: expect.stringContaining(text) });
const numbers = (length) => DataFrame.fromColumns({ n: Int32Array.from({ length }, (_, i) => i) });
const sales = DataFrame.fromColumns(
  { region: ["north", "south", "north"], units: [2, null, 5] },
  { schema: { units: "int?" } },
);

const AWKWARD = [
  "it's",
  '"q"',
  "`b`",
  "``",
  "back\\slash",
  "\\",
  "\\'",
  "${env:HOME}",
  "a.b",
  "--",
  "/*",
  ":p",
  "?",
  "",
  "__proto__",
  "x",
  "X",
  "row",
  "c0",
  "😀\n\0",
];

test("names and values full of quotes, back-quotes and backslashes", async () => {
  const local = DataFrame.fromColumns(Object.fromEntries(AWKWARD.map((name) => [name, AWKWARD])));
  const remote = await spark.from(local);
  const members = AWKWARD.filter((name) => name !== "X");
  for (const build of [
    (t) => t.select(...AWKWARD.map((text) => F.concat(col(text), lit(text)).as(text))),
    (t) =>
      t
        .groupBy("`b`")
        .agg(...AWKWARD.map((text) => F.countIf(col(text).eq(text)).as(`${text}!`)))
        .orderBy("`b`"),
    (t) =>
      t
        .select({ s: F.struct(...members) })
        .select("s", ...members.map((name) => col("s").getField(name).as(`s.${name}`))),
    (t) => t.select({ s: F.struct(...members) }).join(local.select({ s: F.struct(...members) }), { on: "s" }),
  ]) {
    await expectAgreement(build, local, remote);
  }
  const stored = local.drop("X", "", "😀\n\0");
  const path = join(folder, "it's `a` path");
  await spark.writeParquet(stored, path);
  await expectAgreement(
    (t) => t.orderBy("x"),
    stored,
    await spark.readParquet(path, { schema: Object.fromEntries(stored.dtypes) }),
  );
});

test("a table is written, added to, read and joined to a local frame", async () => {
  const name = `sales_${Date.now()}`;
  await spark.writeTable(sales, name, { partitionBy: ["region"] });
  await failure(spark.writeTable(sales, name), "TABLE_OR_VIEW_ALREADY_EXISTS");
  await spark.writeTable(sales, name, { mode: "append", partitionBy: ["region"] });
  const table = await spark.table(name, { schema: { region: "string", units: "bigint?" } });
  expect(table.dtypes).toEqual([
    ["units", "bigint?"],
    ["region", "string"],
  ]);
  const managers = DataFrame.fromRows([{ region: "north", who: "bo" }]);
  const shout = F.udf((text) => text.toUpperCase(), "string?");
  const joined = managers.withColumn("who", shout("who")).join(table, { on: "region" });
  expect(await tuples(joined.groupBy("who").agg(F.sum("units")))).toEqual([["BO", 14]]);
  expect(() => table.toArray()).toThrow(/on Spark.*collectAsync/);
  await failure(
    tuples(await spark.table(name, { schema: { units: "int" } })),
    "NOT_NULL_ASSERT_VIOLATION",
    "'units'",
  );
  await failure(spark.table(name, { schema: { unit: "int" } }), "UNRESOLVED_COLUMN");
  await failure(spark.table("nowhere"), "TABLE_OR_VIEW_NOT_FOUND");
  await failure(tuples(table.agg(F.first("units"))), "UNSUPPORTED_FEATURE", "orderBy");
  expect(await tuples(table.orderBy(F.desc("units")).agg(F.collectList("units")))).toEqual([[[5, 5, 2, 2]]]);
});

test("a row that FILTER leaves out cannot fail an aggregate", async () => {
  const remote = await spark.from(DataFrame.fromColumns({ n: Int32Array.of(0, 2, 5) }));
  const results = [
    "count(DISTINCT 10 % n) FILTER (WHERE n > 0)",
    "count(DISTINCT n)",
    "sum(1 / 0) FILTER (WHERE n > 9)",
    "percentile_disc(0.5) WITHIN GROUP (ORDER BY n - 'a') FILTER (WHERE n > 9)",
  ];
  expect(await tuples(remote.agg(...results.map((text) => F.expr(text))))).toEqual([[1, 3, null, null]]);
  const running = F.expr("sum(10 / n) FILTER (WHERE n > 0) OVER (ORDER BY n)");
  expect(await tuples(remote.select(running))).toEqual([[null], [5], [7]]);
});

test("an integer is rounded on its way through a float", async () => {
  const remote = await spark.from(DataFrame.fromColumns({ n: Int32Array.of(2 ** 24 + 1) }));
  expect(await tuples(remote.select(col("n").cast("float").cast("double")))).toEqual([[2 ** 24]]);
});

test("CSV files", async () => {
  const path = join(folder, "codes.csv");
  writeFileSync(path, 'code,size,note\n007,1.5,"a ""b""\nc"\n010,2,\n');
  const codes = await spark.readCsv(path, { schema: { code: "string" } });
  const rows = [
    ["007", 1.5, 'a "b"\nc'],
    ["010", 2, null],
  ];
  expect(await tuples(codes.orderBy("code"))).toEqual(rows);
  await spark.writeCsv(codes, join(folder, "copy"));
  expect(
    await tuples((await spark.readCsv(join(folder, "copy"), { schema: { code: "string" } })).orderBy("code")),
  ).toEqual(rows);
  await failure(
    tuples(await spark.readCsv(path, { schema: { size: "int" } })),
    "CAST_INVALID_INPUT",
    "'size'",
  );
  await failure(spark.readParquet(join(folder, "nothing")), "PATH_NOT_FOUND");
});

test("CSV files keep microseconds and odd names, and options ignore case", async () => {
  const path = join(folder, "times");
  const time = F.expr("TIMESTAMP '2020-01-01 00:00:00.123456'");
  await spark.writeCsv(numbers(1).select({ "${at}": time }), path);
  expect(await tuples((await spark.readCsv(path)).select(col("${at}").eq(time)))).toEqual([[true]]);
  expect((await spark.readCsv(path, { options: { HEADER: false } })).columns).toEqual(["_c0"]);
});

test("a row of one NULL survives in CSV, and a ragged row is explained", async () => {
  const [path, ragged] = [join(folder, "nulls"), join(folder, "ragged.csv")];
  await spark.writeCsv(sales.select("units"), path);
  expect(await tuples((await spark.readCsv(path)).orderBy("units"))).toEqual([[null], [2], [5]]);
  writeFileSync(ragged, "a,b\n1,2\n3,4,5\n");
  await failure(tuples(await spark.readCsv(ragged)), "FAILED_READ_FILE", "3,4,5");
});

test("a chain of over a hundred verbs", async () => {
  let frame = await spark.from(numbers(1));
  for (let step = 0; step < 120; step++) frame = frame.withColumn("n", col("n").add(1));
  expect(await tuples(frame)).toEqual([[120]]);
});

test("queries that run together each keep their own settings", async () => {
  const remote = await spark.from(DataFrame.fromRows([{ at: new Date("2024-01-01T12:00Z"), zero: 0 }]));
  const hourIn = (timeZone) => tuples(remote.withOptions({ timeZone }).select(F.hour("at")));
  const divided = remote.select(lit(1).div(col("zero")));
  const [hours, lenient] = await Promise.all([
    Promise.all(["UTC", "Asia/Tokyo", "-05:00"].map(hourIn)),
    tuples(divided.withOptions({ ansi: false })),
    failure(tuples(divided), "DIVIDE_BY_ZERO"),
  ]);
  expect([hours.flat(2), lenient]).toEqual([[12, 21, 7], [[null]]]);
});

test("a frame of several messages goes there and streams back in order", async () => {
  const length = 300_000;
  const reports = [];
  let seen = 0;
  for await (const part of (await spark.from(numbers(length))).stream({
    onProgress: (each) => reports.push(each),
  }))
    expect(part.toColumns().n.every((n) => n === seen++)).toBe(true);
  expect(seen).toBe(length);
  expect(reports.at(-1)).toMatchObject({ rows: length, fraction: 1 });
});

test("a signal stops the job, so that both of the server's cores are free again", async () => {
  const side = await spark.from(numbers(100_000));
  const endless = side
    .join(side.rename({ n: "m" }), { how: "cross" })
    .agg(F.max(F.sqrt(col("n").add(col("m")))));
  await failure(endless.collectAsync({ signal: AbortSignal.timeout(2000) }), "OPERATION_CANCELED");
  expect(await tuples(side.agg(F.count()))).toEqual([[100_000]]);
});

test("killing the server in mid-query gives an error, never a short result", async () => {
  const server = await startServer(SMALL_SERVER);
  try {
    const doomed = await connect(server.url, { reconnectFor: 1000 });
    const path = join(folder, "numbers");
    await spark.writeParquet(numbers(2000), path);
    const side = await doomed.readParquet(path);
    let rows = 0;
    const read = async () => {
      for await (const part of side.join(side.rename({ n: "m" }), { how: "cross" }).stream()) {
        if (rows === 0) await server.stop("SIGKILL");
        rows += part.count();
      }
    };
    await failure(read(), "SPARK_CONNECTION_FAILED", `127.0.0.1:${server.port}`);
    expect(rows).toBeGreaterThan(0);
    await doomed.close();
  } finally {
    await server.stop("SIGKILL");
  }
});
