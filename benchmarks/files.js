// Times getting data in and out beside other engines, in one run, and checks every answer against the data itself.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as arquero from "arquero";
import polars from "nodejs-polars";
import { DataFrame, readCsv, readParquet } from "../dist/index.js";
import { checksum, difference } from "./checksum.js";
import { generate, STANDARD } from "./data.js";
import { duckdbNumbers, load } from "./engines/duckdb.js";
import { polarsNumbers } from "./engines/polars.js";
import { median } from "./measure.js";
import { arrowNumbers, generatedNumbers } from "./numbers.js";

const OBJECTS = 1e6;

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

/** As `COLUMNS`, for millions of rows. */
const NUMBERS = {
  sheaf: (frame) => arrowNumbers(frame.toArrow()),
  duckdb: () => duckdbNumbers(duckdb, "loaded"),
  polars: polarsNumbers,
};

/** Prints each engine's median time, and Sheaf's time over it. Returns the times. */
async function compare(
  task,
  count,
  expected,
  engines,
  columnsOf = (engine, result) => COLUMNS[engine](result),
) {
  const times = {};
  for (const [engine, run] of Object.entries(engines)) {
    const fault = difference(checksum(await columnsOf(engine, await run()), ["v3"]), expected);
    if (fault) throw new Error(`${task}: ${engine} gives ${fault}.`);
    const runs = [];
    while (runs.length < count) {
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
  return times;
}

async function compareReading(folder, rows, runs) {
  const columns = table(rows);
  const times = {};
  const expected = checksum(generatedNumbers(columns), ["v3"]);
  const writer = await load(columns, { strings: "plain", threads: availableParallelism() });
  const formats = [
    ["CSV", "data.csv", "HEADER", readCsv, polars.readCSV],
    ["Parquet, Snappy", "snappy.parquet", "COMPRESSION snappy", readParquet, polars.readParquet],
    ["Parquet, zstd", "zstd.parquet", "COMPRESSION zstd", readParquet, polars.readParquet],
  ];
  for (const [task, file, option, sheafRead, polarsRead] of formats) {
    const path = join(folder, file);
    const quoted = `'${path.replaceAll("'", "''")}'`;
    await writer.run(`COPY x TO ${quoted} (${option})`);
    times[task] = await compare(
      task,
      runs,
      expected,
      {
        sheaf: () => sheafRead(path),
        duckdb: () => duckdb.run(`CREATE OR REPLACE TABLE loaded AS FROM ${quoted}`),
        polars: () => polarsRead(path),
      },
      (engine, result) => NUMBERS[engine](result),
    );
  }
  return times;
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

async function compareObjects(count, runs) {
  const columns = spelt(table(count));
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
  await compare("fromRows", runs, expected, makers);
  const frames = { sheaf: makers.sheaf(), polars: makers.polars(), arquero: makers.arquero() };
  const readers = {
    sheaf: () => frames.sheaf.toArray(),
    duckdb: async () => (await duckdb.run("FROM loaded")).getRowObjectsJS(),
    polars: () => frames.polars.toRecords(),
    arquero: () => frames.arquero.objects(),
  };
  await compare("toArray", runs, expected, readers, (_, objects) =>
    byName(names, (name) => objects.map((row) => row[name])),
  );
}

/** Prints the times to read files that DuckDB wrote, and to take and give objects. Returns those for the files. */
export async function measureFiles(rows, runs) {
  console.log("\n## Files and objects\n\nIn brackets, Sheaf's time over that engine's.\n");
  const folder = mkdtempSync(join(tmpdir(), "sheaf-files-"));
  try {
    const times = await compareReading(folder, rows, runs);
    await compareObjects(Math.min(rows, OBJECTS), runs);
    return times;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
