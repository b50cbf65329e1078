import fc from "fast-check";
import { expect, test } from "vitest";
import { col, DataFrame, readCsv } from "../../src/index.js";
import { failure } from "./csv-helpers.js";
import { everyType, spelt, written } from "./file-helpers.js";

const csv = async (columns, options?, schema?) =>
  String(await written(DataFrame.fromColumns(columns, { schema }), "writeCsv", options));

test.each([",", ";", "\t", "-", ":", " "])(
  "every flat type reads back under its schema, split at %j",
  async (delimiter) => {
    const frame = everyType({ nested: false }).withOptions({ timeZone: "America/New_York" });
    const bytes = await written(frame, "writeCsv", { delimiter });
    const back = await readCsv(bytes, { delimiter, schema: Object.fromEntries(frame.dtypes) });
    expect(spelt(back.withOptions({ timeZone: "America/New_York" }))).toEqual(spelt(frame));
  },
);

test("any text reads back, in one column or several", async () => {
  const parts = fc.constantFrom(...' \t\r\n",;|a1=\ufeff\u00a0😀', "NA", "\\N", "null", "007", "true");
  const cell = fc.option(
    fc.array(parts, { maxLength: 3 }).map((each) => each.join("")),
    { freq: 3 },
  );
  const tables = fc
    .integer({ min: 1, max: 3 })
    .chain((n) => fc.array(fc.array(cell, { minLength: n, maxLength: n }), { minLength: 1 }));
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom(",", "\t", ";"), async (rows, delimiter) => {
      const columns = Object.fromEntries(rows[0].map((_, i) => [`c${i}`, rows.map((row) => row[i])]));
      const schema = Object.fromEntries(Object.keys(columns).map((name) => [name, "string?"]));
      const text = await csv(columns, { delimiter, escapeFormulas: false }, schema);
      expect((await readCsv(Buffer.from(text), { schema })).toTuples()).toEqual(rows);
    }),
    { numRuns: 300 },
  );
});

test.each([
  [{ a: ["x", null, ""] }, 'a\nx\n\\N\n""\n'],
  [{ a: [null, 1.5] }, 'a\n""\n1.5\n'],
  [{ a: ["x", null], b: [true, null] }, 'a,b\nx,true\n,""\n'],
  [{ a: [null, " x ", "\\N"], b: [null, "NA", null] }, 'a,b\n\\N,\n" x ","NA"\n"\\N",\n'],
])("NULL, the empty string and a row of NULLs need no schema: %j", async (columns, text) => {
  expect(await csv(columns)).toBe(text);
  expect((await readCsv(Buffer.from(text))).toColumns()).toEqual(columns);
});

test("formulas stay text, in headers too, and negative numbers are untouched", async () => {
  const columns = { "=h": ["=1+1", "+1", "-1+1", "@a", "\tb", " =c", "＝d", "-7.25", "-", "a=b", "a;=b"] };
  expect((await csv(columns)).split("\n")).toEqual([
    "'=h",
    "'=1+1",
    "'+1",
    "'-1+1",
    "'@a",
    `"'\tb"`,
    "' =c",
    "'＝d",
    '"-7.25"',
    "-",
    "a=b",
    '"a;=b"',
    "",
  ]);
  expect(await csv({ n: [-7.25] })).toBe("n\n-7.25\n");
  expect(await csv({ "=h": ["=1+1"] }, { escapeFormulas: false })).toBe("=h\n=1+1\n");
});

test("the two half past ones of a night when clocks go back stay apart", async () => {
  const at = [new Date("2025-11-02T05:30Z"), new Date("2025-11-02T06:30Z")];
  const bytes = await written(
    DataFrame.fromColumns({ at }).withOptions({ timeZone: "America/New_York" }),
    "writeCsv",
  );
  expect(String(bytes)).toBe("at\n2025-11-02T01:30:00-04:00\n2025-11-02T01:30:00-05:00\n");
  expect((await readCsv(bytes)).toColumns()).toEqual({ at });
});

test("options, and a frame without rows", async () => {
  expect(await csv({ a: ["é", null, "?"] }, { header: false, bom: true, nullValue: "?" })).toBe(
    '\ufeffé\n?\n"?"\n',
  );
  expect(String(await written(DataFrame.fromColumns({ a: [1] }).filter(col("a").lt(0)), "writeCsv"))).toBe(
    "a\n",
  );
});

test("what a cell cannot hold is refused by name", async () => {
  for (const value of [[1], Uint8Array.of(0xff)])
    await expect(csv({ x: [value] })).rejects.toMatchObject(
      failure("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", /'x'/),
    );
});
