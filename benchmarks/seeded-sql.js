import { DuckDBInstance } from "@duckdb/node-api";
import { join } from "node:path";

/** A string as SQL spells it. */
export const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

/** Each draw depends on the seed, its name and its row alone, so threads cannot change the data. */
const drawingMacros = (seed) => `
  CREATE MACRO bits(name, n) AS hash(xor(hash(n::BIGINT), hash(name || ' ${seed}')));
  CREATE MACRO draw(name, n, low, high) AS low + (bits(name, n) % (high - low + 1)::UBIGINT)::BIGINT;
  CREATE MACRO one_of(name, n, choices) AS choices[draw(name, n, 1, len(choices))];`;

/** Writes each of some queries to a Parquet file of its name. A query may read the tables before it. */
export async function writeTables(folder, seed, queries, macros = "") {
  const instance = await DuckDBInstance.create(":memory:", { temp_directory: join(folder, "scratch") });
  const connection = await instance.connect();
  await connection.run(drawingMacros(seed) + macros);
  for (const [name, query] of Object.entries(queries)) {
    const path = quoted(join(folder, `${name}.parquet`));
    await connection.run(`COPY (${query}) TO ${path}; CREATE VIEW ${name} AS FROM ${path}`);
  }
  connection.closeSync();
  instance.closeSync();
}
