import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { textTable } from "../../src/display/text-table.js";
import { parseType } from "../../src/types/type-string.js";

const preview = (schema, rows, rest = {}) => ({
  columns: Object.entries(schema).map(([name, type]) => ({ name, type: parseType(type) })),
  rows,
  totalRows: rows.length,
  timeZone: "UTC",
  ...rest,
});
const lines = (...args) => textTable(...args).split("\n");
const cell = (type, value, options?) =>
  lines(preview({ a: type }, [[value]], { timeZone: "+01:00" }), options)[4]
    .slice(1, -1)
    .trim();

test("names sit above types, and numbers to the right", () => {
  const rows = [
    ["Sales", 10449],
    ["NULL", 0.5],
    [null, null],
  ];
  expect(lines(preview({ department: "string?", paid: "double?" }, rows))).toEqual([
    "┌────────────┬─────────┐",
    "│ department │    paid │",
    "│ string?    │ double? │",
    "├────────────┼─────────┤",
    "│ Sales      │   10449 │",
    '│ "NULL"     │     0.5 │',
    "│ NULL       │    NULL │",
    "└────────────┴─────────┘",
    "3 rows",
  ]);
});

test("a table may have no rows or no columns", () => {
  expect(lines(preview({ a: "int" }, []))).toEqual(["┌─────┐", "│   a │", "│ int │", "└─────┘", "0 rows"]);
  expect(textTable(preview({}, [[], []]))).toBe("2 rows, 0 columns");
});

test.each([
  [2, "2 rows"],
  [1234567, "2 of 1,234,567 rows"],
  [undefined, "first 2 rows"],
])("a total of %s reads %j", (totalRows, footer) => {
  expect(lines(preview({ a: "int" }, [[1], [2]], { totalRows })).at(-1)).toBe(footer);
});

test.each([
  ["double", 0.1 + 0.2, "0.30000000000000004"],
  ["double", -0, "-0"],
  ["float", Math.fround(0.1), "0.1"],
  ["decimal(5,2)", -50n, "-0.50"],
  ["binary", Uint8Array.of(0, 255), "0x00ff"],
  ["timestamp", 1n, "1970-01-01 01:00:00.000001"],
  ["string", "", '""'],
  ["string", "a ", '"a "'],
  ["string", '"NULL"', '"\\"NULL\\""'],
  ["string", "a\n\x1b[2J\u202e\x9b", "a\\n\\u001b[2J\\u202e\\u009b"],
  ["array<string?>", ["a, b", null], '["a, b", NULL]'],
  ["struct<x:double,`y z`:date>", [1, 0], "{x: 1, `y z`: 1970-01-01}"],
  ["map<string,float>", [["k", 1.5]], '{"k" -> 1.5}'],
  ["opaque<Time64>", "12:00\t", "12:00\\t"],
])("a cell of %s: %o", (type, value, expected) => {
  expect(cell(type, value)).toBe(expected);
});

describe("width", () => {
  test.each([
    ["日本語", 6],
    ["e\u0301", 1],
    ["👩‍👩‍👧‍👦", 2],
    ["🇫🇷", 2],
    ["❤️", 2],
    ["1️⃣", 2],
    ["한".normalize("NFD"), 2],
    ["ｶﾞ", 2],
  ])("%s takes %i cells", (text, width) => {
    expect(lines(preview({ a: "string" }, [[text]]))[4]).toBe(`│ ${text}${" ".repeat(6 - width)} │`);
    const long = preview({ a: "string" }, [[text.repeat(300)]]);
    expect(lines(long, { truncate: 0 })[0]).toHaveLength(300 * width + 4);
  });

  test("cells are cut between whole characters", () => {
    expect(cell("string", "x".repeat(40))).toBe("x".repeat(40));
    expect(cell("string", "x".repeat(1e7))).toBe(`${"x".repeat(39)}…`);
    expect(cell("string", "日本語日本語", { truncate: 6 })).toBe("日本…");
    expect(cell("string", "👩‍👩‍👧‍👦".repeat(50), { truncate: 6 })).toBe("👩‍👩‍👧‍👦👩‍👩‍👧‍👦…");
    expect(cell("string", `a${"\u200b".repeat(1e4)}b`)).toMatch(/…$/);
  });

  test("middle columns give way", () => {
    const wide = preview({ a: "int", b: "int", c: "int", d: "int", e: "int" }, [[1, 2, 3, 4, 5]]);
    expect(lines(wide, { width: 31 })[4]).toBe("│   1 │   2 │   3 │   4 │   5 │");
    expect(lines(wide, { width: 28 })).toEqual([
      "┌─────┬─────┬───┬─────┐",
      "│   a │   b │ … │   e │",
      "│ int │ int │ … │ int │",
      "├─────┼─────┼───┼─────┤",
      "│   1 │   2 │ … │   5 │",
      "└─────┴─────┴───┴─────┘",
      "1 row, 3 of 5 columns",
    ]);
  });

  test("any table is a rectangle within the width", () => {
    const row = fc.array(fc.string({ unit: "binary-ascii", maxLength: 60 }), { minLength: 1 });
    const fits = fc.property(row, fc.integer({ min: 16, max: 150 }), (texts, width) => {
      const schema = Object.fromEntries(texts.map((text, i) => [text + "_" + i, "string"]));
      const drawn = lines(preview(schema, [texts]), { width });
      expect(new Set(drawn.slice(0, 6).map((line) => line.length)).size).toBe(1);
      expect(Math.max(...drawn.map((line) => line.length))).toBeLessThanOrEqual(width);
    });
    fc.assert(fits, { seed: 1, numRuns: 300 });
  });
});

test("no control code passes through a name, a type or a nested value", () => {
  const codes = "\0\x07\x1b\r\x7f\x85\u061c\u200f\u202e\u2066\u2028\ud800";
  const table = textTable(preview({ [codes]: `struct<\`${codes}\`:string>` }, [[[codes]]]), { truncate: 0 });
  expect([...codes].filter((code) => table.includes(code))).toEqual([]);
});
