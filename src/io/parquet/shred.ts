// Nested values as the levels of their leaves: the inverse of `assembleColumn`.
import { isValid } from "../../arrow/layout/bitmap.js";
import type { Chunk, ListChunk } from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { decodeDictionary, takeRows } from "../../arrow/operations/take.js";
import { type DataType, isNested, itemType, VOID } from "../../types/data-type.js";
import { storedMembers } from "./hints.js";

/** A row for each level of one leaf, NULL where the level stops short. A flat column needs no levels. */
export interface Shreds {
  readonly values: Chunk;
  readonly definitions?: Uint8Array;
  readonly repetitions?: Uint8Array;
}

/** Levels on their way down a type. */
interface Levels {
  /** For each level its row in the chunk at hand, or -1 if it has stopped. */
  readonly rows: Int32Array;
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
}

/** The shreds of each leaf of a chunk's type, in order. */
export function shred(type: DataType, chunk: Chunk): Shreds[] {
  return isNested(type)
    ? descend(
        type,
        chunk,
        blankLevels(chunk.length, (_, row) => row),
        0,
      )
    : [{ values: chunk }];
}

function blankLevels(length: number, rowOf: (zero: number, level: number) => number): Levels {
  return {
    rows: new Int32Array(length).map(rowOf),
    definitions: new Uint8Array(length),
    repetitions: new Uint8Array(length),
  };
}

function descend(type: DataType, coded: Chunk, above: Levels, depth: number): Shreds[] {
  const chunk = isNested(type) ? decodeDictionary(type, coded) : coded;
  const levels = type.nullable ? stopAtNulls(chunk, above) : above;
  if (chunk.layout === "struct" && type.kind === "struct") {
    const members =
      type.members.length > 0
        ? chunk.members
        : [chunkOfScalars(VOID, new Array<null>(chunk.length).fill(null))];
    return storedMembers(type).flatMap((member, i) => descend(member.type, members[i], levels, depth));
  }
  if (chunk.layout === "list" && (type.kind === "array" || type.kind === "map"))
    return descend(itemType(type), chunk.items, enterLists(chunk, levels, depth + 1), depth + 1);
  return [
    {
      values: takeRows(type, chunk, levels.rows),
      definitions: levels.definitions,
      repetitions: levels.repetitions,
    },
  ];
}

function stopAtNulls({ validity }: Chunk, above: Levels): Levels {
  const [rows, definitions] = [above.rows.slice(), above.definitions.slice()];
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0 && isValid(validity, rows[i])) definitions[i]++;
    else rows[i] = -1;
  }
  return { ...above, rows, definitions };
}

/** Each item gets a level, and so does each list that has none. */
function enterLists(
  { offsets }: ListChunk,
  { rows, definitions, repetitions }: Levels,
  depth: number,
): Levels {
  const sizeOf = (row: number): number => (row < 0 ? 0 : offsets[row + 1] - offsets[row]);
  const inner = blankLevels(
    rows.reduce((total, row) => total + Math.max(1, sizeOf(row)), 0),
    () => -1,
  );
  for (let i = 0, at = 0; i < rows.length; i++) {
    const size = sizeOf(rows[i]);
    inner.definitions[at] = definitions[i];
    for (let item = 0; item < size; item++) {
      inner.rows[at + item] = offsets[rows[i]] + item;
      inner.definitions[at + item] = definitions[i] + 1;
      inner.repetitions[at + item] = depth;
    }
    inner.repetitions[at] = repetitions[i];
    at += Math.max(1, size);
  }
  return inner;
}
