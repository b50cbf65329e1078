import { tableToIPC } from "apache-arrow";
import * as sheaf from "../../dist/index.js";
import { toArrowTable } from "../arrow-table.js";
import { arrowNumbers } from "../numbers.js";

/** Loads the data with `readArrow`, or wraps it as a caller's own table. A timed run builds the query and collects it. */
export async function load(columns, { strings, threads, mode, extras }) {
  const table = toArrowTable(columns, strings);
  const loaded =
    mode === "fromArrow"
      ? sheaf.DataFrame.fromArrow(table)
      : await sheaf.readArrow(tableToIPC(table, "file"));
  // On one thread, so that a first run finds the columns as they were loaded.
  const alone = loaded.withOptions({ threads: 1 });
  const frame = (
    extras ? alone.withColumn("price", sheaf.col("v3").cast("decimal(12,6)")).collect() : alone
  ).withOptions({ threads });
  const lookup =
    extras &&
    alone
      .groupBy("id6")
      .agg({ weight: sheaf.sum("v1") })
      .collect();
  const functions = { ...sheaf, lookup };
  return {
    run: (query) => query(frame, functions).collect(),
    read: (answer) => arrowNumbers(answer.toArrow()),
  };
}
