// What the recorder and the replay share. Suites are JavaScript, so that Node loads them without a build.
//
// A file in suites/ exports an array of queries as its default:
//   name      unique in the suite
//   tables    { name: { schema, rows } }; a large one gives `sql` for Spark, and a function as `rows`
//   settings  { ansi, timeZone }, optional
//   sql       the query, in a fixed row order, with `$columns` last in its select list
//   build     (tables, column, sheaf) => the same query as a frame, whose last column is `column`; optional
//   columns   [{ sql, build: (sheaf) => expression }]: each is one case, and Spark is sent many at a time
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const recordingFile = (suite) => new URL(`recordings/${suite}.jsonl`, import.meta.url);

function literal(value) {
  const list = (items) => items.map(literal).join(", ");
  if (value === null) return "NULL";
  if (typeof value === "number") return `double('${Object.is(value, -0) ? "-0.0" : value}')`;
  if (typeof value === "string") return `'${value.replace(/['\\]/g, "\\$&")}'`;
  if (typeof value !== "object") return String(value);
  if (value instanceof Date) return `'${value.toISOString()}'`;
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex")}'`;
  if (value instanceof Map) return `map(${list([...value].flat())})`;
  if (Array.isArray(value)) return `array(${list(value)})`;
  if ("months" in value) return `INTERVAL '${value.months}' MONTH`;
  if ("microseconds" in value) return `CAST(${value.microseconds}BD * 0.000001 AS INTERVAL SECOND)`;
  return `struct(${list(Object.values(value))})`;
}

function tableSql({ schema, rows, sql }) {
  if (sql) return sql;
  const types = Object.values(schema).map((type) => type.replaceAll("?", ""));
  const tuple = (row) =>
    `(${types.map((type, i) => `CAST(${literal(row[i] ?? null)} AS ${type})`).join(", ")})`;
  const values = rows.length > 0 ? rows.map(tuple).join(", ") : tuple([]);
  return `SELECT * FROM VALUES ${values} AS t(${Object.keys(schema).join(", ")})${rows.length > 0 ? "" : " WHERE false"}`;
}

/** The names of all suites. */
export function suiteNames() {
  return readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.js$/, ""));
}

/** A suite's queries, each with what Spark is sent. A case's digest changes whenever its question does. */
export async function loadSuite(suite) {
  const { default: queries } = await import(`./suites/${suite}.js`);
  return queries.map((query) => {
    const tables = Object.fromEntries(
      Object.entries(query.tables).map(([name, table]) => [name, tableSql(table)]),
    );
    const spark = { ansi: true, timeZone: "UTC", ...query.settings, tables, sql: query.sql };
    const digest = createHash("sha256").update(JSON.stringify(spark)).digest("hex").slice(0, 6);
    const cases = query.columns.map((column) => ({
      ...column,
      name: `${query.name}: ${column.sql}`,
      digest,
    }));
    return { ...query, spark, cases };
  });
}

/** A recording's lines, `[name, digest, answer]` as JSON, by the name of their case. */
export function readRecording(suite) {
  const text = existsSync(recordingFile(suite)) ? readFileSync(recordingFile(suite), "utf8") : "";
  return new Map(
    text
      .split("\n")
      .filter(Boolean)
      .map((line) => [JSON.parse(line)[0], line]),
  );
}

/** Writes the lines of the cases that still exist, in the suite's order. */
export function writeRecording(suite, queries, lines) {
  const kept = queries.flatMap(({ cases }) => cases.flatMap(({ name }) => lines.get(name) ?? []));
  writeFileSync(recordingFile(suite), kept.map((line) => `${line}\n`).join(""));
}
