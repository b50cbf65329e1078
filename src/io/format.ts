// What every file format offers, so that reading, scanning and writing are each written once.
import type { Table } from "../arrow/layout/chunk.js";
import type { Declared, NamedTable } from "../arrow/layout/named-table.js";
import type { FileMorsel, ReadRequest } from "../physical/sources.js";
import type { SourceStatistics } from "../plan/statistics.js";
import type { Member } from "../types/data-type.js";
import type { OptionRule } from "../types/options.js";
import type { Access, Source } from "./source.js";

/** A piece of a file. Its `rows` is exact. */
export interface Morsel extends FileMorsel {
  /** How many of the file's rows come before it, so that a message can count to a row. */
  readonly firstRow: number;
}

/** One file whose columns are known. It can be read many times. */
export interface TableFile {
  readonly columns: readonly Member[];
  /** The positions of the columns that hold no value, so that their type is only a default. */
  readonly vacant?: ReadonlySet<number>;
  /** The rows in order, in tables of bounded size. */
  read(request: ReadRequest): AsyncIterable<Table>;
  /** The same rows in pieces that any thread can read, or undefined if the file cannot be read so. */
  morsels(request: ReadRequest): Promise<Morsel[] | undefined>;
  readonly statistics: SourceStatistics;
}

/** Rows on their way into a file. */
export interface TableStream {
  readonly columns: readonly Member[];
  readonly tables: AsyncIterable<Table>;
  /** The zone in which a text format spells timestamps. */
  readonly timeZone: string;
}

/** A rule for each of a format's options. */
export type OptionRules<Options> = { readonly [K in keyof Options & string]-?: OptionRule };

/** How one format is read. */
export interface Decoder<Options> {
  /** The options that the format takes, besides those of every read. */
  readonly rules: OptionRules<Options>;
  /** The endings, such as `.csv`, that pick its files from a folder. */
  readonly extensions: readonly string[];
  /** Finds a file's columns. */
  open(source: Source, options: Partial<Options>, declared: Declared, opening?: Opening): Promise<TableFile>;
  /** Reads a whole file, where that can be done faster than by opening it and then reading it. */
  load?(
    source: Source,
    options: Partial<Options>,
    declared: Declared,
    opening?: Opening,
  ): Promise<NamedTable>;
}

/** How one format is written. */
export interface Encoder<Options> {
  /** The options that the format takes, besides those of every write. */
  readonly rules: OptionRules<Options>;
  /** The bytes of a file. `extension` is the target's, such as `tsv`. A piece is never changed afterwards. */
  encode(rows: TableStream, options: Partial<Options>, extension: string): AsyncIterable<Uint8Array>;
}

/** The circumstances in which a file is opened. */
export interface Opening extends Access {
  /** False if other files are scanned with it, and may have the columns that it lacks. */
  readonly isAlone?: boolean;
}
