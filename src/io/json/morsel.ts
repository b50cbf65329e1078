// A range of a JSON file, as a morsel. The opening pass has found the range, and checked its syntax.
import { defineFileReader } from "../../exec/runtime/file-readers.js";
import { FileDescriptor } from "../file-descriptor.js";
import type { Morsel } from "../format.js";
import type { FileVersion } from "../local-file.js";
import { tableBatches } from "../table-batches.js";
import type { TextRange } from "../text-ranges.js";
import { Cursor } from "./cursor.js";
import { type JsonColumns, RowBuilder } from "./row-builder.js";

/** A range, and what all the ranges of its scan share. */
export interface JsonMorsel extends Morsel, TextRange {
  readonly scan: {
    readonly file: FileVersion;
    /** Whether the rows are the items of an array, and not JSON Lines. */
    readonly isArray: boolean;
    readonly columns: JsonColumns;
  };
}

/** The name of the reader of ranges. */
export const JSON_READER: string = defineFileReader<JsonMorsel>("json", function* (morsel, fields, query) {
  const { scan, rows, firstRow } = morsel;
  if (fields.length === 0) return yield* tableBatches(query, { length: rows, columns: [] }, fields);
  const [cursor, builder] = [cursorOver(morsel), new RowBuilder(scan.columns)];
  const step = Math.min(builder.mostRows, query.settings.tuning.batchRows);
  for (let done = 0; done < rows; done += step) {
    const length = Math.min(step, rows - done);
    for (let row = 0; row < length; row++) {
      cursor.peek();
      if (scan.isArray) {
        cursor.nextItem(firstRow + done + row === 0);
        cursor.peek();
      }
      builder.visit(cursor, row);
    }
    yield* tableBatches(query, builder.table(length), fields);
  }
});

function cursorOver({ scan, start, end, line, column = 1 }: JsonMorsel): Cursor {
  const [cursor, input] = [new Cursor(scan.file.name, { line, column }), new FileDescriptor(scan.file)];
  try {
    cursor.text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(input.borrow(start, end));
    cursor.isLast = true;
    return cursor;
  } finally {
    input.close();
  }
}
