import { runInNewContext } from "node:vm";
import { tableFromArrays, vectorFromArray } from "apache-arrow";
import { Decimal } from "decimal.js";
import { describe, expect, test } from "vitest";
import { tableFromColumns, tableFromRows } from "../../src/arrow/javascript/from-js.js";
import { columnValues, tableToRows, tableToTuples } from "../../src/arrow/javascript/to-js.js";
import { DayTimeInterval, YearMonthInterval } from "../../src/types/intervals.js";
import { dtypes, refusal, scalarsOf, schema } from "./columns.js";

const NUMBERS = { bigint: false };
const load = (values, type?) => tableFromColumns({ x: values }, schema(type ? { x: type } : {}));
const valuesOf = (table, options = NUMBERS) => columnValues(table.table.columns[0], "x", options);

describe("inference", () => {
  test.each([
    ["void?", []],
    ["void?", [null]],
    ["boolean?", [true, null, false]],
    ["double", [1, -0, NaN]],
    ["bigint", [1n, -(2n ** 63n)]],
    ["string?", ["", "é", null]],
    ["binary", [Uint8Array.of(1, 2)]],
    ["timestamp?", [new Date(-1), null, new Date(8.64e15), new Date(-8.64e15), new Date(1_700_000_000_123)]],
    ["interval year to month", [new YearMonthInterval(-14)]],
    ["interval day to second", [new DayTimeInterval(5n)]],
    ["array<double?>", [[], [1, null]]],
    ["array<void?>", [[]]],
    ["struct<a:double,b:array<string>?>?", [{ a: 1, b: null }, null, { a: 2, b: ["x"] }]],
    [
      "map<string,boolean?>",
      [
        new Map(),
        new Map([
          ["k", null],
          ["l", true],
        ]),
      ],
    ],
  ])("%s", (type, values) => {
    const table = load(values);
    expect(dtypes(table)).toEqual([["x", type]]);
    expect(valuesOf(table, { bigint: true })).toEqual(values);
  });

  test("decimals get room for every value", () => {
    const table = load([new Decimal("-1234.5"), new Decimal("0.001"), new Decimal(0)]);
    expect(dtypes(table)).toEqual([["x", "decimal(7,3)"]]);
    expect(valuesOf(table).map(String)).toEqual(["-1234.5", "0.001", "0"]);
  });

  test("a member that some objects lack allows NULL", () => {
    expect(dtypes(load([{ a: 1 }, { b: Float32Array.of(1) }]))).toEqual([
      ["x", "struct<a:double?,b:array<float>?>"],
    ]);
  });

  test("values of another realm", () => {
    const rows = runInNewContext(
      "[{ d: new Date(5), m: new Map([[1, 2]]), b: new Uint8Array([7]), s: { a: [1] } }]",
    );
    expect(tableToRows(tableFromRows(rows, schema()), NUMBERS)).toEqual([
      { d: new Date(5), m: new Map([[1, 2]]), b: Uint8Array.of(7), s: { a: [1] } },
    ]);
    expect(dtypes(load(runInNewContext("new Int16Array(2)")))).toEqual([["x", "smallint"]]);
  });

  const cycle = { next: null };
  cycle.next = cycle;
  test.each([
    [[1, null, "a"], /^CANNOT_MERGE_TYPE.*column 'x': row 0 has 1 and row 2 has 'a'/],
    [[{ a: [1] }, { a: [true] }], /an item of member 'a' of column 'x'/],
    [[cycle], /contains itself/],
    [[Array.from({ length: 200 }).reduce((inner) => [inner], 1)], /at most 100 deep/],
    [[new Set()], /no type holds a Set/],
    [[new Decimal("1e30"), new Decimal("1e-10")], /row 1.*more than 38 digits/],
  ])("refuses %#", (values, message) => {
    expect(refusal(() => load(values))).toMatch(message);
  });
});

