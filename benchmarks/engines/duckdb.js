import { DuckDBDataChunk, DuckDBInstance } from "@duckdb/node-api";
import bindings from "@duckdb/node-bindings";
import { numbersSql } from "../numbers.js";
import { EXTRAS_SQL } from "../questions.js";

const TYPES = { Int32Array: "INTEGER", BigInt64Array: "BIGINT", Float64Array: "DOUBLE" };
const CHUNK_ROWS = bindings.vector_size();

/** A column's SQL type, and its values as DuckDB stores them. */
async function declare(connection, { name, values, labels }) {
  if (!labels) return { type: TYPES[values.constructor.name], values };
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

/** The columns of a table or a query as numbers, copied out a vector at a time. */
export async function duckdbNumbers(connection, table) {
  const description = (await connection.runAndReadAll(`DESCRIBE FROM ${table}`)).getRowObjects();
  const result = await connection.run(numbersSql(table, description));
  const columns = description.map(() => new Float64Array(result.rowCount));
  for (let first = 0; first < result.rowCount;) {
    const { chunk, rowCount } = await result.fetchChunk();
    columns.forEach((column, i) => {
      const bytes = bindings.vector_get_data(bindings.data_chunk_get_vector(chunk, i), 8 * rowCount);
      new Uint8Array(column.buffer, 8 * first, bytes.length).set(bytes);
    });
    first += rowCount;
  }
  return Object.fromEntries(description.map(({ column_name: name }, i) => [name, columns[i]]));
}

/** Loads an in-memory table. A timed run ends with the whole result in DuckDB's own vectors. */
export async function load(columns, { strings, threads, extras }) {
  const instance = await DuckDBInstance.create(":memory:", { threads: String(threads) });
  const connection = await instance.connect();
  await createTable(connection, "x", columns);
  if (extras) await connection.run(EXTRAS_SQL);
  for (const { name } of columns.filter(({ labels }) => labels && strings === "plain"))
    await connection.run(`ALTER TABLE x ALTER ${name} TYPE VARCHAR`);
  return {
    run: async (sql) => ({ sql, result: await connection.run(sql) }),
    read: ({ sql }) => duckdbNumbers(connection, `(${sql})`),
  };
}
