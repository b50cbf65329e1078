import { createRequire } from "node:module";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { concatChunks, wholeColumn } from "../../src/arrow/operations/concat.js";
import { tableFromArrow } from "../../src/arrow/apache/from-arrow.js";
import { readScalars } from "../../src/arrow/operations/scalars.js";
import { sliceChunk } from "../../src/arrow/layout/slice.js";
import { takeRows } from "../../src/arrow/operations/take.js";
import { tableToArrow } from "../../src/arrow/apache/to-arrow.js";
import { parseType } from "../../src/types/type-string.js";
import { chunks, dtypes, refusal, scalarsOf, schema, SEEDED, tableOf, TYPES } from "./columns.js";

const { Field, makeData, vectorFromArray } = arrow;
const throughIpc = (table) => arrow.tableFromIPC(arrow.tableToIPC(table));
const item = (type, name = "item") => new Field(name, type, true);
const raw = (type, data, more = {}) => arrow.makeVector(makeData({ type, data, ...more }));
const load = (vector, type?) =>
  tableFromArrow(new arrow.Table({ x: vector }), schema(type ? { x: type } : {}));
const columnOf = (vector, type?) => load(vector, type).table.columns[0];
const read = (vector, type?) => scalarsOf(columnOf(vector, type));
const typeOf = (vector) => dtypes(load(vector))[0][1].replace(/\?$/, "");
const words = (...values) => BigInt64Array.from(values);
const dictionary = (entries, indices, codes, more = {}) =>
  raw(new arrow.Dictionary(entries.type, indices), codes, { dictionary: entries, ...more });
const utf8 = (...values) => vectorFromArray(values, new arrow.Utf8());

test.each(TYPES)("%s survives Arrow and IPC", (spelling) => {
  const type = parseType(spelling);
  fc.assert(
    fc.property(fc.array(chunks(type), { maxLength: 3 }), (parts) => {
      const exported = tableToArrow(
        tableOf(
          type,
          parts.map((part) => part.chunk),
        ),
      );
      const back = tableFromArrow(throughIpc(exported), schema());
      expect(dtypes(back)).toEqual([["x", spelling]]);
      expect(scalarsOf(back.table.columns[0])).toEqual(parts.flatMap((part) => part.values));
    }),
    SEEDED,
  );
});

