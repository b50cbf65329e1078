import { DuckDBInstance } from "@duckdb/node-api";
import { quoted } from "../seeded-sql.js";

/** Reads each file into memory, unless it is `scanned`. A timed run ends with the result in DuckDB's vectors. */
export async function load(data, { threads }) {
  const instance = await DuckDBInstance.create(":memory:", { threads: String(threads) });
  const connection = await instance.connect();
  for (const { name, path, scanned } of data.tables)
    await connection.run(
      `CREATE ${scanned ? "VIEW" : "TABLE"} ${name} AS FROM read_parquet(${quoted(path)})`,
    );
  return {
    run: (query) => connection.run(query(data)),
    read: (answer) => answer.getColumnsObjectJS(),
    async *stream(query) {
      const result = await connection.stream(query(data));
      for await (const chunk of result) yield () => chunk.getColumnsObject(result.columnNames());
    },
  };
}