describe("declared types", () => {
  test.each([
    ["int", -0, 0],
    ["int", 7n, 7],
    ["bigint", -(2 ** 53) + 1, -(2n ** 53n) + 1n],
    ["float", 0.1, Math.fround(0.1)],
    ["decimal(9,2)", "-7.250", -725n],
    ["decimal(9,2)", 0.1, 10n],
    ["date", "1970-01-03", 2],
    ["date", new Date(-86_400_000), -1],
    ["timestamp", "1970-01-01T01:00:00.000001+01:00", 1n],
    ["timestamp_ntz", "1970-01-01 00:00:02", 2_000_000n],
    ["map<string,int>", { a: 1 }, [["a", 1]]],
    ["struct<constructor:int?>", {}, [null]],
    ["int?", undefined, null],
  ])("%s takes %s", (type, value, scalar) => {
    expect(scalarsOf(load([value], type).table.columns[0])).toEqual([scalar]);
  });

  test.each([
    ["int", 1.5, "CAST_INVALID_INPUT"],
    ["int", 2 ** 31, "CAST_OVERFLOW"],
    ["int", "1", "DATATYPE_MISMATCH"],
    ["tinyint", 128, "CAST_OVERFLOW"],
    ["bigint", 2 ** 53, "CAST_OVERFLOW"],
    ["bigint", 2n ** 63n, "CAST_OVERFLOW"],
    ["double", 2n ** 53n + 1n, "CAST_OVERFLOW"],
    ["float", 1e300, "CAST_OVERFLOW"],
    ["decimal(4,2)", "1.005", "NUMERIC_VALUE_OUT_OF_RANGE"],
    ["decimal(4,2)", 100, "NUMERIC_VALUE_OUT_OF_RANGE"],
    ["decimal(4,2)", NaN, "CAST_INVALID_INPUT"],
    ["date", new Date(1), "CAST_INVALID_INPUT"],
    ["date", "2024-01-01 10:00:00", "CAST_INVALID_INPUT"],
    ["date", "2024-02-30", "CAST_INVALID_INPUT"],
    ["timestamp", new Date(NaN), "CAST_INVALID_INPUT"],
    ["timestamp", "10:00:00", "CAST_INVALID_INPUT"],
    ["timestamp", "2024-01-01 00:00:00.0000001", "CAST_INVALID_INPUT"],
    ["timestamp_ntz", "2024-01-01 00:00:00+02:00", "CAST_INVALID_INPUT"],
    ["string", 1, "DATATYPE_MISMATCH"],
    ["string", "\ud800", "INVALID_UTF8_STRING"],
    ["array<int>", [null], "NOT_NULL_ASSERT_VIOLATION"],
    ["struct<a:int?>", { b: 1 }, "FIELD_NOT_FOUND"],
    [
      "map<bigint,int>",
      new Map([
        [1, 1],
        [1n, 2],
      ]),
      "DUPLICATED_MAP_KEY",
    ],
  ])("%s refuses %s", (type, value, code) => {
    expect(refusal(() => load([null, value], `${type}?`))).toMatch(`${code}: In column 'x', row 1 `);
  });

  test("NULL needs a question mark", () => {
    expect(refusal(() => load([...new Array(20).fill("a"), null], "string"))).toMatch(
      /^NOT_NULL.*'x', row 20 .*"string\?"/,
    );
  });

  test("a name that the data lacks", () => {
    const rows = [{ salary: 1 }];
    expect(refusal(() => tableFromRows(rows, schema({ salry: "int" })))).toMatch(
      /^UNRESOLVED_COLUMN.*Did you mean 'salary'/,
    );
    expect(refusal(() => tableFromColumns({ a: [] }, schema({ b: "int?" })))).toMatch(/^UNRESOLVED_COLUMN/);
    expect(tableToRows(tableFromRows(rows, schema({ b: "int?" })), NUMBERS)).toEqual([
      { salary: 1, b: null },
    ]);
    expect(dtypes(tableFromRows([], schema({ b: "int" })))).toEqual([["b", "int"]]);
  });
});

