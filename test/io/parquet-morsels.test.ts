import { appendFileSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { col, count, DataFrame, max, min, readParquet, scanParquet, sum } from "../../src/index.js";
import { loadFile } from "../../src/io/declared.js";
import { PARQUET_DECODER } from "../../src/io/parquet/format.js";
import { Physical } from "../../src/io/parquet/thrift.js";
import { onThreads } from "../threads.js";
import { eachBatch, fileWriter, morselColumns, openSet } from "./morsel-helpers.js";
import { plainFile, raw, scanned, withEditedFooter, written } from "./parquet-helpers.js";

const save = fileWriter();
const open = (paths, options?) => openSet(PARQUET_DECODER, [paths].flat(), options);
const upTo = (length) => Array.from({ length }, (_, i) => i);
const foreign = (columnData, options?) => new Uint8Array(parquetWriteBuffer({ columnData, ...options }));

describe("a row group's batches", () => {
  const ids = upTo(3000);
  const holed = (value) => ids.map((i) => (i % 7 === 3 || (i > 900 && i < 1400) ? null : value(i)));
  const text = (i) => "é".repeat(i % 5) + (i % 37);
  const columnData = [
    { data: ids.map((i) => BigInt(i) ** 3n), type: "INT64", encoding: "PLAIN" },
    { data: holed((i) => i / 4), type: "DOUBLE", encoding: "PLAIN" },
    { data: holed((i) => i / 4), type: "FLOAT", encoding: "BYTE_STREAM_SPLIT" },
    { data: holed((i) => i * i), type: "INT32", encoding: "DELTA_BINARY_PACKED" },
    { data: ids.map((i) => (i % 500 < 200 ? 1 : i % 300)), type: "INT32", encoding: "RLE_DICTIONARY" },
    { data: holed((i) => i % 3 === 0), type: "BOOLEAN", encoding: "PLAIN" },
    { data: ids.map((i) => i % 3 === 0), type: "BOOLEAN", encoding: "RLE" },
    ...["PLAIN", "RLE_DICTIONARY", "DELTA_BYTE_ARRAY"].map((encoding) => ({
      data: holed(text),
      type: "STRING",
      encoding,
    })),
  ].map((column, i) => ({ name: `c${i}`, ...column }));
  const expected = columnData.map(({ data }) => data);
  const path = save("pages.parquet", foreign(columnData, { pageSize: 300, rowGroupSize: 1700 }));

  test("give any rows of any columns, whatever earlier batches were asked", async () => {
    const set = await open(path);
    const asks = fc.array(
      fc.tuple(fc.nat(expected.length - 1), fc.option(fc.array(fc.nat(), { maxLength: 9 }))),
      { maxLength: 6 },
    );
    const property = fc.asyncProperty(
      fc.integer({ min: 40, max: 2000 }),
      fc.infiniteStream(asks),
      async (batchRows, stream) => {
        const visit = ({ batch, fields, query, firstRow }) => {
          for (const [column, picks] of stream.next().value) {
            const rows = picks?.map((pick) => pick % batch.length) ?? upTo(batch.length);
            const values = query.workspace.scratch.scoped(() => {
              const selection = { rows: query.workspace.copyIn(Int32Array.from(rows)), count: rows.length };
              return query.scalars(
                picks ? batch.take(fields[column], selection) : batch.vector(fields[column]),
              );
            });
            expect(values).toEqual(rows.map((row) => expected[column][firstRow + row]));
          }
        };
        expect(await eachBatch(set, visit, { batchRows })).toBe(2);
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });

  test.each([1, 3, 8, 11, 17])("unpack codes of %i bits from any row", async (bits) => {
    const data = upTo(2 ** (bits - 1) + 500).map((i) => (i * 7919) % (2 ** (bits - 1) + 1));
    const bytes = foreign([{ name: "x", data, type: "INT32", encoding: "RLE_DICTIONARY" }], {
      rowGroupSize: 1e6,
    });
    const { columns } = await morselColumns(await open(save("codes.parquet", bytes)), { batchRows: 101 });
    expect(columns[0].join()).toBe(data.join());
  });

  test("rebuild nested values, with batches passed over", async () => {
    const data = ids.map((i) => (i % 11 === 0 ? null : upTo(i % 4).map((j) => (j === 2 ? null : i + j))));
    const schema = [
      { name: "root", num_children: 1 },
      { name: "x", repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      { name: "element", repetition_type: "OPTIONAL", type: "INT32" },
    ];
    const set = await open(
      save("lists.parquet", foreign([{ name: "x", data }], { schema, pageSize: 200, rowGroupSize: 1700 })),
    );
    for (const every of [1, 3]) {
      let batches = 0;
      const visit = ({ batch, fields, query, firstRow }) => {
        if (batches++ % every === every - 1)
          expect(query.scalars(batch.vector(fields[0]))).toEqual(
            data.slice(firstRow, firstRow + batch.length),
          );
      };
      await eachBatch(set, visit, { batchRows: 130 });
    }
  });

  test("do not read a page that none of them was asked for", async () => {
    const data = ids.map((i) => `row ${i}.`);
    const bytes = foreign([{ name: "x", data, encoding: "PLAIN" }], {
      pageSize: 300,
      rowGroupSize: 3000,
      codec: "UNCOMPRESSED",
    });
    bytes.fill(0xff, Buffer.from(bytes).indexOf("row 1550.") - 4, Buffer.from(bytes).indexOf("row 1550."));
    const set = await open(save("damaged.parquet", bytes));
    for (const batchRows of [250, 1000]) {
      const visit = ({ batch, fields, query, firstRow }) => {
        const lastRow = { rows: query.workspace.copyIn(Int32Array.of(batchRows - 1)), count: 1 };
        expect(query.scalars(batch.take(fields[0], lastRow))).toEqual([data[firstRow + batchRows - 1]]);
      };
      await eachBatch(set, visit, { batchRows });
    }
    await expect(morselColumns(set)).rejects.toThrow(/column 'x' of .*damaged/);
  });

  test("take the memory of their pages, and not of the row group", async () => {
    const data = upTo(200_000);
    const bytes = foreign([{ name: "x", data, type: "DOUBLE", encoding: "PLAIN" }], {
      pageSize: 8000,
      rowGroupSize: 1e6,
    });
    const set = await open(save("long.parquet", bytes));
    const visit = ({ batch, fields, query, firstRow }) => {
      expect(query.scalars(batch.vector(fields[0]))[0]).toBe(firstRow);
      expect(query.workspace.heap.usedBytes - query.workspace.scratch.usedBytes).toBeLessThan(200_000);
    };
    await eachBatch(set, visit, { batchRows: 1000 });
  });

  test("may have a page that is larger than the memory limit", async () => {
    const values = Float64Array.from(upTo(500_000));
    const frame = await scanParquet(
      save("page.parquet", plainFile({ physical: Physical.Double }, values.length, raw(values))),
    );
    const total = await frame.withOptions({ memoryLimit: 3e6 }).agg(sum("x")).collectAsync();
    expect(total.toTuples()).toEqual([[(500_000 * 499_999) / 2]]);
  });

  test("refuse a file that changes under them, and close it", async () => {
    const changing = save("changing.parquet", foreign(columnData, { pageSize: 300 }));
    const descriptors = () => (process.platform === "linux" ? readdirSync("/proc/self/fd").length : 0);
    const [set, before] = [await open(changing), descriptors()];
    const visit = ({ batch, fields }) => (batch.vector(fields[0]), appendFileSync(changing, "!"));
    await expect(eachBatch(set, visit, { batchRows: 100 })).rejects.toThrow(/changed while/);
    expect(descriptors()).toBeLessThanOrEqual(before);
  });

  test("give a filtered sum on any number of threads", async () => {
    const frame = await scanParquet(path);
    const total = ids.reduce((sum, i) => (expected[8][i] === "é1" ? sum + i ** 3 : sum), 0);
    for (const threads of [1, 3]) {
      const query = frame.withOptions(onThreads(threads, { batchRows: 256 })).filter(col("c8").eq("é1"));
      expect((await query.agg(sum("c0")).collectAsync()).toTuples()).toEqual([[total]]);
    }
  });
});

describe("morsels of files that differ", () => {
  const fileOf = async (name, columns, schema) =>
    save(
      name,
      await written(DataFrame.fromColumns(columns, { schema }), { rowGroupSize: 2, compression: "zstd" }),
    );

  test("are widened, and filled with NULL", async () => {
    const set = await open([
      await fileOf(
        "a.parquet",
        { n: [1, 2, 3], s: [{ a: 1 }, null, { a: 3 }] },
        { n: "int", s: "struct<a:int>?" },
      ),
      await fileOf("b.parquet", { t: ["x"], n: [0.5], s: [{ b: true }] }),
      await fileOf("c.parquet", { n: [7n] }),
    ]);
    expect(await morselColumns(set)).toEqual({
      morsels: 4,
      columns: [
        [1, 2, 3, 0.5, 7],
        [[1, null], null, [3, null], [null, true], null],
        [null, null, null, "x", null],
      ],
    });
  });

  test("name the file of a value that cannot be widened", async () => {
    const set = await open([
      await fileOf("d.parquet", { n: [0.5] }),
      await fileOf("e.parquet", { n: [2n ** 60n + 1n] }),
    ]);
    await expect(morselColumns(set)).rejects.toThrow(/would change one of its bigint values in .*e\.parquet/);
  });

  test("take declared types, and count to the row that does not fit", async () => {
    const path = await fileOf("f.parquet", { n: [1, 2, 3, 4], m: [1, 2, 3, null] });
    expect((await morselColumns(await open(path, { schema: { n: "bigint" } }))).columns[0]).toEqual([
      1n,
      2n,
      3n,
      4n,
    ]);
    const whole = await readParquet(path, { schema: { m: "double" } }).catch((error) => error);
    expect(whole.message).toMatch(/row 3/i);
    await expect(
      morselColumns(await open(path, { schema: { m: "double" } }), { batchRows: 1 }),
    ).rejects.toThrow(whole.message);
  });
});

describe("the footer", () => {
  const ids = upTo(4000);
  const frame = DataFrame.fromColumns(
    {
      id: ids,
      few: ids.map((i) => (i % 10 ? `k${i % 40}` : null)),
      none: ids.map(() => null),
      real: ids.map((i) => i - 0.5),
    },
    { schema: { id: "int", none: "int?" } },
  );
  const file = written(frame, { rowGroupSize: 1000 });

  test("gives ranges, NULLs and about how many values differ", async () => {
    const { statistics } = await open([save("g.parquet", await file), save("h.parquet", await file)]);
    expect(statistics).toMatchObject({ rows: 8000, isExact: true });
    expect(statistics.column(0)).toEqual({ range: [0, 3999], isRangeTight: true, nulls: 0, distinct: 4000 });
    expect(statistics.column(1)).toMatchObject({ range: ["k1", "k9"], nulls: 800 });
    expect(statistics.column(1).distinct).toSatisfy((distinct) => distinct > 36 / 3 && distinct < 36 * 3);
  });

  test("answers counts, minima and maxima with no page read", async () => {
    const query = (rows) => rows.agg(count(), count("few"), min("id"), max("few"), max("none"), min("real"));
    expect(await scanned(await file, query)).toEqual({
      rows: [[4000n, 3600n, 0, "k9", null, -0.5]],
      size: 0,
    });
    expect((await scanned(await file, (rows) => rows.agg(max("real"), sum("id")))).rows).toEqual([
      [3998.5, 7_998_000n],
    ]);
  });

  test("does not answer where a filter, NaN, a zero's sign or a shortened bound could matter", async () => {
    const answer = async (bytes, aggregate) =>
      (await scanned(bytes, (rows) => rows.agg(aggregate))).rows[0][0];
    expect(await answer(await file, min("id").filter(col("id").gt(5)))).toBe(6);
    const doubles = (values, least, greatest, more?) =>
      plainFile({ physical: Physical.Double }, 2, raw(Float64Array.from(values)), {
        statistics: { min: raw(Float64Array.of(least)), max: raw(Float64Array.of(greatest)), ...more },
      });
    expect(await answer(doubles([1, NaN], 1, 1), max("x"))).toBeNaN();
    expect(await answer(doubles([0, 1], -0, 1, { nans: 0 }), min("x"))).toBe(0);
    expect(await answer(doubles([2, 3], 1, 3, { nans: 0, isMinExact: false }), min("x"))).toBe(2);
    const shortened = withEditedFooter(await file, ({ rowGroups }) => {
      for (const { chunks } of rowGroups)
        Object.assign(chunks[1].metadata.statistics, { min: Uint8Array.of(0x6b), isMinExact: undefined });
    });
    expect(await answer(shortened, min("few"))).toBe("k1");
  });

  test("does not hide a value that its declared type refuses, or a file that has changed", async () => {
    const path = save("i.parquet", await file);
    const declared = await scanParquet(path, { schema: { id: "tinyint", few: "string" } });
    await expect(declared.agg(max("id")).collectAsync()).rejects.toThrow(/tinyint/);
    await expect(declared.agg(count("few")).collectAsync()).rejects.toThrow(/NULL/i);
    const greatest = (await scanParquet(path)).agg(max("id"));
    expect((await greatest.collectAsync()).toTuples()).toEqual([[3999]]);
    appendFileSync(path, "!");
    await expect(greatest.collectAsync()).rejects.toThrow(/changed while/);
  });
});

test("text that repeats has one dictionary once it is in memory", async () => {
  const words = upTo(3000).map((i) => (i % 9 ? `w${Math.floor(i / 100) + (i % 3)}` : null));
  const bytes = await written(DataFrame.fromColumns({ words }), { rowGroupSize: 1000 });
  const { chunks } = (await loadFile(await PARQUET_DECODER.open(bytes, {}, new Map()))).table.columns[0];
  expect(new Set(chunks.map(({ dictionary }) => dictionary?.length))).toEqual(new Set([32]));
  expect((await readParquet(bytes)).toColumns().words).toEqual(words);
});
