import { tableToIPC } from "apache-arrow";
import pl from "nodejs-polars";
import { toArrowTable } from "../arrow-table.js";

/** Polars' Node binding keeps groups in order unless told not to, which no question asks for. */
const groupBy = (frame, ...keys) => frame.groupBy(keys, { maintainOrder: false });

/** Loads the data through Arrow, whose dictionaries become Categorical. A timed run collects a lazy query. */
export function load(columns, { strings, mode }) {
  const bytes = tableToIPC(toArrowTable(columns, strings), "file");
  const frame = pl.readIPC(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).rechunk();
  const functions = { ...pl, groupBy };
  return {
    run: (query) => query(frame.lazy(), functions).collectSync({ engine: mode }),
    read: (answer) =>
      Object.fromEntries(answer.getColumns().map((series) => [series.name, series.toArray()])),
  };
}
