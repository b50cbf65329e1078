import { createRequire } from "node:module";
import { tableToIPC } from "apache-arrow";
import { toArrowTable } from "../arrow-table.js";
import { arrowNumbers, numbersSql } from "../numbers.js";
import { EXTRAS_SQL } from "../questions.js";

const require = createRequire(import.meta.url);
const duckdb = require("@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs");
const build = (name) => ({
  mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`),
  mainWorker: "",
});

const LOADED_ROWS = 1 << 20;

/** Loads an in-memory table, on the one thread that this build has. A timed run ends with an Arrow table. */
export async function load(columns, { strings, extras }) {
  const database = await duckdb.createDuckDB(
    { mvp: build("mvp"), eh: build("eh") },
    new duckdb.VoidLogger(),
    duckdb.NODE_RUNTIME,
  );
  await database.instantiate();
  const connection = database.connect();
  const table = toArrowTable(columns, "plain");
  for (let start = 0; start < table.numRows; start += LOADED_ROWS)
    connection.insertArrowFromIPCStream(tableToIPC(table.slice(start, start + LOADED_ROWS)), {
      name: "x",
      create: start === 0,
    });
  for (const { name } of columns.filter(({ labels }) => labels && strings === "dictionary")) {
    connection.query(`CREATE TYPE ${name}_enum AS ENUM (SELECT DISTINCT ${name} FROM x WHERE ${name} IS NOT NULL);
      ALTER TABLE x ALTER ${name} TYPE ${name}_enum`);
  }
  if (extras) connection.query(EXTRAS_SQL);
  return {
    run: (sql) => ({ sql, table: connection.query(sql) }),
    read: ({ sql }) =>
      arrowNumbers(connection.query(numbersSql(`(${sql})`, connection.query(`DESCRIBE ${sql}`).toArray()))),
  };
}
