// A range of a CSV file, as a morsel. A pass over the whole file has found the range, and how each column is spelt.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { chunkBatch } from "../../compute/batch.js";
import { defineFileReader } from "../../exec/runtime/file-readers.js";
import { Scratch } from "../../kernels/memory/scratch.js";
import type { Member } from "../../types/data-type.js";
import { FileDescriptor } from "../file-descriptor.js";
import type { Morsel } from "../format.js";
import { type FileVersion, LocalFile } from "../local-file.js";
import type { TextRange } from "../text-ranges.js";
import { ColumnReader } from "./column-reader.js";
import { CsvFile } from "./file.js";
import type { Layout } from "./layout.js";
import { NullMarkers } from "./markers.js";
import type { CsvOptions } from "./options.js";
import { declaredReadings, inferredReadings } from "./readings.js";

/** A column to read, as plain data. */
export interface CsvColumn extends Member {
  readonly position: number;
  readonly isDeclared: boolean;
  /** The position of its reading among those that it could have had. Undefined while the file has not chosen. */
  readonly reading: number | undefined;
}

/** A range, and what all the ranges of its scan share. */
export interface CsvMorsel extends Morsel, TextRange {
  readonly scan: {
    readonly file: FileVersion;
    readonly options: CsvOptions;
    readonly layout: Layout;
    readonly columns: readonly CsvColumn[];
  };
}

/** The reader of a column whose type is known. */
export function readerFor(file: CsvFile, markers: NullMarkers, column: CsvColumn): ColumnReader {
  const { position, type, isDeclared, reading } = column;
  const all = isDeclared ? declaredReadings(column, file.options) : inferredReadings(file.options);
  return new ColumnReader(file, position, markers, reading === undefined ? all : [all[reading]], type, true);
}

/** A block starts with this much text for each row of a batch, so that small batches take little memory. */
const BYTES_A_ROW = 64;

/** The name of the reader of ranges. */
export const CSV_READER: string = defineFileReader<CsvMorsel>("csv", function* (morsel, fields, query) {
  const { workspace } = query;
  const { batchRows } = query.settings.tuning;
  const { file: version, options, layout, columns } = morsel.scan;
  const file = new CsvFile({ ...version, read: () => new LocalFile(version).pieces() }, options, layout);
  const input = new FileDescriptor(version);
  const arena = new Scratch(workspace.heap, 0);
  try {
    const markers = workspace.within(arena, () => new NullMarkers(workspace, options.nullValues));
    const readers = new Map(fields.map(({ id }, i) => [id, readerFor(file, markers, columns[i])]));
    const usualSize = Math.min(file.blockBytes, BYTES_A_ROW * batchRows);
    const mark = arena.mark();
    for (let { start, line } = morsel, size = usualSize; start < morsel.end; arena.release(mark)) {
      const end = Math.min(start + size, morsel.end);
      const stretch = { pieces: [input.borrow(start, end)], firstLine: line, isLast: end === morsel.end };
      const block = workspace.within(arena, () => file.blockOf(workspace, stretch, size, batchRows));
      [start, line] = [start + block.bytes, block.nextLine];
      size = block.bytes === 0 ? 2 * size : usualSize;
      if (block.rows === 0) continue;
      const chunks = new Map<number, Chunk>();
      const chunkOf = ({ id }: { readonly id: number }): Chunk => {
        if (!chunks.has(id)) chunks.set(id, readers.get(id)!.read(block));
        return chunks.get(id)!;
      };
      // Every cell of an inferred column is known to fit. A declared one is checked whatever rows a filter keeps.
      fields.forEach((field, i) => columns[i].isDeclared && chunkOf(field));
      yield chunkBatch(query, block.rows, chunkOf);
    }
  } finally {
    arena.clear();
    input.close();
  }
});
