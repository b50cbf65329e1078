import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCsv, scanCsv } from "../../src/index.js";
import { columnsOf, days, failure, read } from "./csv-helpers.js";

const CLEAN = "id,name,paid,day\n1,Zoë €,1234.5,2024-01-15\n2,Bo,-7.25,2024-02-03\n";
const FRAME = {
  id: ["int", 1, 2],
  name: ["string", "Zoë €", "Bo"],
  paid: ["double", 1234.5, -7.25],
  day: ["date", days("2024-01-15"), days("2024-02-03")],
};
const semicolons = CLEAN.replaceAll(",", ";");
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("a file as people save it gives the clean file's frame", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16": utf16(`\ufeff${CLEAN}`),
      "UTF-16, big-endian": utf16(`\ufeff${CLEAN}`).swap16(),
      "UTF-16 without a mark": utf16(CLEAN),
      "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "no last line end": CLEAN.trimEnd(),
      semicolons,
      tabs: CLEAN.replaceAll(",", "\t"),
      bars: CLEAN.replaceAll(",", "|"),
      "sep= line": `sep=^\r\n${CLEAN.replaceAll(",", "^")}`,
      "blank lines above": `\n \r\n${CLEAN}`,
      title: `Payments\n${CLEAN}`,
      "title with a comma": `Payments, 2024\r\n\r\n${semicolons}`,
      "padded title": `Payments,,,\n,,,\n${CLEAN}`,
      "export details": `Exported,2024-03-01\nBy,Bo\n\n${CLEAN}`,
      "empty rows": `${CLEAN.replace("\n2", "\n\n  \n2")},,,\n\n`,
      spaces: CLEAN.replaceAll(",", " , "),
      "all quoted": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      "trailing delimiter": CLEAN.replaceAll("\n", ",\n"),
      "trailing delimiter in the header": CLEAN.replace("\n", ",\n"),
      "trailing delimiter in the rows": CLEAN.replace(/(\d)\n/g, "$1,\n"),
      "decimal commas": semicolons.replaceAll(".", ","),
      "thousands points": semicolons.replaceAll(".", ",").replace("1234", "1.234"),
      "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
      "thousands spaces": semicolons.replaceAll(".", ",").replace("1234", "1\u00a0234"),
    }),
  )("%s", async (_, file) => expect(await read(file)).toEqual(FRAME));
});

