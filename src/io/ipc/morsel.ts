// The way in to Arrow's morsels. Every worker loads this, so it leaves apache-arrow until a file needs it.
import { awaiting } from "../../exec/runtime/awaiting.js";
import { defineFileReader } from "../../exec/runtime/file-readers.js";
import { tableBatches } from "../table-batches.js";
import type { ArrowMorsel } from "./morsel-batches.js";

/** The name of the reader of record batches. */
export const ARROW_READER: string = defineFileReader<ArrowMorsel>("arrow", function* (morsel, fields, query) {
  if (fields.length === 0) return yield* tableBatches(query, { length: morsel.rows, columns: [] }, fields);
  const tables = yield* awaiting(async () => (await import("./morsel-batches.js")).readMorsel(morsel));
  for (const table of tables) yield* tableBatches(query, table, fields);
});
