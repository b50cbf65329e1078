import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { column, days, failure, load, micros, read } from "./csv-helpers.js";

describe("inference", () => {
  test.each([
    [
      ["1", "-2147483648", "+3", ""],
      ["int?", 1, -2147483648, 3, null],
    ],
    [
      ["1", "2147483648"],
      ["bigint", 1n, 2147483648n],
    ],
    [
      ["9007199254740993", "9007199254740992"],
      ["bigint", 9007199254740993n, 9007199254740992n],
    ],
    [["-9223372036854775808"], ["bigint", -(2n ** 63n)]],
    [
      ["-1", "9223372036854775808", "12345678901234567891"],
      ["decimal(38,0)", -1n, 2n ** 63n, 12345678901234567891n],
    ],
    [
      ["1", ".5", "1e3", "NaN", "-inf", "1E-300"],
      ["double", 1, 0.5, 1000, NaN, -Infinity, 1e-300],
    ],
    [
      ["1.000000000000000056e-01", "0.10000000000000001"],
      ["double", 0.1, 0.1],
    ],
    [
      ["0.5", "9007199254740993"],
      ["decimal(38,18)", 5n * 10n ** 17n, 9007199254740993n * 10n ** 18n],
    ],
    [
      ["TRUE", "False", "true", "NA"],
      ["boolean?", true, false, true, null],
    ],
    [
      ["1", "NA", "#N/A", "NULL"],
      ["int?", 1, null, null, null],
    ],
    [
      ["1,234", "1,234,567"],
      ["int", 1234, 1234567],
    ],
    [
      ["1,234", "0,5"],
      ["double", 1.234, 0.5],
    ],
    [["1.234"], ["double", 1.234]],
    [["−1.5"], ["double", -1.5]],
    [
      ["", ""],
      ["string?", null, null],
    ],
    [
      ["01/02/2024", "13/02/2024"],
      ["date", days("2024-02-01"), days("2024-02-13")],
    ],
    [
      ["1/2/2024", "2/13/2024"],
      ["date", days("2024-01-02"), days("2024-02-13")],
    ],
    [
      ["2024/02/29", "29 Feb 2024", "February 29, 2024", "29.02.2024"],
      ["date", ...Array(4).fill(days("2024-02-29"))],
    ],
    [
      [
        "2024-01-31",
        "2024-01-31T13:30:00.25+01:00",
        "2024-01-31 13:30Z",
        "1/31/2024 12:05 AM",
        "2024-01-31 01:00:00 -0530",
      ],
      [
        "timestamp",
        ...["00:00", "12:30:00.250", "13:30", "00:05", "06:30"].map((time) => micros(`2024-01-31T${time}Z`)),
      ],
    ],
  ])("%j", async (cells, expected) => expect(await column(cells)).toEqual(expected));

  test.each([
    [["007", "07", "7"]],
    [["+14155550123"]],
    [["555 123 456"]],
    [["192.168.100.200"]],
    [["1".repeat(39)]],
    [["1e999"]],
    [["1,234"]],
    [["1.5", "1,5"]],
    [["NA", "FR"]],
    [["NA"]],
    [["1", "true"]],
    [["01/02/2024", "03/04/2024"]],
    [["13/01/2024", "01/13/2024"]],
    [["31/01/24"]],
    [["2023-02-29"]],
    [["2024-01-31 25:00"]],
    [["2024-01-31 00:00:00.123456789"]],
    [["-", "."]],
  ])("%j stays text", async (cells) => expect(await column(cells)).toEqual(["string", ...cells]));

  test("a very long run of digits stays text", async () => {
    const cell = `1.${"0".repeat(200_000)}1`;
    expect(await column([cell])).toEqual(["string", cell]);
  });

  test("other columns settle a decimal mark, and semicolons cast doubt on a point", async () => {
    expect((await read("a;b\n12.000;1,5\n")).a).toEqual(["int", 12000]);
    expect((await read("a;b\n1,234;1,5\n")).a).toEqual(["double", 1.234]);
    expect((await read("a;b\n12.000;1.5\n")).a).toEqual(["double", 12]);
    expect((await read("a;b\n12.000;1\n")).a).toEqual(["string", "12.000"]);
  });

  test("options settle what the cells do not", async () => {
    expect(await column(["1,234"], { decimalMark: "." })).toEqual(["int", 1234]);
    expect(await column(["1,234"], { decimalMark: "," })).toEqual(["double", 1.234]);
    expect(await column(["01/02/2024"], { dateOrder: "mdy" })).toEqual(["date", days("2024-01-02")]);
    expect(await column(["-", "NA"], { nullValues: ["-"] })).toEqual(["string?", null, "NA"]);
    expect(await column(["-999", "1"], { nullValues: ["-999"] })).toEqual(["int?", null, 1]);
    expect(await column(["2024-07-01 12:00", "2024-07-01 12:00Z"], { timeZone: "Europe/Paris" })).toEqual([
      "timestamp",
      micros("2024-07-01T10:00Z"),
      micros("2024-07-01T12:00Z"),
    ]);
  });

  test("the last row of a long file counts as much as the first", async () => {
    const rows = 120_000;
    const file = `a,b,c,d,e\n${"1,1.50,01/02/2024,,1\n".repeat(rows)}0.5,x,01/13/2024,7,\n`;
    const ends = Object.values(await read(file)).map((values) => [
      values.length - 1,
      values[0],
      values[1],
      values.at(-1),
    ]);
    expect(ends).toEqual([
      [rows + 1, "double", 1, 0.5],
      [rows + 1, "string", "1.50", "x"],
      [rows + 1, "date", days("2024-01-02"), days("2024-01-13")],
      [rows + 1, "int?", null, 7],
      [rows + 1, "int?", 1, null],
    ]);
  });

  test("printed doubles come back bit for bit", async () => {
    const random = fc.sample(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: -8, max: 15 })), {
      seed: 1,
      numRuns: 30_000,
      unbiased: true,
    });
    const values = [
      ...random.map(([high, low, power]) => (high / 2 ** 31 + low / 2 ** 62) * 10 ** power),
      ...fc.sample(fc.double(), { seed: 1, numRuns: 3000 }).map((value) => value + 0),
    ];
    expect(await column(values.map(String))).toEqual(["double", ...values]);
    expect(await column(values.map((value) => value.toExponential(18)))).toEqual(["double", ...values]);
  });

  test("dates and timestamps agree with Date", async () => {
    const range = { min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true };
    const texts = fc.sample(fc.date(range), { seed: 1, numRuns: 5000 }).map((date) => date.toISOString());
    expect(await column(texts)).toEqual(["timestamp", ...texts.map(micros)]);
    const dates = texts.map((text) => text.slice(0, 10));
    expect(await column(dates)).toEqual(["date", ...dates.map(days)]);
  });
});