describe("cells", () => {
  test("quotes hide delimiters, quotes and line breaks, and keep spaces", async () => {
    expect((await read('a,b\n"x,""y""\r\nz",1\n" ",2\n"",3\n,4\n')).a).toEqual([
      "string?",
      'x,"y"\r\nz',
      " ",
      "",
      null,
    ]);
  });

  test("quotes that hide nothing are text", async () => {
    expect((await read('a\tb\n5" pipe\t1\n"Bo" Smith\t2\n')).a).toEqual(["string", '5" pipe', '"Bo" Smith']);
  });

  test("a single column keeps the characters that might have been delimiters", async () => {
    expect(await read("tags\na|b\nc|d\n")).toEqual({ tags: ["string", "a|b", "c|d"] });
  });

  test("any table survives being written and read", async () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab ,;"\r\né😀'), maxLength: 40 });
    const rows = fc.array(fc.tuple(text, fc.option(text), fc.option(text)));
    const spell = (cell) =>
      cell === null ? "" : /^[^ ,"\r\n]+$/.test(cell) ? cell : `"${cell.replaceAll('"', '""')}"`;
    await fc.assert(
      fc.asyncProperty(rows, fc.constantFrom("\n", "\r\n", "\r"), async (table, end) => {
        const file = ["a,b,c", ...table.map((row) => row.map(spell).join(","))].join(end);
        const columns = Object.values(await read(file));
        expect(columns.map((values) => values.slice(1))).toEqual(
          [0, 1, 2].map((i) => table.map((row) => row[i])),
        );
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test("records that straddle blocks, or are longer than one, are whole", async () => {
    const texts = Array.from({ length: 90_000 }, (_, i) => `é"\r\n😀${"x".repeat(i % 23)}${i}`);
    texts[40_000] = "long,\n".repeat(500_000);
    const file = `n,t\r\n${texts.map((text, i) => `${i},"${text.replaceAll('"', '""')}"\r\n`).join("")}`;
    expect(await read(file)).toEqual({ n: ["int", ...texts.keys()], t: ["string", ...texts] });
    await expect(read(`${file}1\r\n`)).rejects.toThrow(`line ${file.split("\n").length}, column 2`);
  });
});

describe("headers", () => {
  test("empty and repeated names become predictable ones", async () => {
    const names = Object.keys(await read(",a,a,a_2,__proto__\n1,2,3,4,5\n"));
    expect(names).toEqual(["_c0", "a", "a_3", "a_2", "__proto__"]);
  });

  test("a header alone gives text columns without rows", async () => {
    expect(await read("a;b\n")).toEqual({ a: ["string"], b: ["string"] });
  });

  test("options say what the file does not", async () => {
    const file = `it's "odd\r\n1:'a:b'\r\n`;
    const options = { skipLines: 1, header: false, delimiter: ":", quote: "'" };
    expect(await read(file, options)).toEqual({ _c0: ["int", 1], _c1: ["string", "a:b"] });
    expect(await read('a\n"x\n', { quote: "" })).toEqual({ a: ["string", '"x'] });
  });
});

describe("faults", () => {
  test.each([
    ['a,b\n"x\ny",1\n\n2\n', /line 5, column 2 \('b'\) of the input is missing.*'lenient'/],
    ["a,b\n1,2,3\n4,5,6\n", /line 2, column 3 of the input is one too many/],
    ["a,b\nx,y,z\nu,v,w\n", /line 2, column 3/],
    ['"a\nb",c\nx,y,z\nu,v,w\n', /line 3, column 3/],
    ["amount\n1,5\n2,5\n", /line 2, column 2/],
    ["a;b;c\n1;2\n3;4\n", /line 2, column 3 \('c'\)/],
    ['a,b\n1,"x\n2,y\n', /line 2, column 2 \('b'\) of the input is never closed/],
    ['a,b\n1,"x\n2,"y"\n', /follows the closing quote at line 2, column 2/],
  ])("%j", async (file, message) => {
    await expect(read(file)).rejects.toMatchObject(failure("MALFORMED_CSV_RECORD", message));
  });

  test("lenient reads ragged rows", async () => {
    expect(await read("a,b\n1\n2,3,4\n5,6\n", { lenient: true })).toEqual({
      a: ["int", 1, 2, 5],
      b: ["int?", null, 3, 6],
    });
  });

  test("an empty file", async () => {
    await expect(read("\n")).rejects.toMatchObject(failure("UNABLE_TO_INFER_SCHEMA", /empty/));
  });

  test("an encoding that cannot be told is asked for", async () => {
    const russian = Buffer.from("a\nx\n\xcc\xee\xf1\xea\xe2\xe0\n", "latin1");
    await expect(read(russian)).rejects.toMatchObject(
      failure("MALFORMED_CHARACTER_CODING", /Line 3.*'encoding'/),
    );
    expect(await read(russian, { encoding: "windows-1251" })).toEqual({ a: ["string", "x", "Москва"] });
    const mixed = Buffer.concat([Buffer.from("a\nZoë\n"), Buffer.from("Zoë\n", "latin1")]);
    await expect(read(mixed)).rejects.toThrow("Line 3");
  });

  test("Windows-1252 is recognised late in a file, and in its last byte", async () => {
    const { a } = await read(Buffer.from(`a\n${"plain\n".repeat(400_000)}café`, "latin1"));
    expect(a.at(-1)).toBe("café");
  });

  test("a workbook is named as one", async () => {
    await expect(read("PK\x03\x04...")).rejects.toThrow("save the sheet as CSV");
  });

  test("wrong options", async () => {
    await expect(readCsv(Buffer.from("a"), { delimeter: ";" })).rejects.toThrow("Did you mean 'delimiter'?");
    await expect(readCsv(Buffer.from("a"), { delimiter: '"' })).rejects.toThrow("the same character");
    await expect(readCsv(Buffer.from("a"), { delimiter: "::" })).rejects.toThrow("one ASCII character");
    await expect(columnsOf(Buffer.from("salary\n1"), { schema: { salry: "int" } })).rejects.toThrow(
      "Did you mean 'salary'?",
    );
  });
});

test.each([
  ['a,"b\n1,2\n', /line 1, column 2 .* never closed/],
  ['\n"a,x"y,b\n1,2\n', /follows the closing quote at line 2, column 1/],
])("a header with a misplaced quote does not make its file pass for empty: %j", async (text, message) => {
  const files = [Buffer.from(text), Buffer.from("a,b\n5,6\n")];
  await expect(readCsv(files[0])).rejects.toMatchObject(failure("MALFORMED_CSV_RECORD", message));
  await expect(scanCsv(files)).rejects.toMatchObject(failure("MALFORMED_CSV_RECORD", message));
});

test.each([
  ["\0\0\xfe\xff\0\0\0a\0\0\0\n\0\0\x001", /UTF-32/],
  ["BZh91AY&SY\xc1\xc0\x80\xe2", /bzip2/],
])("a file that starts %j is named for what it is", (bytes, message) =>
  expect(columnsOf(Buffer.from(bytes, "latin1"))).rejects.toMatchObject(failure("FAILED_READ_FILE", message)),
);
