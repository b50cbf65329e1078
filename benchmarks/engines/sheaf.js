import * as sheaf from "../../dist/index.js";
import { toArrowTable } from "../arrow-table.js";

/** Wraps the data as a caller's own Arrow table. A timed run builds the query and collects it. */
export function load(columns, { strings, threads }) {
  const frame = sheaf.DataFrame.fromArrow(toArrowTable(columns, strings))
    .withOptions({ threads })
    .withColumn("price", sheaf.col("v3").cast("decimal(12,6)"))
    .collect();
  const lookup = frame
    .groupBy("id6")
    .agg({ weight: sheaf.sum("v1") })
    .collect();
  const functions = { ...sheaf, lookup };
  return { run: (query) => query(frame, functions).collect(), read: (answer) => answer.toColumns() };
}
