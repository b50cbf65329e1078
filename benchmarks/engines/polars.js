import { tableToIPC } from "apache-arrow";
import pl from "nodejs-polars";
import { toArrowTable } from "../arrow-table.js";
import { NONE } from "../numbers.js";

/** Polars' Node binding keeps groups in order unless told not to, which no question asks for. */
const groupBy = (frame, ...keys) => frame.groupBy(keys, { maintainOrder: false });

/** A frame's columns as numbers, by name. */
export function polarsNumbers(frame) {
  const numbersOf = (name) => {
    const isText = /String|Utf8|Categorical/.test(frame.getColumn(name).dtype.variant);
    const value = isText ? pl.col(name).cast(pl.Utf8).str.slice(2, 100) : pl.col(name);
    return frame.select(value.cast(pl.Float64).fillNull(NONE)).rechunk().getColumn(name).toTypedArray();
  };
  return Object.fromEntries(frame.columns.map((name) => [name, numbersOf(name)]));
}

/** Loads the data through Arrow, whose dictionaries become Categorical. A timed run collects a lazy query. */
export function load(columns, { strings, mode }) {
  const bytes = tableToIPC(toArrowTable(columns, strings), "file");
  const frame = pl.readIPC(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).rechunk();
  const functions = { ...pl, groupBy };
  return {
    run: (query) => query(frame.lazy(), functions).collectSync({ engine: mode }),
    read: polarsNumbers,
  };
}
