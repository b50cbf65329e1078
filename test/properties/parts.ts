// A table in parts that each have their own encodings, put together again by a union or a scan.
import { tableToIPC } from "apache-arrow";
import { parquetWriteBuffer } from "hyparquet-writer";
import { col, DataFrame, scanArrow, scanParquet } from "../../src/index.js";
import { written } from "../io/parquet-helpers.js";
import { mapValues } from "../reference/verbs.js";
import { pickLayout, toArrow } from "./arrow.js";
import { strayValue } from "./values.js";

/** A part is `{ end, layouts, writer, strays }`. It holds the rows from the last part's end to its own. */
export const pickPart = (choices, schema, rows) => ({
  end: choices.below(rows + 1),
  writer: choices.pick(["PLAIN", "RLE_DICTIONARY", "Sheaf"]),
  strays: choices.below(3),
  layouts: mapValues(schema, (type) => pickLayout(choices, type)),
});

const split = ({ schema, rows }, parts) =>
  parts.map((part, i) => ({
    ...part,
    table: {
      schema,
      rows: rows.slice(parts[i - 1]?.end ?? 0, i === parts.length - 1 ? undefined : part.end),
    },
  }));

export const unionOf = (table, parts) =>
  split(table, parts)
    .map((part) => DataFrame.fromArrow(toArrow(part.table, part)))
    .reduce((all, next) => all.union(next));

/** A Parquet dictionary holds only what its rows use, so entries become unused when a filter drops these rows. */
function withStrays({ schema, rows }, count) {
  const stray = (_, n) => ({ ...mapValues(schema, (type) => strayValue(type, n)), kept: false });
  const all = [...rows.map((row) => ({ ...row, kept: true })), ...Array.from({ length: count }, stray)];
  return { schema: { ...schema, kept: "boolean" }, rows: count === 1 ? [all.pop(), ...all] : all };
}

const PARQUET_TYPES = {
  boolean: ["BOOLEAN"],
  tinyint: ["INT32", "INT_8"],
  smallint: ["INT32", "INT_16"],
  int: ["INT32"],
  bigint: ["INT64"],
  float: ["FLOAT"],
  double: ["DOUBLE"],
  string: ["BYTE_ARRAY", "UTF8"],
  date: ["INT32", "DATE"],
  timestamp: ["INT64", "TIMESTAMP_MICROS"],
};

/** Sheaf's writer gives statistics and row groups to skip. The other one can be told which encoding to use. */
function toParquet(table, { writer, layouts }) {
  if (writer === "Sheaf")
    return written(DataFrame.fromArrow(toArrow(table, { layouts })), { rowGroupSize: 16 });
  const elements = Object.entries(table.schema).map(([name, sqlType]) => {
    const [type, converted_type] = PARQUET_TYPES[sqlType];
    return { name, type, converted_type, repetition_type: "OPTIONAL" };
  });
  const columnData = elements.map(({ name, type }) => ({
    name,
    data: table.rows.map((row) => (type === "INT32" && row[name] !== null ? Number(row[name]) : row[name])),
    // Its dictionaries take the two zeros for one value.
    encoding: ["BOOLEAN", "FLOAT", "DOUBLE"].includes(type) ? "PLAIN" : writer,
  }));
  const schema = [{ name: "root", num_children: elements.length }, ...elements];
  return new Uint8Array(parquetWriteBuffer({ schema, columnData, statistics: false }));
}

/** Nothing is sliced, since apache-arrow writes a slice of text views wrongly. */
function toIpc(table, { layouts }) {
  const whole = mapValues(layouts, (layout) => ({ ...layout, sliced: 0 }));
  return tableToIPC(toArrow(table, { layouts: whole }), "stream");
}

const FORMATS = {
  parquet: [scanParquet, toParquet],
  arrow: [scanArrow, toIpc],
};

/** A filtered scan of one file for each part. */
export async function scanOf(format, table, parts) {
  const [scan, toFile] = FORMATS[format];
  const files = split(table, parts).map((part) => toFile(withStrays(part.table, part.strays), part));
  return (await scan(await Promise.all(files))).filter(col("kept")).drop("kept");
}
