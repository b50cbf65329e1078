import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { concatChunks } from "../../src/arrow/operations/concat.js";
import { chunkOfScalars, readScalars } from "../../src/arrow/operations/scalars.js";
import { sliceChunk } from "../../src/arrow/layout/slice.js";
import { decodeDictionary, takeRows } from "../../src/arrow/operations/take.js";
import { BINARY, STRING } from "../../src/types/data-type.js";
import { parseType } from "../../src/types/type-string.js";
import { chunks, refusal, SEEDED, TYPES } from "./columns.js";

describe.each(TYPES)("%s", (spelling) => {
  const type = parseType(spelling);

  test("a slice reads the same, decoded or not", () => {
    fc.assert(
      fc.property(chunks(type), ({ values, chunk }) => {
        const plain = decodeDictionary(type, chunk);
        expect(plain.layout).not.toBe("dictionary");
        expect(readScalars(type, chunk)).toEqual(values);
        expect(readScalars(type, plain)).toEqual(values);
      }),
      SEEDED,
    );
  });

  test("takes rows, with NULL for -1", () => {
    fc.assert(
      fc.property(chunks(type), fc.array(fc.nat(), { maxLength: 30 }), ({ values, chunk }, picks) => {
        const rows = picks.map((pick) => (pick % (values.length + 1)) - 1);
        expect(readScalars(type, takeRows(type, chunk, Int32Array.from(rows)))).toEqual(
          rows.map((row) => values[row] ?? null),
        );
      }),
      SEEDED,
    );
  });

  test("takes NULLs from nothing", () => {
    expect(readScalars(type, takeRows(type, concatChunks(type, []), Int32Array.of(-1, -1)))).toEqual([
      null,
      null,
    ]);
  });

  test("joins chunks of any layouts", () => {
    fc.assert(
      fc.property(fc.array(chunks(type), { maxLength: 4 }), (parts) => {
        const joined = concatChunks(
          type,
          parts.map((part) => part.chunk),
        );
        expect(readScalars(type, joined)).toEqual(parts.flatMap((part) => part.values));
      }),
      SEEDED,
    );
  });
});

test("a dictionary keeps its identity", () => {
  const dictionary = chunkOfScalars(STRING, ["ash", "elm"]);
  const chunk = {
    layout: "dictionary",
    length: 3,
    validity: undefined,
    codes: Uint8Array.of(1, 0, 1),
    dictionary,
  };
  const joined = concatChunks(STRING, [sliceChunk(chunk, 1, 2), { ...chunk, codes: Int32Array.of(0, 0, 1) }]);
  expect(sliceChunk(chunk, 0, 3)).toBe(chunk);
  expect(takeRows(STRING, chunk, Int32Array.of(2)).dictionary).toBe(dictionary);
  expect(joined.dictionary).toBe(dictionary);
  expect(readScalars(STRING, joined)).toEqual(["ash", "elm", "ash", "ash", "elm"]);
});

test("text is the same across decoding blocks, and keeps byte-order marks", () => {
  const values = Array.from({ length: 9000 }, (_, i) => (i < 4000 ? `row ${i}` : `\ufeffé😀${i}`));
  values.unshift("\ufeffa", "x".repeat(40_000));
  expect(readScalars(STRING, chunkOfScalars(STRING, values))).toEqual(values);
});

test("malformed UTF-8 does not spill into the next row", () => {
  const chunk = chunkOfScalars(BINARY, [
    Uint8Array.of(0xf0, 0x9f),
    Uint8Array.of(0xc3, 0xa9),
    Uint8Array.of(0x61),
  ]);
  expect(readScalars(STRING, chunk)).toEqual(["\ufffd", "é", "a"]);
});

test("more than 2 GiB in one chunk is refused", () => {
  const chunk = chunkOfScalars(BINARY, [new Uint8Array(2 ** 20)]);
  expect(refusal(() => concatChunks(BINARY, new Array(2048).fill(chunk)))).toMatch(/^EXCEED_LIMIT_LENGTH/);
  expect(refusal(() => takeRows(BINARY, chunk, new Int32Array(2048)))).toMatch(/^EXCEED_LIMIT_LENGTH/);
});
