import type { Chunk } from "../../arrow/layout/chunk.js";
import type { Query } from "../../compute/query.js";
import type { Budget } from "./budget.js";

/** What one thread has for its part of a run. */
export interface Thread {
  readonly query: Query;
  readonly budget: Budget;
  /** 0 for the calling thread, and a number of its own for each worker. */
  readonly seat: number;
  /** The dictionaries that every thread of the run knows by their position here. */
  readonly dictionaries: readonly Chunk[];
}

/** A chunk on its way to another thread, where its dictionary must be the very one that the run has there. */
export interface SentChunk {
  readonly chunk: Chunk;
  /** If set, the chunk itself has no dictionary. */
  readonly dictionary?: number;
}

/** A chunk without a dictionary that every thread knows. */
export function toSent({ dictionaries }: Pick<Thread, "dictionaries">, chunk: Chunk): SentChunk {
  const dictionary = chunk.layout === "dictionary" ? dictionaries.indexOf(chunk.dictionary) : -1;
  return dictionary < 0
    ? { chunk }
    : { chunk: { ...chunk, dictionary: undefined as never } as Chunk, dictionary };
}

/** The inverse of `toSent`. */
export function fromSent(
  { dictionaries }: Pick<Thread, "dictionaries">,
  { chunk, dictionary }: SentChunk,
): Chunk {
  return dictionary === undefined ? chunk : ({ ...chunk, dictionary: dictionaries[dictionary] } as Chunk);
}