describe("layouts", () => {
  const texts = ["a", "more than twelve bytes", null, "é", ""];
  const bytes = [Uint8Array.of(1, 2), Uint8Array.of(3, 4), null, Uint8Array.of(5, 6), Uint8Array.of(7, 8)];
  const pairs = [[1, 2], [3, 255], null, [5, null], [7, 8]];
  test.each(
    [
      [new arrow.Utf8(), "string", texts],
      [new arrow.LargeUtf8(), "string", texts],
      [new arrow.Utf8View(), "string", texts],
      [new arrow.Dictionary(new arrow.Utf8(), new arrow.Uint8()), "string", texts],
      [new arrow.Dictionary(new arrow.LargeUtf8(), new arrow.Uint32()), "string", texts],
      [new arrow.LargeBinary(), "binary", bytes],
      [new arrow.BinaryView(), "binary", bytes],
      [new arrow.FixedSizeBinary(2), "binary", bytes],
      [new arrow.Bool(), "boolean", [false, true, null, false, true]],
      [new arrow.Float16(), "float", [1, -0.5, null, 65_504, Infinity]],
      [new arrow.Uint8(), "smallint", [1, 255, null, 3, 4]],
      [new arrow.Uint16(), "int", [1, 65_535, null, 3, 4]],
      [new arrow.Uint32(), "bigint", [1, 2 ** 32 - 1, null, 3, 4], [1n, 2n ** 32n - 1n, null, 3n, 4n]],
      [new arrow.Uint64(), "bigint", [1n, 2n ** 63n - 1n, null, 3n, 4n]],
      [new arrow.Uint64(), "decimal(20,0)", [1n, 2n ** 64n - 1n, null, 3n, 4n]],
      [new arrow.List(item(new arrow.Uint8())), "array<smallint?>", pairs],
      [new arrow.LargeList(item(new arrow.Int32())), "array<int?>", pairs],
      [new arrow.FixedSizeList(2, item(new arrow.Int32())), "array<int?>", pairs],
      [
        new arrow.Struct([item(new arrow.LargeUtf8(), "s")]),
        "struct<s:string?>",
        texts.map((s) => (s === null ? s : { s })),
        texts.map((s) => (s === null ? s : [s])),
      ],
      [new arrow.Null(), "void", [null, null, null, null, null]],
    ].map(([type, name, values, expected = values]) => ({ type, name, values, expected })),
  )("$name from case %#", ({ type, name, values, expected }) => {
    const vector = vectorFromArray(values, type);
    const column = columnOf(vector);
    expect(typeOf(vector)).toBe(name);
    expect(scalarsOf(column)).toEqual(expected);
    expect(readScalars(column.type, sliceChunk(column.chunks[0], 1, 3))).toEqual(expected.slice(1, 4));
    expect(read(vector.slice(1, 4))).toEqual(expected.slice(1, 4));
    expect(
      scalarsOf(tableFromArrow(throughIpc(new arrow.Table({ vector })), schema()).table.columns[0]),
    ).toEqual(expected);
  });

  test("buffers are read in place, and a result has its own", () => {
    const values = Float64Array.of(1, 2);
    const table = load(arrow.makeVector(values));
    expect(table.table.columns[0].chunks[0].values.buffer).toBe(values.buffer);
    tableToArrow(table).getChild("x").set(0, 9);
    expect([...values]).toEqual([1, 2]);
  });

  test("a record batch from another copy of apache-arrow", () => {
    const other = createRequire(import.meta.url)("apache-arrow");
    expect(other.Table).not.toBe(arrow.Table);
    const [batch] = other.tableFromArrays({
      s: ["a", "b"],
      t: other.vectorFromArray([1, 2], new other.TimeSecond()),
    }).batches;
    const back = throughIpc(tableToArrow(tableFromArrow(batch, schema())));
    expect(back.toArray().map((row) => row.toJSON())).toEqual([
      { s: "a", t: 1 },
      { s: "b", t: 2 },
    ]);
  });

  test("a nested opaque type from another copy of apache-arrow", () => {
    const other = createRequire(import.meta.url)("apache-arrow");
    const times = new other.Dictionary(new other.TimeSecond(), new other.Int8());
    const x = other.vectorFromArray([[1, 2, 1]], new other.List(new other.Field("item", times, true)));
    const back = throughIpc(tableToArrow(tableFromArrow(new other.Table({ x }), schema())));
    expect([...back.getChild("x").get(0)]).toEqual([1, 2, 1]);
  });

  test("columns that apache-arrow padded with NULLs", () => {
    const table = tableFromArrow(
      arrow.tableFromArrays({ a: [1, 2, 3], b: Int32Array.of(4), c: utf8("x") }),
      schema(),
    );
    expect(table.table.columns.map(scalarsOf)).toEqual([
      [1, 2, 3],
      [4, null, null],
      ["x", null, null],
    ]);
  });

  test.each([32, 64, 128, 256])("decimals of %i bits", (bits) => {
    const pieces = new Int32Array(1 + bits / 32).fill(-1).fill(-725, 1, 2);
    expect(read(raw(new arrow.Decimal(2, 9, bits), new Uint32Array(pieces.buffer, 4)))).toEqual([-725n]);
  });

  test("rows without columns", () => {
    expect(throughIpc(tableToArrow({ columns: [], table: { length: 3, columns: [] } })).numRows).toBe(3);
  });
});

describe("time", () => {
  test.each([
    [new arrow.TimestampSecond("UTC"), "timestamp", -1_700_000_000n, -1_700_000_000_000_000n],
    [new arrow.TimestampMillisecond(), "timestamp_ntz", 9_223_372_036_854_775n, 9_223_372_036_854_775_000n],
    [new arrow.TimestampMicrosecond("Asia/Tokyo"), "timestamp", 7n, 7n],
    [new arrow.TimestampNanosecond(), "timestamp_ntz", -1_700_000_000_000_000_001n, -1_700_000_000_000_001n],
    [new arrow.DurationSecond(), "interval day to second", -3n, -3_000_000n],
    [new arrow.DurationNanosecond(), "interval day to second", 1999n, 1n],
    [new arrow.DateMillisecond(), "date", -172_800_000n, -2],
    [new arrow.DateMillisecond(), "timestamp", 1n, 1000n],
  ])("unit %#", (type, name, stored, expected) => {
    const vector = raw(type, words(stored));
    expect([typeOf(vector), read(vector)]).toEqual([name, [expected]]);
  });

  test("days and milliseconds", () => {
    expect(read(raw(new arrow.IntervalDayTime(), Int32Array.of(-1, 5)))).toEqual([-86_399_995_000n]);
  });

  test("overflow is an error, except under a NULL", () => {
    const [type, stored] = [new arrow.TimestampMillisecond(), words(9_223_372_036_854_776n)];
    expect(refusal(() => load(raw(type, stored)))).toMatch(/^DATETIME_OVERFLOW: In column 'x'/);
    expect(read(raw(type, stored, { nullBitmap: Uint8Array.of(0) }))).toEqual([null]);
  });
});

