import { readdirSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { afterEach, describe, expect, test, vi } from "vitest";
import {
  col,
  DataFrame,
  DayTimeInterval,
  readParquet,
  scanParquet,
  YearMonthInterval,
} from "../../src/index.js";
import { Converted, Physical } from "../../src/io/parquet/thrift.js";
import { onlyColumn, plainFile, raw, withEditedFooter, written } from "./parquet-helpers.js";

afterEach(() => vi.restoreAllMocks());

const VALUES = {
  boolean: [true, false],
  tinyint: [-128, 127],
  smallint: [-32768, 32767],
  int: [-(2 ** 31), 2 ** 31 - 1],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n],
  float: [-0, NaN, 1.5, 0],
  double: [0, -0, NaN, -Infinity, 5e-324],
  "decimal(9,2)": ["-9999999.99", "0.01"],
  "decimal(18,0)": ["999999999999999999", "-1"],
  "decimal(38,10)": ["-9999999999999999999999999999.9999999999", "1234567890123456789012345678.0123456789"],
  string: ["", "é😀", "\ufeffa", "x".repeat(300)],
  binary: [new Uint8Array(), Uint8Array.of(0, 255)],
  date: [new Date("0001-01-01"), new Date("9999-12-31")],
  timestamp: [new Date(-1), new Date("2500-01-01")],
  timestamp_ntz: [new Date(1)],
  "interval year to month": [new YearMonthInterval(-14)],
  "interval day to second": [new DayTimeInterval(-(2n ** 62n) - 1n)],
  "array<array<int?>?>": [[], [[]], [null, [1, null], []]],
  "array<void>": [[null, null], []],
  "map<string,array<interval year to month>?>": [
    new Map(),
    new Map([
      ["a", null],
      ["b", [new YearMonthInterval(1)]],
    ]),
  ],
  "map<struct<a:int>,string>": [new Map([[{ a: 1 }, "b"]])],
  "struct<a:int,b:struct<`c d`:string?>?>": [
    { a: 1, b: null },
    { a: 2, b: { "c d": null } },
    { a: 3, b: { "c d": "e" } },
  ],
  "struct<>": [{}],
};

async function expectRoundTrip(frame, options?) {
  const back = await readParquet(await written(frame, options));
  expect(back.dtypes).toEqual(frame.dtypes);
  expect(back.toTuples({ bigint: true })).toEqual(frame.toTuples({ bigint: true }));
}

describe("a round trip", () => {
  test.each(Object.entries(VALUES))("keeps %s", async (type, values) => {
    const many = Array.from({ length: 70 }, (_, i) => (i % 7 === 3 ? null : values[i % values.length]));
    await expectRoundTrip(DataFrame.fromColumns({ x: values }, { schema: { x: type } }), {
      compression: "none",
    });
    const optional = DataFrame.fromColumns({ x: many }, { schema: { x: `${type}?` } });
    await expectRoundTrip(optional, { rowGroupSize: 33 });
    await expectRoundTrip(optional.filter(col("x").isNull()), { compression: "zstd" });
    await expectRoundTrip(optional.limit(0));
  });

  test("keeps void, and any name", async () => {
    await expectRoundTrip(DataFrame.fromRows([JSON.parse('{ "__proto__": null, "": 1, "a.b": "c" }')]));
  });

  test("keeps long columns, whose dictionaries fill up", async () => {
    const rows = Array.from({ length: 200_000 }, (_, i) => i);
    const text = rows.map((i) => (i % 11 === 0 ? null : `value ${i < 40_000 ? i % 9 : i}`));
    const back = await readParquet(await written(DataFrame.fromColumns({ rows, text })));
    expect(back.toTuples().findIndex(([row, value], i) => row !== i || value !== text[i])).toBe(-1);
    expect(back.count()).toBe(rows.length);
  });

  test("gives a file that another reader understands", async () => {
    const rows = Array.from({ length: 50 }, (_, i) => ({
      id: BigInt(i),
      name: i % 3 ? `n${i % 4}` : null,
      list: [i, 1.5],
    }));
    const { buffer } = await written(DataFrame.fromRows(rows), { rowGroupSize: 20 });
    expect(await parquetReadObjects({ file: buffer })).toEqual(rows);
    const ids = parquetMetadata(buffer).row_groups.map(({ columns }) => columns[0].meta_data.statistics);
    expect(ids.map(({ min_value, max_value }) => [min_value, max_value])).toEqual([
      [0n, 19n],
      [20n, 39n],
      [40n, 49n],
    ]);
  });

  test("refuses metadata from a later version", async () => {
    const bytes = withEditedFooter(await written(DataFrame.fromRows([{ a: 1 }])), (footer) => {
      footer.properties = [{ key: "sheaf.schema", value: '{"version":2}' }];
    });
    await expect(readParquet(bytes)).rejects.toThrow(/Upgrade Sheaf/);
  });
});

