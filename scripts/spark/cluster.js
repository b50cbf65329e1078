// `npm run spark:cluster [-- side]`: a master and two executor processes on side² rows of Parquet, 100 million by
// default. The answer is checked against a plain loop over the formula that made the rows.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { col, count, DataFrame, max, sum } from "../../dist/index.js";
import { connect } from "../../dist/spark/index.js";
import { freePort, LOOPBACK, startProcess, startServer } from "./processes.js";

const SIDE = Number(process.argv[2] ?? 10_000);
const REGIONS = ["east", "north", "south", "west", "abroad"];

async function startMember(role, args) {
  const [port, ui] = [await freePort(), await freePort()];
  const mainClass = `org.apache.spark.deploy.${role.toLowerCase()}.${role}`;
  const where = ["--host", LOOPBACK, "--port", port, "--webui-port", ui].map(String);
  return { port, ...(await startProcess(mainClass, (folder) => [...where, ...args(folder)], port)) };
}

async function timed(label, action) {
  const start = performance.now();
  const result = await action();
  console.log(`${label}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  return result;
}

function expectedReport() {
  const totals = REGIONS.map((region) => ({ region, sales: 0, units: 0, bulk: 0, newest: 0 }));
  for (let id = 0; id < SIDE * SIDE; id++) {
    const [total, units] = [totals[(id % 1009) % REGIONS.length], (id * 7919) % 101];
    total.sales++;
    total.units += units;
    if (units > 90) total.bulk += units;
    total.newest = id;
  }
  return totals.sort((a, b) => (a.region < b.region ? -1 : 1));
}

async function cleanUp() {
  for (const member of running) await member.stop();
  rmSync(data, { recursive: true, force: true });
}

const data = mkdtempSync(join(tmpdir(), "sheaf-sales-"));
const running = [];
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => cleanUp().then(() => process.exit(1)));
const started = (member) => (running.unshift(member), member);
try {
  const master = `spark://${LOOPBACK}:${started(await startMember("Master", () => [])).port}`;
  const workers = [];
  while (workers.length < 2)
    workers.push(
      started(await startMember("Worker", (folder) => ["-c", "1", "-m", "2g", "-d", folder, master])),
    );
  const settings = {
    "spark.sql.shuffle.partitions": 4,
    "spark.executor.memory": "2g",
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.cores.max": 2,
  };
  const spark = await connect(started(await startServer({ master, settings })).url);

  const numbers = BigInt64Array.from({ length: SIDE }, (_, i) => BigInt(i));
  await spark.writeParquet(DataFrame.fromColumns({ n: numbers }), join(data, "numbers"));
  const stored = await spark.readParquet(join(data, "numbers"));
  const rows = stored
    .join(stored.rename({ n: "m" }), { how: "cross" })
    .select({ id: col("n").mul(SIDE).add(col("m")) })
    .withColumns({
      place: col("id").mod(1009).mod(REGIONS.length).cast("int"),
      units: col("id").mul(7919).mod(101).cast("int"),
    });
  const path = join(data, "sales");
  await timed(`Writing ${SIDE * SIDE} rows`, () => spark.writeParquet(rows, path));
  const bytes = readdirSync(path).reduce((total, file) => total + statSync(join(path, file)).size, 0);
  console.log(`${Math.round(bytes / 1e6)} MB of Parquet`);

  const regions = DataFrame.fromColumns({ place: Int32Array.from(REGIONS.keys()), region: REGIONS });
  const query = (await spark.readParquet(path))
    .join(regions, { on: "place" })
    .groupBy("region")
    .agg({
      sales: count(),
      units: sum("units"),
      bulk: sum("units").filter(col("units").gt(90)),
      newest: max("id"),
    })
    .orderBy("region");
  const report = await timed("The query", () => query.collectAsync());
  report.show();
  assert.deepEqual(report.toArray(), expectedReport());
  await spark.close();

  for (const [i, { folder }] of workers.entries()) {
    const logs = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith("stderr"));
    const tasks = logs.flatMap(
      (file) => readFileSync(join(folder, file), "utf8").match(/Reading File path: \S*\/sales\//g) ?? [],
    );
    console.log(`Executor ${i + 1} read ${tasks.length} parts of the files`);
    assert.ok(tasks.length > 0);
  }
  console.log("The answer is right.");
} finally {
  await cleanUp();
}
