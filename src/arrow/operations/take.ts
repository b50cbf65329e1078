import { type DataType, innerTypes, itemType, type TypeOf } from "../../types/data-type.js";
import { bitAt } from "../layout/bitmap.js";
import { type Chunk, type DictionaryChunk, isWideDecimal } from "../layout/chunk.js";
import { gatherBits, gatherBytes, gatherSpans, gatherValidity, gatherValues, spannedRows } from "./gather.js";

/** The chosen rows, in that order. Row -1 gives NULL. A dictionary stays the same object. */
export function takeRows(type: DataType, chunk: Chunk, rows: Int32Array): Chunk {
  const { length } = rows;
  const validity = gatherValidity(chunk.validity, rows);
  switch (chunk.layout) {
    case "bits":
      return { layout: "bits", length, validity, values: gatherBits(chunk.values, rows) };
    case "fixed": {
      const values = gatherValues(chunk.values, isWideDecimal(type) ? 2 : 1, rows);
      return { layout: "fixed", length, validity, values };
    }
    case "bytes": {
      const spans = gatherSpans(chunk.offsets, rows);
      return {
        layout: "bytes",
        length,
        validity,
        offsets: spans.offsets,
        bytes: gatherBytes(chunk.bytes, spans),
      };
    }
    case "list": {
      const spans = gatherSpans(chunk.offsets, rows);
      const items = takeRows(itemType(type as TypeOf<"array" | "map">), chunk.items, spannedRows(spans));
      return { layout: "list", length, validity, offsets: spans.offsets, items };
    }
    case "struct": {
      const members = innerTypes(type).map((inner, i) => takeRows(inner, chunk.members[i], rows));
      return { layout: "struct", length, validity, members };
    }
    case "dictionary": {
      const codes = gatherValues(chunk.codes, 1, rows);
      return { layout: "dictionary", length, validity, codes, dictionary: chunk.dictionary };
    }
    case "opaque":
      return { layout: "dictionary", length, validity, codes: rows.slice(), dictionary: chunk };
  }
}

/** The same rows in their type's plain layout. Opaque values have none, and stay in their dictionary. */
export function decodeDictionary(type: DataType, chunk: Chunk): Chunk {
  if (chunk.layout !== "dictionary" || chunk.dictionary.layout === "opaque") return chunk;
  return decodeDictionary(type, takeRows(type, chunk.dictionary, entryRows(chunk)));
}

/** Each row's position in its dictionary, or -1 for NULL, in a new array. */
export function entryRows({ codes, validity, length }: DictionaryChunk): Int32Array {
  const rows = new Int32Array(length);
  rows.set(codes.subarray(0, length));
  if (validity) for (let row = 0; row < length; row++) if (!bitAt(validity, row)) rows[row] = -1;
  return rows;
}

/** The same rows over a dictionary of only the entries that they use, in order of first use. */
export function compactDictionary(type: DataType, chunk: DictionaryChunk): DictionaryChunk {
  const codes = entryRows(chunk);
  const used =
    chunk.dictionary.length > 8 * chunk.length
      ? renumberFew(codes)
      : renumber(codes, chunk.dictionary.length);
  return { ...chunk, codes, dictionary: takeRows(type, chunk.dictionary, Int32Array.from(used)) };
}

function renumber(codes: Int32Array, entries: number): number[] {
  const used: number[] = [];
  const ordinals = new Int32Array(entries);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    codes[row] = code < 0 ? 0 : (ordinals[code] ||= used.push(code)) - 1;
  }
  return used;
}

/** A batch must not pay for the size of a dictionary that the whole column shares. */
function renumberFew(codes: Int32Array): number[] {
  const renumbered = new Map<number, number>();
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code >= 0 && !renumbered.has(code)) renumbered.set(code, renumbered.size);
    codes[row] = renumbered.get(code) ?? 0;
  }
  return [...renumbered.keys()];
}