describe("another writer's", () => {
  const numbers = Array.from({ length: 1000 }, (_, i) => (i % 5 === 0 ? null : Math.imul(i, 0x9e3779b1)));
  const longs = numbers.map((n) => n && BigInt.asIntN(64, BigInt(n) ** 3n));
  const texts = numbers.map((n) => n && `a long shared prefix ${n % 50}`);

  test.each([
    ["INT32", "DELTA_BINARY_PACKED", numbers],
    ["INT64", "DELTA_BINARY_PACKED", longs],
    ["INT64", "BYTE_STREAM_SPLIT", longs],
    ["DOUBLE", "BYTE_STREAM_SPLIT", numbers],
    ["BOOLEAN", "RLE", numbers.map((n) => n && n > 0)],
    ["STRING", "PLAIN", texts],
    ["STRING", "RLE_DICTIONARY", texts],
    ["STRING", "DELTA_LENGTH_BYTE_ARRAY", texts],
    ["STRING", "DELTA_BYTE_ARRAY", texts],
  ])("%s in %s", async (type, encoding, data) => {
    const file = parquetWriteBuffer({ columnData: [{ name: "x", data, type, encoding }], pageSize: 900 });
    expect((await onlyColumn(file)).slice(1)).toEqual(data);
  });

  test.each([
    ["GZIP", gzipSync],
    ["BROTLI", brotliCompressSync],
  ])("%s, with and without Node's zlib", async (codec, compress) => {
    const file = parquetWriteBuffer({
      columnData: [{ name: "x", data: texts }],
      codec,
      compressors: { [codec]: compress },
    });
    expect((await onlyColumn(file)).slice(1)).toEqual(texts);
    vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    expect((await onlyColumn(file)).slice(1)).toEqual(texts);
  });

  test("dictionary of 70,000 values, then a run of one", async () => {
    const data = Array.from({ length: 150_000 }, (_, i) => `v${Math.min(i, 69_999)}`);
    const columnData = [{ name: "x", data, encoding: "RLE_DICTIONARY" }];
    const [, ...values] = await onlyColumn(parquetWriteBuffer({ columnData, rowGroupSize: data.length }));
    expect(values.join()).toBe(data.join());
  });
});

