import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, onTestFinished, test } from "vitest";
import { col, count, DataFrame, lit, readParquet, scanParquet, SheafError } from "../../src/index.js";
import { Codec, Converted, Physical } from "../../src/io/parquet/thrift.js";
import { onlyColumn, plainFile, raw, scanned, withEditedFooter, written } from "./parquet-helpers.js";

const x = col("x");
const utf8 = (text) => new TextEncoder().encode(text);

describe("a scan", () => {
  const ids = Array.from({ length: 40_000 }, (_, i) => i);
  const frame = DataFrame.fromColumns(
    { x: ids, name: ids.map((i) => String(i).padStart(5, "0")), price: ids.map(String) },
    { schema: { x: "int?", price: "decimal(20,2)" } },
  );
  const file = written(frame, { rowGroupSize: 4000, compression: "none" });

  test("lets some files lack a declared column that allows NULL", async () => {
    const files = [
      await written(DataFrame.fromRows([{ a: 1 }])),
      await written(DataFrame.fromRows([{ a: 2, b: 3 }])),
    ];
    const both = await (await scanParquet(files, { schema: { b: "int?" } })).collectAsync();
    expect(both.dtypes[1]).toEqual(["b", "int?"]);
    expect(both.toTuples()).toEqual([
      [1, null],
      [2, 3],
    ]);
    for (const schema of [{ b: "int" }, { c: "int?" }])
      await expect(scanParquet(files, { schema })).rejects.toMatchObject({ code: "UNRESOLVED_COLUMN" });
  });

  test("hangs up on a silent server when its signal is aborted", async () => {
    const controller = new AbortController();
    const server = createServer();
    const hungUp = new Promise((resolve) =>
      server.on("request", ({ socket }) => (socket.on("close", resolve), controller.abort())),
    );
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    const opening = scanParquet(`http://127.0.0.1:${server.address().port}/a.parquet`, {
      signal: controller.signal,
    });
    await expect(opening).rejects.toMatchObject({ code: "OPERATION_CANCELED" });
    await hungUp;
  });

  test("reads only the columns that it needs", async () => {
    const bytes = await file;
    expect((await scanned(bytes, (rows) => rows.select("x"))).size).toBeLessThan(bytes.length / 6);
    expect(await scanned(bytes, (rows) => rows.agg(count()))).toEqual({ rows: [[40_000n]], size: 0 });
  });

  test.each([
    [x.eq(5000), 1],
    [x.gt(39_997.5), 2],
    [lit(2).gt(x), 2],
    [x.isIn(1, 3, -1), 2],
    [x.isNull().or(x.between(8000, 8002)), 3],
    [x.gte(3).not(), 3],
    [col("name").eq("12345"), 1],
    [col("price").lt(4), 4],
  ])("reads one row group for %s", async (condition, expected) => {
    for (const schema of [{}, { x: "int" }]) {
      const { rows, size } = await scanned(await file, (all) => all.filter(condition), { schema });
      expect(rows).toHaveLength(expected);
      expect(size).toBeLessThan((await file).length / 9);
    }
  });

  test("counts the rows that it skipped when it names a bad one", async () => {
    const bytes = await written(DataFrame.fromColumns({ x: [0, 1, 2, 3], y: [1, 1, 1, null] }), {
      rowGroupSize: 2,
    });
    const options = { schema: { y: "double" } };
    const whole = await readParquet(bytes, options).catch((error) => error);
    await expect(scanned(bytes, (rows) => rows.filter(x.gt(1)), options)).rejects.toThrow(whole.message);
  });

  test("gives what the same filter gives in memory", async () => {
    const number = fc.constantFrom(-1, -0, 0, 1, 2.5, 9, NaN, Infinity);
    const comparison = fc
      .tuple(
        fc.constantFrom("x", "n"),
        fc.constantFrom("eq", "neq", "lt", "lte", "gt", "gte", "isIn"),
        number,
      )
      .map(([name, operator, value]) => col(name)[operator](value));
    const simple = fc.oneof(
      comparison,
      comparison.map((each) => each.not()),
      fc.constantFrom(x.isNull(), x.isNotNull()),
    );
    const condition = fc.oneof(
      simple,
      fc
        .tuple(simple, fc.constantFrom("and", "or"), simple, fc.boolean())
        .map(([a, by, b, flip]) => (flip ? a[by](b).not() : a[by](b))),
    );
    const row = fc.record({ x: fc.option(number), n: fc.option(fc.integer({ min: -2, max: 3 })) });
    await fc.assert(
      fc.asyncProperty(fc.array(row, { maxLength: 8 }), condition, async (rows, condition) => {
        const frame = DataFrame.fromRows(rows, { schema: { x: "double?", n: "int?" } });
        const found = await scanned(await written(frame, { rowGroupSize: 2 }), (all) =>
          all.filter(condition),
        );
        expect(found.rows).toEqual(frame.filter(condition).toTuples());
      }),
      { numRuns: 200 },
    );
  });
});

