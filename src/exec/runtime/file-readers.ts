// How a file format reads its morsels. The formats are built on the engine, so each makes itself known here by name.
import type { Batch } from "../../compute/batch.js";
import type { Query } from "../../compute/query.js";
import type { Flow } from "../../compute/task.js";
import type { Field } from "../../expr/bound.js";
import type { FileMorsel } from "../../physical/sources.js";

/**
 * Gives a morsel's rows in order, in batches of at most `query.settings.tuning.batchRows`. `fields` are those of the
 * request's columns. A batch is done with when the next is asked for, and scratch memory that was taken meanwhile has
 * been given back. What must outlast a batch, and may be made while one is in use, goes in a `Scratch` of its own.
 */
export type FileReader<Morsel extends FileMorsel = FileMorsel> = (
  morsel: Morsel,
  fields: readonly Field[],
  query: Query,
) => Flow<Batch>;

const readers = new Map<string, FileReader<never>>();

/** Makes a reader known to every thread that loads its module. Returns the name for its morsels. */
export function defineFileReader<Morsel extends FileMorsel>(name: string, read: FileReader<Morsel>): string {
  readers.set(name, read);
  return name;
}

/** The reader of a morsel. */
export function readerOf({ reader }: FileMorsel): FileReader {
  return readers.get(reader) as FileReader;
}
