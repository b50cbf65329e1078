// Measures whether memory follows the rows: a grouped sum over a scanned CSV file, and the windows of a stream.
// Each runs in a process of its own, and its answer is checked against totals kept while making the data.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { peakBytes } from "./resident-memory.js";

const { values: flags } = parseArgs({
  options: {
    "csv-mb": { type: "string", default: "5000" },
    events: { type: "string", default: "1e7,1e8" },
    groups: { type: "string", default: "1000" },
  },
});
const groups = Number(flags.groups);
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;
const secondsSince = (start) => `${((performance.now() - start) / 1000).toFixed(1)} s`;

const jobs = {
  async scan({ path, rows, totals }) {
    const { scanCsv, sum } = await import("../dist/index.js");
    let start = performance.now();
    const frame = await scanCsv(path);
    const opened = secondsSince(start);
    start = performance.now();
    const result = await frame
      .groupBy("shop")
      .agg({ units: sum("units") })
      .collectAsync({ progress: true });
    const ran = secondsSince(start);
    assert.deepEqual(new Map(result.toTuples()), new Map(totals));
    console.log(`  ${rows} rows: types in ${opened}, query in ${ran}, peak RSS ${megabytes(peakBytes())}`);
  },

  /** 1,000 events a second, up to 2 seconds out of order, whose keys keep changing. */
  async stream({ marks }) {
    const { count, DataFrame, sum, window } = await import("../dist/index.js");
    const last = marks.at(-1);
    const start = performance.now();
    let made = 0;
    async function* events() {
      for (let i = 0; i < last; i++) {
        const at = new Date(Date.UTC(2024, 0, 1) + i - ((i * 7919) % 2000));
        made += i % 100;
        yield { at, player: `player ${Math.floor(i / 1000) + (i % groups)}`, points: i % 100 };
        if (!marks.includes(i + 1)) continue;
        globalThis.gc();
        const { rss, heapUsed, external } = process.memoryUsage();
        console.log(
          `  after ${i + 1} events (${secondsSince(start)}): RSS ${megabytes(rss)}, heap ${megabytes(heapUsed)}, ` +
            `buffers and kernel memory ${megabytes(external)}, peak RSS ${megabytes(peakBytes())}`,
        );
      }
    }
    const windows = DataFrame.fromStream(events(), {
      schema: { at: "timestamp", player: "string", points: "int" },
      watermark: { column: "at", delay: "2 seconds" },
    })
      .groupBy(window("at", "10 seconds"), "player")
      .agg({ events: count(), points: sum("points") });
    let [seen, points] = [0, 0];
    for await (const closed of windows.stream()) {
      const [totals] = closed.agg(sum("events"), sum("points")).toTuples();
      [seen, points] = [seen + totals[0], points + totals[1]];
    }
    assert.deepEqual([seen, points], [last, made]);
  },
};

async function writeSales(path, bytes) {
  const file = await open(path, "w");
  const totals = new Map();
  let rows = 0;
  await file.writeFile("id,shop,day,units,price,note\n");
  for (let size = 0; size < bytes;) {
    let text = "";
    for (const end = rows + 10_000; rows < end; rows++) {
      const [shop, units] = [`shop ${(rows * 7919) % groups}`, rows % 97];
      totals.set(shop, (totals.get(shop) ?? 0) + units);
      text += `${rows},${shop},2024-03-${10 + (rows % 19)},${units},${rows % 500}.${10 + (rows % 89)},order ${rows}\n`;
    }
    await file.writeFile(text);
    size += text.length;
  }
  await file.close();
  return { rows, totals: [...totals] };
}

async function inOwnProcess(job, input) {
  const child = fork(import.meta.filename, process.argv.slice(2), { execArgv: ["--expose-gc"] });
  child.send({ job, input });
  const [code] = await once(child, "exit");
  if (code !== 0) throw new Error(`The ${job} benchmark failed.`);
}

async function main() {
  const bytes = 1e6 * Number(flags["csv-mb"]);
  if (bytes > 0) {
    const folder = mkdtempSync(join(tmpdir(), "sheaf-memory-"));
    const remove = () => rmSync(folder, { recursive: true, force: true });
    process.on("exit", remove).on("SIGINT", () => process.exit(130));
    console.log(`Grouped sum over a scanned CSV file of ${megabytes(bytes)}, ${groups} groups`);
    const path = join(folder, "sales.csv");
    await inOwnProcess("scan", { path, ...(await writeSales(path, bytes)) });
    remove();
  }
  const marks = flags.events
    .split(",")
    .map(Number)
    .filter(Boolean)
    .sort((a, b) => a - b);
  if (marks.length > 0) {
    console.log("Tumbling windows of 10 seconds over a stream");
    await inOwnProcess("stream", { marks });
  }
}

if (!process.send) await main();
else process.once("message", ({ job, input }) => jobs[job](input).then(() => process.disconnect()));
