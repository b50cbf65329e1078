import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { count, DataFrame, readJson, scanJson, sum } from "../../src/index.js";
import { PIECE_BYTES } from "../../src/io/file-pieces.js";
import { failure } from "./csv-helpers.js";
import { everyType, scratchFolder, spelt, written } from "./file-helpers.js";

const read = (text, options?) => readJson(Buffer.from(text), options);
const lines = (values) => values.map((value) => `{"x":${value}}\n`).join("");
/** The type of a column of these JSON values, and then each value as text. */
async function column(values, type?) {
  const frame = await read(lines(values), type && { schema: { x: type } });
  return [frame.dtypes[0][1], ...spelt(frame).flat()];
}

describe("layouts", () => {
  const ROWS = [
    { a: 1, b: "é😀" },
    { a: 2, b: null },
  ];
  const LINES = '{"a":1,"b":"é😀"}\n{"a":2}';
  test.each([
    ["an array", JSON.stringify(ROWS)],
    ["an indented array", JSON.stringify(ROWS, null, 2)],
    ["lines", LINES],
    ["blank lines and CRLF", `\r\n${LINES.replace("\n", "\r\n \r\n")}\r\n\r\n`],
    ["indented objects", ROWS.map((row) => JSON.stringify(row, null, 2)).join("\n")],
    ["a byte-order mark", `\ufeff${LINES}`],
    ["UTF-16", Buffer.from(`\ufeff${LINES}`, "utf16le")],
    ["big-endian UTF-16 without a mark", Buffer.from(LINES, "utf16le").swap16()],
  ])("%s", async (_, text) => expect((await read(text)).toArray()).toEqual(ROWS));

  test("a row may be cut at any character by the end of a piece", async () => {
    const row = '{"a":-12.5e+1,"b":"é\\n\\u00e9","c":[true,null],"d":-Infinity},';
    for (let cut = 0; cut <= row.length + 1; cut++) {
      const frame = await read(`[${" ".repeat(PIECE_BYTES - 1 - cut)}${row}${row.slice(0, -1)}]`);
      expect(frame.toTuples()).toEqual(Array(2).fill([-125, "é\né", [true, null], -Infinity]));
      expect(frame.dtypes.map(([, type]) => type)).toEqual(["double", "string", "array<boolean?>", "double"]);
    }
  });

  test("keys may be anything, and the last of two counts", async () => {
    const frame = await read('{"__proto__":{"__proto__":1},"":2,"constructor":3,"":4}\n');
    expect(frame.columns).toEqual(["__proto__", "", "constructor"]);
    expect(JSON.stringify(frame.toTuples())).toBe('[[{"__proto__":1},4,3]]');
  });

  test("no rows, and rows without keys", async () => {
    expect([(await read("[]")).count(), (await read("[{},{}]")).count()]).toEqual([0, 2]);
    await expect(read(" \n")).rejects.toMatchObject({ code: "UNABLE_TO_INFER_SCHEMA" });
    expect((await read("", { schema: { a: "int" } })).dtypes).toEqual([["a", "int"]]);
  });

  test.each([
    ["[1, 2]", /line 1, column 2 .* is a number/],
    ['[{"a":1},\nnull]', /line 2, column 1 .* is null/],
    ["[[1, 2]]", /is an array/],
    ['"text"', /is a string/],
    ['{"total":1,"data":[{"a":1}]}', /single object.*'data'.*'lines'/],
    ['{"a":[1,2],"b":[3,4]}', /single object/],
  ])("%s is not rows", (text, message) =>
    expect(read(text)).rejects.toMatchObject(failure("INVALID_JSON_ROOT_FIELD", message)),
  );

  test("a lone object is a row on a line of its own, or when asked", async () => {
    const text = '{"data":[{"a":1}]}';
    for (const frame of [await read(`${text}\n`), await read(text, { lines: true })])
      expect(frame.toArray()).toEqual([JSON.parse(text)]);
  });

  test.each([
    ['{"a":1}\r\n{"a":tru}', /line 2, column 6 of the input: expected a value, but found 'tru}'/],
    ['[{"a":1},]', /line 1, column 10/],
    ['[{"a":1}', /column 9.*cut short/],
    ['{"a":"b', /cut short/],
    ['{"a":007}', /column 6.*leading zeros/],
    ['{"a":"\\\\ \\q"}', /column 10.*an escape/],
    ["{'a':1}", /double quotes/],
    ['[{"a":1}] x', /nothing after/],
    [`{"a":${"[".repeat(5000)}`, /levels deep/],
    [`${'{"a":1}\n'.repeat(200_000)}  {"a" 1}`, /line 200001, column 8/],
  ])("bad syntax is placed: %#", (text, message) =>
    expect(read(text)).rejects.toMatchObject(failure("MALFORMED_RECORD_IN_PARSING", message)),
  );

  test("takes and refuses the same values as JSON.parse", async () => {
    const edited = fc
      .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.constantFrom("", ...'",:[]0.e-\\ '))
      .map(
        ([text, at, mark]) =>
          `[${text.slice(0, at % text.length)}${mark}${text.slice((at % text.length) + 1)}]`,
      );
    await fc.assert(
      fc.asyncProperty(edited, async (text) => {
        const outcome = read(lines([text]), { schema: { x: "string" } });
        try {
          JSON.parse(text);
        } catch {
          return void (await expect(outcome).rejects.toMatchObject({ name: "SheafError" }));
        }
        expect((await outcome).toTuples()).toEqual([[text]]);
      }),
      { numRuns: 500 },
    );
  });
});