describe("rows", () => {
  test("columns are the union of the keys, whatever their names", () => {
    const table = tableFromRows(
      JSON.parse('[{"b":1,"__proto__":"p"},{"constructor":true,"b":2,"":3}]'),
      schema(),
    );
    expect(JSON.stringify(tableToRows(table, NUMBERS))).toBe(
      '[{"b":1,"__proto__":"p","constructor":null,"":null},{"b":2,"__proto__":null,"constructor":true,"":3}]',
    );
  });

  test("an iterator may reuse its row", () => {
    function* rows() {
      for (const row = { n: 0 }; row.n < 3; row.n++) yield row;
    }
    expect(valuesOf(tableFromRows(rows(), schema()))).toEqual([0, 1, 2]);
  });

  test("the rows of an Arrow table", () => {
    expect(tableToRows(tableFromRows(tableFromArrays({ a: [1, 2] }).toArray(), schema()), NUMBERS)).toEqual([
      { a: 1 },
      { a: 2 },
    ]);
  });

  test.each([[null], [{ a: [1] }], ["ab"], [[1]], [[[1]]], [[null]], [[new Map([["a", 1]])]]])(
    "refuses %j",
    (rows) => {
      expect(refusal(() => tableFromRows(rows, schema()))).toMatch(/^INVALID_PARAMETER_VALUE/);
    },
  );

  test("repetitive strings become a dictionary", () => {
    const values = Array.from({ length: 3000 }, (_, i) => (i % 7 === 0 ? null : `k${i % 300}`));
    const table = load(values);
    expect(table.table.columns[0].chunks[0].dictionary.length).toBe(300);
    expect(valuesOf(table)).toEqual(values);
  });
});

describe("columns", () => {
  test.each([
    [Int8Array.of(-128), "tinyint", -128],
    [Uint8Array.of(255), "smallint", 255],
    [Uint8ClampedArray.of(255), "smallint", 255],
    [Uint16Array.of(65_535), "int", 65_535],
    [Uint32Array.of(2 ** 32 - 1), "bigint", 2 ** 32 - 1],
    [BigUint64Array.of(5n), "bigint", 5],
    [BigInt64Array.of(-5n), "bigint", -5],
    [Float32Array.of(0.5), "float", 0.5],
  ])("%o is copied as %s", (values, type, first) => {
    const table = load(values);
    new Uint8Array(values.buffer).fill(0);
    expect([dtypes(table)[0][1], valuesOf(table)]).toEqual([type, [first]]);
  });

  test("typed arrays are checked too", () => {
    expect(refusal(() => load(BigUint64Array.of(2n ** 63n)))).toMatch(/^CAST_OVERFLOW/);
    expect(refusal(() => load(Float64Array.of(1, 1.5), "int"))).toMatch(/row 1 .*1\.5/);
  });

  test("vectors sit beside arrays of the same length", () => {
    expect(tableToTuples(tableFromColumns({ a: vectorFromArray(["x"]), b: [1] }, schema()), NUMBERS)).toEqual(
      [["x", 1]],
    );
    expect(refusal(() => tableFromColumns({ a: [1], b: [1, 2] }, schema()))).toMatch(
      /'a' has 1 values and 'b' has 2/,
    );
  });
});

describe("results", () => {
  test("a bigint that a number would change needs the option", () => {
    expect(valuesOf(load([2n ** 53n]))).toEqual([2 ** 53]);
    expect(refusal(() => valuesOf(load([2n ** 53n + 1n])))).toMatch(
      /9007199254740993 in column 'x'.*\{ bigint: true \}/,
    );
    expect(refusal(() => valuesOf(load([[2n ** 60n + 1n]])))).toMatch(/\{ bigint: true \}/);
  });

  test("microseconds round down to a Date", () => {
    expect(valuesOf(load(["1969-12-31 23:59:59.999999"], "timestamp"))).toEqual([new Date(-1)]);
  });

  test("changing a result or the input leaves the table alone", () => {
    const input = Buffer.from([1]);
    const table = load([input]);
    input[0] = 2;
    valuesOf(table)[0][0] = 3;
    expect(valuesOf(table)).toEqual([Uint8Array.of(1)]);
  });

  test("long columns come back whole", () => {
    const values = Array.from({ length: 70_000 }, (_, i) =>
      i % 1000 === 0 ? null : i * 123_456_789 - 2 ** 40,
    );
    expect(valuesOf(load(values, "bigint?"))).toEqual(values);
  });

  test("only tuples may repeat a name", () => {
    const { columns, table } = load([1]);
    const twice = {
      columns: [...columns, ...columns],
      table: { length: 1, columns: [...table.columns, ...table.columns] },
    };
    expect(tableToTuples(twice, NUMBERS)).toEqual([[1, 1]]);
    expect(refusal(() => tableToRows(twice, NUMBERS))).toMatch(/^COLUMN_ALREADY_EXISTS/);
  });
});