describe("stored values", () => {
  const int96 = (day, nanos) =>
    plainFile({ physical: Physical.Int96 }, 1, raw(BigInt64Array.of(nanos), Int32Array.of(day)));
  const timestamps = (unit, ...values) =>
    plainFile(
      { physical: Physical.Int64, logical: { timestamp: { isUtc: true, unit: { [unit]: {} } } } },
      values.length,
      raw(BigInt64Array.from(values)),
    );
  const micros = async (bytes, options?) => [
    ...(await readParquet(bytes, options)).toArrow().getChild("x").toArray(),
  ];

  test("INT96 reaches the year 2500", async () => {
    const day = 2_440_588 + Date.UTC(2500, 0, 1) / 86_400_000;
    expect(await onlyColumn(int96(day, 5_000_000n))).toEqual([
      "timestamp",
      new Date("2500-01-01T00:00:00.005Z"),
    ]);
    await expect(readParquet(int96(2 ** 31 - 1, 0n))).rejects.toThrow(/out of range/);
  });

  test("nanoseconds are exact, or refused until an option says what to do", async () => {
    expect(await micros(timestamps("nanos", -1000n, 2000n))).toEqual([-1n, 2n]);
    const fine = timestamps("nanos", -1n, 1999n);
    await expect(readParquet(fine)).rejects.toThrow(/column 'x'.*nanoseconds/);
    await expect(readParquet(int96(2_440_588, 1n))).rejects.toThrow(/nanoseconds/);
    expect(await micros(fine, { nanoseconds: "truncate" })).toEqual([-1n, 1n]);
    expect(await onlyColumn(fine, { nanoseconds: "bigint" })).toEqual(["bigint", -1n, 1999n]);
  });

  test("milliseconds never wrap", async () => {
    expect(await micros(timestamps("millis", -3n))).toEqual([-3000n]);
    await expect(readParquet(timestamps("millis", 2n ** 62n))).rejects.toMatchObject({
      code: "DATETIME_OVERFLOW",
    });
  });

  test("unsigned integers widen, and narrow ones must fit", async () => {
    const u32 = plainFile(
      { physical: Physical.Int32, converted: Converted.Uint32 },
      1,
      raw(Int32Array.of(-1)),
    );
    expect(await onlyColumn(u32)).toEqual(["bigint", 2n ** 32n - 1n]);
    const u64 = plainFile(
      { physical: Physical.Int64, converted: Converted.Uint64 },
      1,
      raw(BigInt64Array.of(-1n)),
    );
    expect((await onlyColumn(u64)).join()).toBe("decimal(20,0),18446744073709551615");
    const i8 = plainFile({ physical: Physical.Int32, converted: Converted.Int8 }, 1, raw(Int32Array.of(128)));
    await expect(readParquet(i8)).rejects.toThrow(/does not fit in tinyint/);
  });

  test("a decimal of 38 digits is exact, and one of 39 is refused", async () => {
    const element = {
      physical: Physical.FixedBytes,
      size: 20,
      converted: Converted.Decimal,
      precision: 45,
      scale: 0,
    };
    const file = (value) =>
      plainFile(element, 1, Buffer.from(BigInt.asUintN(160, value).toString(16).padStart(40, "0"), "hex"));
    for (const value of [10n ** 38n - 1n, 1n - 10n ** 38n])
      expect((await onlyColumn(file(value)))[1].toFixed()).toBe(String(value));
    for (const value of [10n ** 38n, -(10n ** 38n), 2n ** 128n + 1n])
      await expect(readParquet(file(value))).rejects.toThrow(/does not fit/);
  });

  test("an INTERVAL is read unless it has months", async () => {
    const file = (...parts) =>
      plainFile(
        { physical: Physical.FixedBytes, size: 12, converted: Converted.Interval },
        1,
        raw(Int32Array.from(parts)),
      );
    expect(await onlyColumn(file(0, 1, 2))).toEqual([
      "interval day to second",
      new DayTimeInterval(86_400_002_000n),
    ]);
    await expect(readParquet(file(1, 0, 0))).rejects.toThrow(/months/);
  });

  test("a declared schema is enforced", async () => {
    const bytes = await written(DataFrame.fromColumns({ x: [1n, null] }));
    expect(await onlyColumn(bytes, { schema: { x: "int?" } })).toEqual(["int?", 1, null]);
    await expect(readParquet(bytes, { schema: { x: "int" } })).rejects.toThrow(/NULL/);
  });
});

test("the Parquet files of vega-datasets load", async () => {
  const folder = "node_modules/vega-datasets/data";
  expect(readdirSync(folder).filter((file) => file.endsWith(".parquet"))).toEqual(["flights-3m.parquet"]);
  const flights = await (await scanParquet(`${folder}/*.parquet`)).collectAsync();
  expect(Object.fromEntries(flights.dtypes)).toEqual({
    date: "timestamp_ntz?",
    delay: "bigint?",
    distance: "bigint?",
    origin: "string?",
    destination: "string?",
  });
  expect(flights.count()).toBe(3_000_000);
});
