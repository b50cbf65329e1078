import { readParquet, scanParquet } from "../../dist/index.js";

/** Reads each file into memory, unless it is `scanned`. A timed run builds the query and collects it. */
export async function load(data, { threads, memoryLimit }) {
  const tables = {};
  for (const { name, path, scanned } of data.tables) {
    const frame = await (scanned ? scanParquet : readParquet)(path);
    tables[name] = frame.withOptions({ threads, ...(memoryLimit && { memoryLimit }) });
  }
  return {
    run: (query, { scans }) => (scans ? query(tables, data).collectAsync() : query(tables, data).collect()),
    read: (answer) => answer.toColumns(),
    async *stream(query) {
      for await (const part of query(tables, data).stream()) yield () => part.toColumns();
    },
  };
}