describe("statistics never hide a row", () => {
  const orders = [{ ofType: {} }];
  const matches = async (bytes, condition) =>
    (await scanned(bytes, (rows) => rows.filter(condition))).rows.flat();
  const texts = (values, footer) =>
    plainFile(
      { physical: Physical.Bytes, converted: Converted.Utf8 },
      values.length,
      raw(...values.flatMap((value) => [Int32Array.of(utf8(value).length), utf8(value)])),
      footer,
    );

  test.each([
    [2.5, 2.5],
    [NaN, NaN],
    [2.5, NaN],
  ])("of NaN, with the bounds %d and %d", async (min, max) => {
    const statistics = { min: raw(Float64Array.of(min)), max: raw(Float64Array.of(max)) };
    const bytes = plainFile({ physical: Physical.Double }, 2, raw(Float64Array.of(2.5, NaN)), {
      statistics,
      orders,
    });
    for (const condition of [x.gt(9), x.neq(2.5), x.eq(NaN), x.lte(9).not()])
      expect(await matches(bytes, condition)).toEqual([NaN]);
    expect(await matches(bytes, x.lt(9))).toEqual([2.5]);
  });

  test("of text that was compared as signed bytes", async () => {
    const [min, max] = [utf8("aé"), utf8("b")];
    for (const statistics of [
      { legacyMin: min, legacyMax: max },
      { min, max },
    ])
      expect(await matches(texts(["aé", "aa", "b"], { statistics }), x.eq("aa"))).toEqual(["aa"]);
  });

  test("of text whose maximum was cut short", async () => {
    const bytes = texts(["abc"], { statistics: { min: utf8("ab"), max: utf8("ab") }, orders });
    for (const condition of [x.eq("abc"), x.gt("ab"), x.neq("ab")])
      expect(await matches(bytes, condition)).toEqual(["abc"]);
  });

  test("of unsigned integers", async () => {
    const file = (footer) =>
      plainFile(
        { physical: Physical.Int32, converted: Converted.Uint32 },
        2,
        raw(Int32Array.of(1, -1)),
        footer,
      );
    const [one, most] = [raw(Int32Array.of(1)), raw(Int32Array.of(-1))];
    for (const statistics of [
      { legacyMin: most, legacyMax: one },
      { min: one, max: most },
    ])
      expect(await matches(file({ statistics, orders }), x.gt(5))).toEqual([2n ** 32n - 1n]);
  });

  test("of NULL, when they are not counted", async () => {
    const bytes = withEditedFooter(
      await written(DataFrame.fromColumns({ x: [1, null] })),
      ({ rowGroups }) => {
        delete rowGroups[0].chunks[0].metadata.statistics.nulls;
      },
    );
    expect(await matches(bytes, x.isNull())).toEqual([null]);
  });
});