describe("inference changes no value", () => {
  test.each([
    [
      ["2147483647", "-2147483648", "null"],
      ["int?", "2147483647", "-2147483648", null],
    ],
    [["2147483648"], ["bigint", "2147483648"]],
    [
      ["9007199254740993", "9007199254740992"],
      ["bigint", "9007199254740993", "9007199254740992"],
    ],
    [
      ["9223372036854775808", "1"],
      ["decimal(38,0)", "9223372036854775808", "1"],
    ],
    [["9".repeat(39)], ["string", "9".repeat(39)]],
    [
      ["1", "0.1", "1e300", "NaN", '"-Infinity"'],
      ["double", "1.0", "0.1", "1.0E300", "NaN", "-Infinity"],
    ],
    [
      ["9007199254740993", "0.5"],
      ["decimal(38,18)", "9007199254740993.000000000000000000", "0.500000000000000000"],
    ],
    [["0.1234567890123456789012345"], ["decimal(38,25)", "0.1234567890123456789012345"]],
    [
      ["1e999", "1e-999"],
      ["string", "1e999", "1e-999"],
    ],
    [
      ['"007"', '"7"', '"NaN"'],
      ["string", "007", "7", "NaN"],
    ],
    [
      ["1.50", '"a"', "true", '{"b": [1]}'],
      ["string", "1.50", "a", "true", '{"b": [1]}'],
    ],
    [
      ['"2024-01-31"', '"Jun 12 1998"'],
      ["date", "2024-01-31", "1998-06-12"],
    ],
    [['"2024-01-31T13:30:00.000001+01:00"'], ["timestamp", "2024-01-31 12:30:00.000001"]],
    ...["2024-02-30", "01/02/2024", "2024", "2024.1.2", "2024-01-31T13:30:00.123456789Z"].map((text) => [
      [`"${text}"`],
      ["string", text],
    ]),
    [
      ["[]", "[1,null]", "[2.5]"],
      ["array<double?>", "[]", "[1.0, null]", "[2.5]"],
    ],
    [
      ['{"a":1,"b":2}', '{"c":3,"a":4}', "null"],
      ["struct<a:int,b:int?,c:int?>?", "{1, 2, null}", "{4, null, 3}", null],
    ],
    [["null"], ["string?", null]],
    [
      ['"01/02/2024"', '"31/01/2024"'],
      ["date", "2024-02-01", "2024-01-31"],
    ],
    [
      ['["1/2/2024"]', '["1/31/2024"]'],
      ["array<date>", "[2024-01-02]", "[2024-01-31]"],
    ],
    [
      ['"13/01/2024"', '"01/13/2024"'],
      ["string", "13/01/2024", "01/13/2024"],
    ],
  ])("%j", async (values, expected) => expect(await column(values)).toEqual(expected));

  test("the last row counts as much as the first", async () => {
    const frame = await read(`${'{"a":1,"b":2}\n'.repeat(100_000)}{"a":0.5,"c":true}`);
    expect(frame.dtypes).toEqual([
      ["a", "double"],
      ["b", "int?"],
      ["c", "boolean?"],
    ]);
    expect(frame.agg(sum("a"), count("b"), count("c")).toTuples()).toEqual([[100_000.5, 100_000, 1]]);
  });

  test("objects whose keys are data become maps", async () => {
    const values = Array.from({ length: 600 }, (_, i) => `{"k${i}":{"${i === 0 ? "a" : "b"}":${i}}}`);
    const [type, first, ...rest] = await column(values);
    expect([type, first, rest.at(-1)]).toEqual([
      "map<string,struct<a:int?,b:int?>?>",
      "{k0 -> {0, null}}",
      "{k599 -> {null, 599}}",
    ]);
  });
});