describe("a declared type", () => {
  test.each([
    ["string", ["1", "NA"], ["1", "NA"]],
    ["int?", ["007", "1,234"], [7, 1234]],
    ["double", ["(7.25)", "1,234.5-"], [-7.25, -1234.5]],
    ["tinyint", ["-128", "127"], [-128, 127]],
    ["smallint", ["-32768"], [-32768]],
    ["float", ["0.1", "16777217.00000001"], [Math.fround(0.1), 16777218]],
    [
      "decimal(20,2)",
      ["-0.1", "123456789012345678.91", "1.005", "1e2"],
      [-10n, 12345678901234567891n, 101n, 10000n],
    ],
    ["decimal(9,2)", ["1.234,5"], [123450n]],
    ["boolean", ["yes", "0", "TRUE"], [true, false, true]],
    ["date", ["20240131", "31/01/24"], [days("2024-01-31"), days("2024-01-31")]],
    ["timestamp_ntz", ["2024-01-31 13:30"], [micros("2024-01-31T13:30Z")]],
    ["interval year to month", ["1-2"], [14]],
    ["binary", ["ab"], [Uint8Array.of(97, 98)]],
  ])("%s reads %j", async (type, cells, values) => {
    expect(await column(cells, { type })).toEqual([type, ...values]);
  });

  test("any digits round to the nearest double", async () => {
    const texts = fc.sample(fc.stringMatching(/^[1-9][0-9]{0,10}\.[0-9]{4,12}$/), {
      seed: 1,
      numRuns: 20_000,
      unbiased: true,
    });
    expect(await column(texts, { type: "double" })).toEqual(["double", ...texts.map(Number)]);
  });

  test.each([
    ["int", ["1", "x"], "CAST_INVALID_INPUT", /'x' as int at line 3, column 2 \('x'\)/],
    ["int", ["1.5"], "CAST_INVALID_INPUT", /'1.5'/],
    ["tinyint", ["128"], "CAST_INVALID_INPUT", /'128'/],
    ["decimal(3,1)", ["100"], "CAST_INVALID_INPUT", /'100'/],
    ["double", ["1.5", "1,5"], "CAST_INVALID_INPUT", /'1,5'/],
    ["date", ["45306"], "CAST_INVALID_INPUT", /'45306'/],
    ["int", ["1", ""], "NOT_NULL_ASSERT_VIOLATION", /line 3, column 2.*"int\?"/],
    ["date", ["01/02/2024"], "AMBIGUOUS_CSV_VALUE", /line 2, column 2 \('x'\).*'dateOrder'/],
    ["double", ["1,234"], "AMBIGUOUS_CSV_VALUE", /'decimalMark'/],
    ["array<int>", ["1"], "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", /array<int>/],
  ])("%s refuses %j", async (type, cells, code, message) => {
    await expect(column(cells, { type })).rejects.toMatchObject(failure(code, message));
  });

  test("lenient reads a bad cell as NULL", async () => {
    expect(await column(["x", "1,5", "#DIV/0!"], { type: "double?", lenient: true })).toEqual([
      "double?",
      null,
      1.5,
      null,
    ]);
  });
});

describe("text", () => {
  const rows = 200_000;
  test.each([
    [256, Uint8Array],
    [257, Uint16Array],
    [66_000, Int32Array],
  ])("%i distinct values share one dictionary", async (distinct, CodeArray) => {
    const values = Array.from({ length: rows }, (_, i) => `value ${Math.floor((i * distinct) / rows)}`);
    const file = `a\n${values.join("\n")}`;
    const { chunks } = (await load(Buffer.from(file))).table.columns[0];
    expect(chunks.length).toBeGreaterThan(1);
    expect(new Set(chunks.map((chunk) => chunk.dictionary)).size).toBe(1);
    expect(chunks[0].dictionary.length).toBe(distinct);
    expect(chunks.at(-1).codes).toBeInstanceOf(CodeArray);
    expect((await read(file)).a).toEqual(["string", ...values]);
  });

  test("unique values stay plain", async () => {
    const { table } = await load(
      Buffer.from(`a\n${Array.from({ length: rows }, (_, i) => `k${i}`).join("\n")}`),
    );
    expect(new Set(table.columns[0].chunks.map((chunk) => chunk.layout))).toEqual(new Set(["bytes"]));
  });
});