describe("dictionaries", () => {
  test("64-bit indices", () => {
    expect(read(dictionary(utf8("red", "blue"), new arrow.Int64(), words(1n, 0n, 1n)))).toEqual([
      "blue",
      "red",
      "blue",
    ]);
  });

  test("one for each chunk", () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
    const vector = vectorFromArray(["ash", "elm"], type).concat(vectorFromArray(["oak", "ash"], type));
    expect(read(vector)).toEqual(["ash", "elm", "oak", "ash"]);
  });

  test("one in pieces, with a NULL entry, is imported once", () => {
    const vector = dictionary(utf8("a", null).concat(utf8("b")), new arrow.Int16(), Int16Array.of(2, 1, 0));
    const column = columnOf(vector.slice(0, 1).concat(vector.slice(1)));
    expect(column.chunks[0].dictionary).toBe(column.chunks[1].dictionary);
    expect(scalarsOf(column)).toEqual(["b", null, "a"]);
    expect(refusal(() => load(vector, "string"))).toMatch(/^NOT_NULL_ASSERT_VIOLATION.*row 1 /);
  });

  test("the index under a NULL may be anything", () => {
    expect(
      read(dictionary(utf8("a"), new arrow.Int8(), Int8Array.of(0, 99), { nullBitmap: Uint8Array.of(1) })),
    ).toEqual(["a", null]);
  });
});

const timeField = new arrow.Field("time", new arrow.TimeSecond());
const times = (more) => raw(timeField.type, Int32Array.of(1), more);

test.each([
  ["an index past the end", dictionary(utf8("a"), new arrow.Int32(), Int32Array.of(1))],
  ["a negative index", dictionary(utf8("a"), new arrow.Int8(), Int8Array.of(-1))],
  ["an index in the high half", dictionary(utf8("a"), new arrow.Int64(), words(2n ** 32n))],
  [
    "offsets that go back",
    raw(new arrow.Utf8(), new Uint8Array(4), { valueOffsets: Int32Array.of(0, 3, 2) }),
  ],
  ["offsets past the end", raw(new arrow.LargeUtf8(), new Uint8Array(4), { valueOffsets: words(0n, 5n) })],
  ["too few values", raw(new arrow.Int32(), Int32Array.of(1), { length: 2 })],
  [
    "too few validity bits",
    raw(new arrow.Int8(), new Int8Array(9), { nullBitmap: Uint8Array.of(1), nullCount: 7 }),
  ],
  [
    "a view without a buffer",
    raw(new arrow.Utf8View(), undefined, { views: new Uint8Array(16).fill(13, 0, 1) }),
  ],
  ["a decimal past its precision", raw(new arrow.Decimal(0, 2), Uint32Array.of(100, 0, 0, 0))],
  ["too few values of an opaque type", times({ length: 2 })],
  [
    "an opaque list's offsets that go back",
    raw(new arrow.List(timeField), undefined, {
      length: 2,
      valueOffsets: Int32Array.of(0, 1, 0),
      child: times().data[0],
    }),
  ],
  [
    "an interval of no known unit",
    raw(new arrow.Interval(-5), new Int32Array(0), { length: 1, nullBitmap: Uint8Array.of(0) }),
  ],
  ["a decimal with a billion places", raw(new arrow.Decimal(1e9, 2), Uint32Array.of(1, 0, 0, 0))],
  ["a timestamp of no known unit", raw(new arrow.Timestamp(7), words(1n))],
  ["an index past an opaque dictionary", dictionary(times(), new arrow.Int8(), Int8Array.of(1))],
  [
    "a union's unknown member",
    raw(new arrow.SparseUnion([0], [timeField]), undefined, {
      length: 1,
      typeIds: Int8Array.of(3),
      children: times().data,
    }),
  ],
])("%s is refused", (_, vector) => {
  expect(refusal(() => load(vector))).toMatch(/^INVALID_ARROW_DATA: In column 'x'/);
});

