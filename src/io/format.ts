// What every file format offers, so that reading, scanning and writing are each written once.
import type { Table } from "../arrow/chunk.js";
import type { ReadRequest } from "../exec/sources.js";
import type { Member } from "../types/data-type.js";
import type { OptionRule } from "../types/options.js";

/** One file whose columns are known. It can be read many times. */
export interface TableFile {
  readonly columns: readonly Member[];
  /** The positions of the columns that hold no value, so that their type is only a default. */
  readonly vacant?: ReadonlySet<number>;
  /** The rows in order, in tables of bounded size. */
  read(request: ReadRequest): AsyncIterable<Table>;
}

/** Rows on their way into a file. */
export interface TableStream {
  readonly columns: readonly Member[];
  readonly tables: AsyncIterable<Table>;
  /** The zone in which a text format spells timestamps. */
  readonly timeZone: string;
}

/** How one format is written. */
export interface Encoder<Options> {
  /** The options that the format takes, besides those of every write. */
  readonly rules: { readonly [K in keyof Options & string]-?: OptionRule };
  /** The bytes of a file. `extension` is the target's, such as `tsv`. A piece is never changed afterwards. */
  encode(rows: TableStream, options: Partial<Options>, extension: string): AsyncIterable<Uint8Array>;
}

/** How a scan opens one of its files. */
export interface Opening {
  readonly signal?: AbortSignal;
  /** False if other files are scanned with it, and may have the columns that it lacks. */
  readonly isAlone?: boolean;
}