describe("a declared type", () => {
  test("takes exact decimals, numbers in strings and whole fractions", async () => {
    expect(await column(["12345678901234567890.125", '"-1.005"'], "decimal(30,2)")).toEqual([
      "decimal(30,2)",
      "12345678901234567890.13",
      "-1.01",
    ]);
    expect(await column(['"9007199254740993"', "3.0", "1e3"], "bigint")).toEqual([
      "bigint",
      "9007199254740993",
      "3",
      "1000",
    ]);
  });

  test.each([
    ["1.5", "int"],
    ["128", "tinyint"],
    ["1000", "decimal(4,2)"],
    ["5", "date"],
    ['"2024"', "timestamp"],
    ["[1]", "struct<a:int>"],
    ["1e999", "double"],
  ])("refuses %s as %s", (value, type) =>
    expect(column([value], type)).rejects.toMatchObject(
      failure("CAST_INVALID_INPUT", /'x' at line 1, column 6/),
    ),
  );

  test("needs dateOrder for a date that reads two ways", async () => {
    await expect(column(['"01/02/2024"'], "date")).rejects.toThrow(/'dateOrder'/);
    expect(spelt(await read(lines(['"01/02/2024"']), { dateOrder: "mdy" }))).toEqual([["2024-01-02"]]);
  });

  test("refuses NULL, a missing key and an unknown name", async () => {
    for (const text of ['{"x":1}\n{"x":null}', '{"x":1}\n{}'])
      await expect(read(text, { schema: { x: "int" } })).rejects.toMatchObject(
        failure("NOT_NULL_ASSERT_VIOLATION", /line 2.*'x'/),
      );
    await expect(read('{"name":1}', { schema: { nmae: "int" } })).rejects.toMatchObject(
      failure("UNRESOLVED_COLUMN", /'name'/),
    );
  });
});

describe("writing and scanning", () => {
  test.each([true, false])("every type reads back under its schema, with lines: %s", async (lines) => {
    const frame = everyType({ nested: true });
    const bytes = await written(frame, "writeJson", { lines });
    expect(JSON.parse(lines ? String(bytes).split("\n")[2] : String(bytes))).toBeTypeOf("object");
    expect(spelt(await readJson(bytes, { schema: Object.fromEntries(frame.dtypes) }))).toEqual(spelt(frame));
  });

  test("the name picks the layout, and a scan unites a folder", async () => {
    const folder = scratchFolder();
    await DataFrame.fromColumns({ a: Int32Array.of(1, 2), b: ["x", null] }).writeJson(join(folder, "1.json"));
    await DataFrame.fromColumns({ a: [0.5] }).writeJson(join(folder, "2.jsonl"));
    writeFileSync(join(folder, "0.jsonl"), "");
    writeFileSync(join(folder, "3.ndjson"), '{"a":null}\n');
    expect(readFileSync(join(folder, "1.json"), "utf8")).toBe('[\n{"a":1,"b":"x"},\n{"a":2,"b":null}\n]\n');
    expect(readFileSync(join(folder, "2.jsonl"), "utf8")).toBe('{"a":0.5}\n');
    const totals = await (await scanJson(folder)).agg(sum("a"), count("b"), count()).collectAsync();
    expect(totals.toTuples()).toEqual([[3.5, 1, 4]]);
    await expect(scanJson(folder, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      code: "OPERATION_CANCELED",
    });
  });
});
