// A row group of a local file, as a morsel.
import { defineFileReader } from "../../exec/runtime/file-readers.js";
import { FileDescriptor } from "../file-descriptor.js";
import type { FileVersion } from "../local-file.js";
import type { Morsel } from "../format.js";
import { groupBatches, type GroupPlan } from "./row-group.js";

/** A row group, and the file that has it. */
export interface ParquetMorsel extends Morsel, GroupPlan {
  readonly file: FileVersion;
}

/** The name of the reader of row groups. */
export const PARQUET_READER: string = defineFileReader<ParquetMorsel>(
  "parquet",
  function* (morsel, fields, query) {
    const file = new FileDescriptor(morsel.file);
    try {
      yield* groupBatches(query, morsel, fields, () => file);
    } finally {
      file.close();
    }
  },
);