describe("sources", () => {
  const values = Array.from({ length: 30_000 }, (_, i) => i);
  const file = written(DataFrame.fromColumns({ x: values }), { rowGroupSize: 1000, compression: "none" });

  async function serve(answer) {
    const server = createServer(answer);
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    return `http://127.0.0.1:${server.address().port}/a.parquet`;
  }

  test("paths, gzip, Blobs, streams and unaligned bytes", async () => {
    const bytes = await file;
    const folder = mkdtempSync(join(tmpdir(), "sheaf-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [path, zipped] = [join(folder, "a.parquet"), join(folder, "b.parquet.gz")];
    writeFileSync(path, bytes);
    writeFileSync(zipped, gzipSync(bytes));
    const shifted = Buffer.concat([Buffer.of(0), bytes]).subarray(1);
    for (const source of [path, zipped, new Blob([bytes]), new Blob([bytes]).stream(), bytes.buffer, shifted])
      expect((await onlyColumn(source)).join()).toBe(["double", ...values].join());
    const both = await scanParquet(folder);
    expect((await both.filter(x.eq(7)).collectAsync()).count()).toBe(2);
    writeFileSync(path, bytes.subarray(1));
    await expect(both.collectAsync()).rejects.toThrow(/changed while/);
    await expect(readParquet(join(folder, "none"))).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
  });

  test("a server's ranges", async () => {
    const bytes = await file;
    let [sent, version] = [0, '"1"'];
    const url = await serve(({ headers }, response) => {
      const [start, last] = headers.range.match(/\d+/g).map(Number);
      sent += last + 1 - start;
      response.writeHead(206, { "Content-Range": `bytes ${start}-${last}/${bytes.length}`, ETag: version });
      response.end(bytes.subarray(start, last + 1));
    });
    const query = (await scanParquet(url)).filter(x.eq(7));
    expect((await query.collectAsync()).toTuples()).toEqual([[7]]);
    expect(sent).toBeLessThan(bytes.length / 3);
    version = '"2"';
    await expect(query.collectAsync()).rejects.toThrow(/changed while/);
  });

  test("a server without ranges, and one without the file", async () => {
    const bytes = await file;
    expect((await readParquet(await serve((_, response) => response.end(bytes)))).count()).toBe(
      values.length,
    );
    const missing = await serve((_, response) => response.writeHead(404).end());
    await expect(readParquet(missing)).rejects.toMatchObject({ code: "PATH_NOT_FOUND" });
  });
});

describe("a bad file", () => {
  const numbers = Array.from({ length: 40 }, (_, i) => (i % 4 ? i * i : null));
  const texts = numbers.map((n) => n && `text ${n % 7}`);
  const columnData = [
    { name: "a", data: numbers, type: "INT32", encoding: "DELTA_BINARY_PACKED" },
    { name: "b", data: texts, encoding: "DELTA_BYTE_ARRAY" },
    { name: "c", data: texts, encoding: "RLE_DICTIONARY" },
    { name: "d", data: texts, encoding: "PLAIN" },
  ];
  const nested = DataFrame.fromColumns({ x: numbers.map((n, i) => n && [{ n, text: texts[i] }, null]) });
  const refusal = (bytes) =>
    readParquet(bytes).then(
      (frame) => void frame.toArray({ bigint: true }),
      (error) => error,
    );

  test("is refused when it is cut short, or is something else", async () => {
    const bytes = await written(nested);
    const cuts = [3, 11, 100, bytes.length - 1].map((size) => bytes.subarray(0, size));
    for (const bad of [...cuts, bytes.subarray(50), utf8("a,b\n1,2\n3,4\n5,6\n")])
      expect(await refusal(bad)).toMatchObject({ name: "SheafError", code: "FAILED_READ_FILE" });
  });

  test("is refused when a page fails its checksum", async () => {
    const bytes = await written(DataFrame.fromColumns({ x: ["needle"] }), { compression: "none" });
    bytes[Buffer.from(bytes).indexOf("needle")]++;
    expect((await refusal(bytes)).message).toMatch(/column 'x'.*checksum/);
  });

  test("is refused at once when it claims billions of rows, or has an endless number", async () => {
    expect(
      await refusal(plainFile({ physical: Physical.Boolean }, 2 ** 31 + 5, new Uint8Array(1))),
    ).toBeInstanceOf(SheafError);
    const endless = raw(
      utf8("PAR1"),
      Uint8Array.of(0x36),
      new Uint8Array(1e6).fill(0xff),
      Int32Array.of(1e6 + 1),
      utf8("PAR1"),
    );
    expect((await refusal(endless)).message).toMatch(/no end/);
  });

  test("names a feature that Sheaf lacks", async () => {
    const lzo = plainFile({ physical: Physical.Int32 }, 1, new Uint8Array(4), { codec: Codec.Lzo });
    expect((await refusal(lzo)).message).toMatch(/LZO/);
    expect((await refusal(utf8("PARE........PARE"))).message).toMatch(/encryption/);
  });

  test("gives rows or a SheafError, and no trap, whichever byte is wrong", async () => {
    const others = ["UNCOMPRESSED", "SNAPPY"].map(
      (codec) => new Uint8Array(parquetWriteBuffer({ columnData, codec })),
    );
    for (const bytes of [...others, await written(nested, { compression: "zstd" })]) {
      for (let at = 0; at < bytes.length; at++) {
        const error = await refusal(bytes.with(at, at % 2 ? 0xff : bytes[at] ^ (1 << (at % 7))));
        if (!error) continue;
        expect(error).toBeInstanceOf(SheafError);
        expect(error.code).not.toBe("INTERNAL_ERROR");
        expect(error.cause).not.toBeInstanceOf(WebAssembly.RuntimeError);
      }
    }
  });
});
