// Some record batches of a local Arrow file, read without those before them.
import type { Table } from "../../arrow/layout/chunk.js";
import type { Morsel } from "../format.js";
import { type FileVersion, LocalFile } from "../local-file.js";
import { arrowFailure, Batches, type PlacedMember } from "./batches.js";
import { type ByteReader, readerOfFile } from "./byte-reader.js";
import { messageAt, openFraming } from "./framing.js";

/** Record batches that follow one another, with no dictionary between them. */
export interface BatchRun {
  readonly starts: readonly number[];
  readonly rows: number;
  readonly firstRow: number;
  /** How many of the file's dictionaries come before them. */
  readonly dictionaries: number;
}

/** What all the morsels of a scan share. */
interface ArrowScan {
  readonly file: FileVersion;
  readonly columns: readonly PlacedMember[];
  /** Where each dictionary starts. */
  readonly dictionaries: readonly number[];
}

/** A run of batches, and its scan. */
export interface ArrowMorsel extends Morsel, BatchRun {
  readonly scan: ArrowScan;
}

/** A thread's pass over a file. Its morsels mostly come in order, so the schema and each dictionary are read once. */
interface Pass {
  readonly scan: ArrowScan;
  readonly reader: ByteReader;
  readonly batches: Batches;
  dictionaries: number;
}

/** Only the last is kept, since a scan may have thousands of files. */
let idle: WeakRef<Pass> | undefined;

/** A table for each of a morsel's batches. */
export async function readMorsel({ scan, starts, dictionaries }: ArrowMorsel): Promise<Table[]> {
  const last = idle?.deref();
  idle = undefined;
  try {
    const pass = last?.scan === scan && last.dictionaries <= dictionaries ? last : await startPass(scan);
    const { reader, batches } = pass;
    while (pass.dictionaries < dictionaries)
      await batches.accept(await messageAt(reader, scan.dictionaries[pass.dictionaries++]));
    const tables: Table[] = [];
    for (const start of starts)
      tables.push(await batches.table(await messageAt(reader, start), scan.columns));
    idle = new WeakRef(pass);
    return tables;
  } catch (cause) {
    throw arrowFailure(scan.file.name, cause);
  }
}

async function startPass(scan: ArrowScan): Promise<Pass> {
  const reader = readerOfFile(new LocalFile(scan.file));
  const { schema } = await openFraming(reader);
  const batches = new Batches(schema, reader, new Set(scan.columns.map(({ position }) => position)));
  return { scan, reader, batches, dictionaries: 0 };
}
