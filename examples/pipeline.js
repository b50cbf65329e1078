// From a CSV file of flights to a Parquet file of routes and a chart, without holding the flights in memory.
//
//   node examples/pipeline.js OUTPUT_FOLDER [flights.csv]
//
// The file needs the columns origin, destination and delay. Without one, the example makes its own from three
// million real flights (US Bureau of Transportation Statistics, by way of vega-datasets).
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { avg, col, count, countIf, desc, max, readParquet, round, scanCsv, scanParquet } from "sheaf-df";
import { histogram } from "sheaf-df/plot";

const SAMPLE = new URL("../data/flights-3m.parquet", import.meta.resolve("vega-datasets"));
const LATE_MINUTES = 15;

const [folder, given] = process.argv.slice(2);
if (!folder) {
  console.error("Usage: node examples/pipeline.js OUTPUT_FOLDER [flights.csv]");
  process.exit(2);
}
await mkdir(folder, { recursive: true });
const input = given ?? join(folder, "flights.csv");
if (!given) await (await scanParquet(SAMPLE)).writeCsv(input, { progress: true });

const flights = await scanCsv(input, { schema: { origin: "string", destination: "string", delay: "int?" } });
const output = join(folder, "routes.parquet");
await flights
  .filter(col("delay").isNotNull())
  .groupBy("origin", "destination")
  .agg({
    flights: count(),
    late: countIf(col("delay").gt(LATE_MINUTES)),
    meanDelay: round(avg("delay"), 1),
    worstDelay: max("delay"),
  })
  .orderBy(desc("flights"), "origin", "destination")
  .writeParquet(output, { progress: true });

const routes = await readParquet(output);
const chart = join(folder, "routes.svg");
await histogram(routes, { x: "meanDelay", xLabel: "mean delay, minutes", yLabel: "routes" }).save(chart);
routes.show(5);
console.log(`Wrote ${output} and ${chart}`);
