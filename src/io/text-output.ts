// What the formats that write text have in common.
import { isValid } from "../arrow/layout/bitmap.js";
import type { Chunk, Table } from "../arrow/layout/chunk.js";
import { wholeColumn } from "../arrow/operations/concat.js";
import { readScalars } from "../arrow/operations/scalars.js";
import { compactDictionary } from "../arrow/operations/take.js";
import type { DataType } from "../types/data-type.js";
import { type Formatter, scalarFormatter } from "../types/text/format.js";
import { MICROS_PER_MINUTE } from "../types/time/calendar.js";
import { twoDigits } from "../types/time/clock-text.js";
import { formatTimestampNtz } from "../types/time/datetime-text.js";
import { timeZoneOf } from "../types/time/zone.js";
import type { Pieces } from "./pieces.js";

/** Text is encoded once there are this many characters of it. */
const PIECE_LENGTH = 1 << 18;

/** How a text file is laid out. */
export interface TextLayout {
  readonly head: string;
  /** Prepares one table, and returns what spells each of its rows. */
  rowsOf(chunks: readonly Chunk[]): (row: number) => string;
  readonly tail?: string;
}

/** The rows as UTF-8. Nothing is given before the query has begun to succeed. */
export async function* textPieces(tables: AsyncIterable<Table>, layout: TextLayout): Pieces {
  const encoder = new TextEncoder();
  let text = layout.head;
  for await (const { columns, length } of tables) {
    const spell = layout.rowsOf(columns.map(wholeColumn));
    for (let row = 0; row < length; row++) {
      text += spell(row);
      if (text.length < PIECE_LENGTH && row < length - 1) continue;
      yield encoder.encode(text);
      text = "";
    }
  }
  yield encoder.encode(text + (layout.tail ?? ""));
}

/** The text of every row, or null for NULL. A dictionary's entry is spelt once. */
export function spellChunk(type: DataType, chunk: Chunk, format: Formatter): (string | null)[] {
  if (chunk.layout !== "dictionary" || type.kind === "opaque")
    return readScalars(type, chunk).map((value) => (value === null ? null : format(value)));
  const { dictionary, codes, validity } = compactDictionary(type, chunk);
  const entries = spellChunk(type, dictionary, format);
  const texts = new Array<string | null>(chunk.length);
  for (let row = 0; row < texts.length; row++)
    texts[row] = isValid(validity, row) ? entries[codes[row]] : null;
  return texts;
}

/** Spells a value as a cast to text does, but timestamps as ISO 8601, with an offset if they are instants. */
export function fileFormatter(type: DataType, timeZone: string): Formatter {
  const wallClock = (local: bigint): string => formatTimestampNtz(local).replace(" ", "T");
  if (type.kind === "timestamp_ntz") return (value) => wallClock(value as bigint);
  if (type.kind !== "timestamp") return scalarFormatter(type, timeZone);
  const zone = timeZoneOf(timeZone);
  return (value) => {
    const instant = value as bigint;
    const local = zone.toLocal(instant);
    const minutes = Number(local - instant) / Number(MICROS_PER_MINUTE);
    // Before standard time, offsets had seconds, which ISO 8601 cannot spell.
    if (minutes === 0 || !Number.isInteger(minutes)) return `${wallClock(instant)}Z`;
    const size = Math.abs(minutes);
    return `${wallClock(local)}${minutes < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}:${twoDigits(size % 60)}`;
  };
}
