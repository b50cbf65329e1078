import * as sheaf from "../../dist/index.js";
import { toArrowTable } from "../arrow-table.js";

/** Wraps the data as a caller's own Arrow table. A timed run builds the query and collects it. */
export function load(columns, { strings, threads }) {
  const frame = sheaf.DataFrame.fromArrow(toArrowTable(columns, strings))
    .withOptions({ threads })
    .withColumn("price", sheaf.col("v3").cast("decimal(12,6)"))
    .collect();
  return { run: (query) => query(frame, sheaf).collect(), read: (answer) => answer.toColumns() };
}
