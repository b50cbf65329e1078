// Each row group has its own dictionaries. Queries are much quicker on a column that has one for all of its rows.
import type { Column } from "../../arrow/layout/chunk.js";
import { withOneDictionary } from "../../compute/keys/one-dictionary.js";

/** Uniting costs a look-up for each entry. It is done where entries have at least this many rows each, on average. */
const LEAST_ROWS_AN_ENTRY = 4;

/** The one dictionary must fit in kernel memory with ease. */
const MOST_ENTRY_BYTES = 64 << 20;

/** A column that was read whole, with one dictionary if it is text that repeats. Its codes are changed in place. */
export function shareDictionary(column: Column): Column {
  const dictionaries = new Set(
    column.chunks.map((chunk) => (chunk.layout === "dictionary" ? chunk.dictionary : undefined)),
  );
  let [entries, bytes] = [0, 0];
  for (const dictionary of dictionaries) {
    if (dictionary?.layout !== "bytes") return column;
    entries += dictionary.length;
    bytes += dictionary.bytes.length;
  }
  const rows = column.chunks.reduce((total, { length }) => total + length, 0);
  return entries * LEAST_ROWS_AN_ENTRY <= rows && bytes <= MOST_ENTRY_BYTES
    ? withOneDictionary(column)
    : column;
}