describe("declared types", () => {
  test("convert values that stay the same", () => {
    expect(read(vectorFromArray([1, null]), "int?")).toEqual([1, null]);
    expect(read(utf8("-7.25"), "decimal(9,2)")).toEqual([-725n]);
    expect(read(vectorFromArray([new Date(86_400_000)]), "date")).toEqual([1]);
    expect(read(vectorFromArray([{ a: 1, b: "x" }]), "struct<b:string,a:bigint>")).toEqual([["x", 1n]]);
    expect(read(raw(new arrow.TimestampMicrosecond(), words(1n)), "timestamp")).toEqual([1n]);
  });

  test("refuse any other", () => {
    expect(refusal(() => load(vectorFromArray([1]).concat(vectorFromArray([2, 2.5])), "int"))).toMatch(
      /'x', row 2 .*2\.5/,
    );
    expect(refusal(() => load(raw(new arrow.TimestampMicrosecond(), words(1n)), "date"))).toMatch(
      /time of day/,
    );
    expect(refusal(() => load(vectorFromArray([[1, null]]), "array<double>"))).toMatch(
      /^NOT_NULL_ASSERT_VIOLATION/,
    );
    expect(refusal(() => tableFromArrow([{ a: 1 }], schema()))).toMatch(/^INVALID_PARAMETER_VALUE/);
  });
});

describe("opaque columns", () => {
  const time = new arrow.TimeMillisecond();
  const members = [
    item(time, "t"),
    item(new arrow.Utf8View(), "v"),
    item(new arrow.Bool(), "b"),
    item(new arrow.Utf8(), "s"),
  ];
  const union = (Union, more, ...children) =>
    raw(new Union([3, 5], [item(new arrow.Float64(), "n"), item(new arrow.Utf8(), "s")]), undefined, {
      typeIds: Int8Array.of(3, 5, 3),
      children: children.map((child) => child.data[0]),
      ...more,
    });
  const plain = (vector) => JSON.parse(JSON.stringify([...vector]));

  test.each([
    ["time", vectorFromArray([1, null, 3], time)],
    ["list", vectorFromArray([[1, 2], null, [3]], new arrow.List(item(time)))],
    ["fixed list", vectorFromArray([[1, 2], null, [3, 4]], new arrow.FixedSizeList(2, item(time)))],
    [
      "struct",
      vectorFromArray(
        [{ t: 1, v: "more than twelve bytes", b: true, s: "é" }, null, { t: 2, v: "v", b: false, s: null }],
        new arrow.Struct(members),
      ),
    ],
    ["dictionary", dictionary(vectorFromArray([7, 8], time), new arrow.Int8(), Int8Array.of(1, 0, 0))],
    [
      "dense union",
      union(arrow.DenseUnion, { valueOffsets: Int32Array.of(0, 0, 1) }, vectorFromArray([1, 2]), utf8("a")),
    ],
    ["sparse union", union(arrow.SparseUnion, {}, vectorFromArray([1, 0, 2]), utf8("", "a", ""))],
  ])("a %s comes back with the right rows", (_, vector) => {
    const column = columnOf(vector.slice(0, 1).concat(vector.slice(1)));
    const { type } = column;
    const taken = takeRows(type, wholeColumn(column), Int32Array.of(2, -1, 1));
    const joined = concatChunks(type, [taken, sliceChunk(wholeColumn(columnOf(vector)), 0, 1)]);
    const back = throughIpc(tableToArrow(tableOf(type, [joined]))).getChild("x");
    const [a, b, c] = plain(vector);
    expect(type.kind).toBe("opaque");
    expect(plain(back)).toEqual([c, null, b, a]);
    expect(String(back.type)).toBe(String(vector.type));
    expect(String(throughIpc(tableToArrow(tableOf(type, []))).schema.fields[0].type)).toBe(
      String(vector.type),
    );
  });

  test("read as text", () => {
    expect(read(vectorFromArray([3_723_500, null, 60_000], time))).toEqual(["01:02:03.5", null, "00:01:00"]);
    expect(read(raw(new arrow.Decimal(2, 50, 256), new Uint32Array(8).fill(2 ** 32 - 1)))).toEqual(["-0.01"]);
  });
});
