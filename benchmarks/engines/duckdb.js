import { DuckDBDataChunk, DuckDBInstance } from "@duckdb/node-api";
import bindings from "@duckdb/node-bindings";

const CHUNK_ROWS = bindings.vector_size();

/** A column's SQL type, and its values as DuckDB stores them. */
async function declare(connection, { name, values, labels }) {
  if (!labels) return { type: values instanceof Int32Array ? "INTEGER" : "DOUBLE", values };
  await connection.run("CREATE TABLE labels AS SELECT unnest(string_split($1, ',')) AS label", [
    labels.join(),
  ]);
  await connection.run(`CREATE TYPE ${name}_enum AS ENUM (SELECT label FROM labels); DROP TABLE labels`);
  const Codes = labels.length <= 0xff ? Uint8Array : labels.length <= 0xffff ? Uint16Array : Uint32Array;
  return { type: `${name}_enum`, values: new Codes(values) };
}

/** Copies whole buffers through the C API, since appending value by value would take minutes. */
async function createTable(connection, table, columns) {
  const stored = [];
  for (const column of columns) stored.push({ ...column, ...(await declare(connection, column)) });
  await connection.run(`CREATE TABLE ${table} (${stored.map(({ name, type }) => `${name} ${type}`)})`);
  const appender = await connection.createAppender(table);
  const chunk = DuckDBDataChunk.create(stored.map((_, i) => appender.columnType(i)));
  const rows = columns[0].values.length;
  for (let start = 0; start < rows; start += CHUNK_ROWS) {
    const count = Math.min(CHUNK_ROWS, rows - start);
    chunk.reset();
    chunk.rowCount = count;
    stored.forEach(({ values, validity }, i) => {
      const vector = bindings.data_chunk_get_vector(chunk.chunk, i);
      const width = values.BYTES_PER_ELEMENT;
      bindings.copy_data_to_vector(vector, 0, values.buffer, start * width, count * width);
      if (!validity) return;
      bindings.vector_ensure_validity_writable(vector);
      bindings.copy_data_to_vector_validity(vector, 0, validity.buffer, start / 8, Math.ceil(count / 8));
    });
    appender.appendDataChunk(chunk);
  }
  appender.closeSync();
}

/** Loads an in-memory table. A timed run ends with the whole result in DuckDB's own vectors. */
export async function load(columns, { strings, threads }) {
  const instance = await DuckDBInstance.create(":memory:", { threads: String(threads) });
  const connection = await instance.connect();
  await createTable(connection, "x", columns);
  await connection.run("CREATE OR REPLACE TABLE x AS SELECT *, v3::DECIMAL(12, 6) AS price FROM x");
  await connection.run("CREATE TABLE lookup AS SELECT id6, sum(v1)::BIGINT AS weight FROM x GROUP BY id6");
  if (strings === "plain") {
    const casts = columns.map(({ name, labels }) => (labels ? `${name}::VARCHAR AS ${name}` : name));
    await connection.run(`CREATE OR REPLACE TABLE x AS SELECT ${casts}, price FROM x`);
  }
  return { run: (sql) => connection.run(sql), read: (answer) => answer.getColumnsObjectJS() };
}
