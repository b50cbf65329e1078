// Times getting data in and out beside other engines, in one run, and checks every answer against the data itself.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { DuckDBInstance } from "@duckdb/node-api";
import * as arquero from "arquero";
import polars from "nodejs-polars";
import { DataFrame, readCsv, readParquet } from "../dist/index.js";
import { checksum, difference } from "./checksum.js";
import { generate, STANDARD } from "./data.js";
import { load } from "./engines/duckdb.js";
import { median } from "./measure.js";

const HELP = `Usage: npm run bench:files -- [flags]

  --rows 1e7      rows in the CSV and Parquet files
  --objects 1e6   objects for fromRows and toArray
  --runs 3        timed runs, after one whose answer is checked`;

function readFlags() {
  const defaults = { rows: "1e7", objects: "1e6", runs: "3" };
  const options = Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: "string" }]));
  try {
    const flags = Object.entries({ ...defaults, ...parseArgs({ options }).values });
    const wrong = flags.find(([, text]) => !(Number.isInteger(Number(text)) && Number(text) > 0));
    if (wrong) throw new Error(`--${wrong[0]} is a whole number above 0.`);
    return Object.fromEntries(flags.map(([name, text]) => [name, Number(text)]));
  } catch (error) {
    console.error(`${error.message}\n\n${HELP}`);
    process.exit(2);
  }
}

const flags = readFlags();
const table = (rows) => generate({ ...STANDARD, rows, seed: 1 });
const byName = (names, valuesOf) => Object.fromEntries(names.map((name, i) => [name, valuesOf(name, i)]));
const spelt = (columns) =>
  Object.fromEntries(
    columns.map(({ name, values, labels }) => [name, labels ? Array.from(values, (i) => labels[i]) : values]),
  );

const duckdb = await (await DuckDBInstance.create(":memory:")).connect();

/** How each engine's result becomes an array for each column. This is never timed. */
const COLUMNS = {
  sheaf: (frame) => frame.toColumns(),
  duckdb: async () => (await duckdb.run("FROM loaded")).getColumnsObjectJS(),
  polars: (frame) => byName(frame.columns, (name) => frame.getColumn(name).toArray()),
  arquero: (frame) => byName(frame.columnNames(), (name) => frame.array(name)),
};

/** Prints each engine's median time, and Sheaf's time over it. */
async function compare(task, expected, engines, columnsOf = (engine, result) => COLUMNS[engine](result)) {
  const times = {};
  for (const [engine, run] of Object.entries(engines)) {
    const fault = difference(checksum(await columnsOf(engine, await run()), ["v3"]), expected);
    if (fault) throw new Error(`${task}: ${engine} gives ${fault}.`);
    const runs = [];
    while (runs.length < flags.runs) {
      const start = performance.now();
      await run();
      runs.push(performance.now() - start);
    }
    times[engine] = median(runs);
  }
  const cells = Object.entries(times).map(([engine, time]) => {
    const ratio = engine === "sheaf" ? "" : ` (${(times.sheaf / time).toFixed(2)})`;
    return `${engine} ${time.toFixed(0)} ms${ratio}`.padEnd(26);
  });
  console.log(task.padEnd(18) + cells.join("").trimEnd());
}

async function compareReading(folder) {
  const columns = table(flags.rows);
  const expected = checksum(spelt(columns), ["v3"]);
  const writer = await load(columns, { strings: "plain", threads: availableParallelism() });
  const formats = [
    ["CSV", "data.csv", "HEADER", readCsv, polars.readCSV],
    ["Parquet, Snappy", "snappy.parquet", "COMPRESSION snappy", readParquet, polars.readParquet],
    ["Parquet, zstd", "zstd.parquet", "COMPRESSION zstd", readParquet, polars.readParquet],
  ];
  for (const [task, file, option, sheafRead, polarsRead] of formats) {
    const path = join(folder, file);
    const quoted = `'${path.replaceAll("'", "''")}'`;
    await writer.run(`COPY (SELECT * EXCLUDE price FROM x) TO ${quoted} (${option})`);
    await compare(task, expected, {
      sheaf: () => sheafRead(path),
      duckdb: () => duckdb.run(`CREATE OR REPLACE TABLE loaded AS FROM ${quoted}`),
      polars: () => polarsRead(path),
    });
  }
}

/** DuckDB takes no array of objects: its way in is an appender, a value at a time. */
async function appendRows(rows) {
  const names = Object.keys(rows[0]);
  const isText = names.map((name) => typeof rows[0][name] === "string");
  await duckdb.run(
    `CREATE OR REPLACE TABLE loaded (${names.map((name, i) => `${name} ${isText[i] ? "VARCHAR" : "DOUBLE"}`)})`,
  );
  const appender = await duckdb.createAppender("loaded");
  for (const row of rows) {
    names.forEach((name, i) =>
      isText[i] ? appender.appendVarchar(row[name]) : appender.appendDouble(row[name]),
    );
    appender.endRow();
  }
  appender.closeSync();
}

async function compareObjects() {
  const columns = spelt(table(flags.objects));
  const names = Object.keys(columns);
  const expected = checksum(columns, ["v3"]);
  const { id1, id2, id3, id4, id5, id6, v1, v2, v3 } = columns;
  const rows = id1.map((_, i) => ({
    id1: id1[i],
    id2: id2[i],
    id3: id3[i],
    id4: id4[i],
    id5: id5[i],
    id6: id6[i],
    v1: v1[i],
    v2: v2[i],
    v3: v3[i],
  }));
  const makers = {
    sheaf: () => DataFrame.fromRows(rows),
    duckdb: () => appendRows(rows),
    polars: () => polars.readRecords(rows),
    arquero: () => arquero.from(rows),
  };
  await compare("fromRows", expected, makers);
  const frames = { sheaf: makers.sheaf(), polars: makers.polars(), arquero: makers.arquero() };
  const readers = {
    sheaf: () => frames.sheaf.toArray(),
    duckdb: async () => (await duckdb.run("FROM loaded")).getRowObjectsJS(),
    polars: () => frames.polars.toRecords(),
    arquero: () => frames.arquero.objects(),
  };
  await compare("toArray", expected, readers, (_, objects) =>
    byName(names, (name) => objects.map((row) => row[name])),
  );
}

const count = (number) => number.toLocaleString("en");
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
console.log(`${count(flags.rows)} rows in files written by DuckDB, and ${count(flags.objects)} objects`);
console.log(
  `Median of ${flags.runs}. In brackets, Sheaf's time over that engine's: under 1, Sheaf is faster.\n`,
);
const folder = mkdtempSync(join(tmpdir(), "sheaf-files-"));
try {
  await compareReading(folder);
  await compareObjects();
} finally {
  rmSync(folder, { recursive: true });
}
