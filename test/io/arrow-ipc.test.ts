import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { boolAnd, col, count, DataFrame, readArrow, scanArrow, sum } from "../../src/index.js";
import { failure } from "./csv-helpers.js";
import { everyType, scratchFolder, spelt, written } from "./file-helpers.js";

const LAYOUTS = ["file", "stream"].flatMap((format) =>
  ["none", "lz4", "zstd"].map((compression) => ({ format, compression })),
);
const { makeData, makeVector, vectorFromArray } = arrow;
const ipc = (columns, format = "stream") => arrow.tableToIPC(new arrow.Table(columns), format);

/** One column, `x`, with a record batch for each piece of data. */
function batches(pieces, { nullable = true, format = "stream" } = {}) {
  const fields = [new arrow.Field("x", pieces[0].type, nullable)];
  const batch = (data) =>
    new arrow.RecordBatch(
      new arrow.Schema(fields),
      makeData({ type: new arrow.Struct(fields), children: [data], length: data.length }),
    );
  return arrow.tableToIPC(new arrow.Table(pieces.map(batch)), format);
}
const valuesOf = async (bytes, options?) => (await readArrow(bytes, options)).toColumns({ bigint: true }).x;

describe("a round trip", () => {
  test.each(LAYOUTS)("keeps every type as %j", async (options) => {
    const frame = everyType({ nested: true });
    for (const each of [frame, frame.limit(0), frame.filter(col("flag").isNull())]) {
      const back = await readArrow(await written(each, "writeArrow", options));
      expect([back.dtypes, spelt(back)]).toEqual([each.dtypes, spelt(each)]);
    }
  });

  test("of many batches can be scanned, compressed or gzipped", async () => {
    const folder = scratchFolder();
    const n = Int32Array.from({ length: 100_000 }, (_, i) => i % 100);
    const frame = DataFrame.fromColumns({ n, text: Array.from(n, (i) => "word ".repeat(i)) });
    await frame.writeArrow(join(folder, "a.arrows"), { compression: "lz4" });
    await frame.writeArrow(join(folder, "b.arrow.gz"), { compression: "zstd" });
    expect(readFileSync(join(folder, "a.arrows")).readInt32LE()).toBe(-1);
    const scan = await scanArrow(folder);
    expect((await scan.agg(sum("n"), count()).collectAsync()).toTuples()).toEqual([[9_900_000, 200_000]]);
    expect(
      (
        await scan
          .filter(col("text").eq("word ".repeat(99)))
          .agg(count())
          .collectAsync()
      ).toTuples(),
    ).toEqual([[2000]]);
  });

  test("through files that lack a declared column needs it to allow NULL", async () => {
    const folder = scratchFolder();
    await DataFrame.fromColumns({ a: [1], b: [2] }).writeArrow(join(folder, "1.feather"));
    await DataFrame.fromColumns({ a: [3] }).writeArrow(join(folder, "2.feather"));
    const frame = await (await scanArrow(folder, { schema: { b: "int?" } })).collectAsync();
    expect([frame.dtypes[1], frame.toColumns().b]).toEqual([
      ["b", "int?"],
      [2, null],
    ]);
    for (const schema of [{ b: "int" }, { c: "int?" }])
      await expect(scanArrow(folder, { schema })).rejects.toMatchObject({ code: "UNRESOLVED_COLUMN" });
  });

  test("of an all-NULL result is read by apache-arrow", async () => {
    const frame = DataFrame.fromColumns({ x: [null] }, { schema: { x: "boolean?" } }).agg({
      x: boolAnd("x"),
    });
    expect([...arrow.tableFromIPC(await written(frame, "writeArrow")).getChild("x")]).toEqual([null]);
  });
});

describe("what apache-arrow writes", () => {
  const words = (entries, indices, type) =>
    makeData({
      type,
      length: indices.length,
      data: indices,
      dictionary: vectorFromArray(entries, new arrow.Utf8()),
    });

  test("a dictionary for each batch", async () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
    const bytes = batches([
      words(["ash", "elm"], Int32Array.of(0, 1), type),
      words(["oak", "ash"], Int32Array.of(0, 1), type),
    ]);
    const counts = (await readArrow(bytes)).groupBy("x").agg(count()).orderBy("x");
    expect(counts.toTuples()).toEqual([
      ["ash", 2],
      ["elm", 1],
      ["oak", 1],
    ]);
  });

  test("64-bit dictionary indices, which must be in range", async () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int64());
    const file = (...indices) =>
      batches([words(["red", "blue"], BigInt64Array.of(...indices), type)], { format: "file" });
    expect(await valuesOf(file(1n, 0n, 1n))).toEqual(["blue", "red", "blue"]);
    await expect(readArrow(file(2n))).rejects.toMatchObject(failure("INVALID_ARROW_DATA", /'x'.*index 2/));
  });

  test("slices, and offsets with padding", async () => {
    const columns = {
      text: vectorFromArray(["a", "b", null, "c", "d"], new arrow.Utf8()),
      word: vectorFromArray(["a", "b", null, "c", "d"]),
      flag: vectorFromArray([false, true, null, false, true]),
      n: vectorFromArray([1, 2, null, 3, 4]),
    };
    const frame = await readArrow(arrow.tableToIPC(new arrow.Table(columns).slice(1, 4)));
    expect(frame.toTuples()).toEqual([
      ["b", "b", true, 2],
      [null, null, null, null],
      ["c", "c", false, 3],
    ]);
    expect(await valuesOf(ipc({ x: vectorFromArray(["a", "b"], new arrow.Utf8()) }))).toEqual(["a", "b"]);
  });

  test("one instant in every unit, and a negative decimal", async () => {
    for (const unit of [0, 1, 2, 3]) {
      const data = BigInt64Array.of(1_700_000_000n * 1000n ** BigInt(unit));
      expect(await valuesOf(batches([makeData({ type: new arrow.Timestamp(unit, "UTC"), data })]))).toEqual([
        new Date(1.7e12),
      ]);
    }
    const decimal = makeData({
      type: new arrow.Decimal(2, 9, 128),
      length: 1,
      data: new Uint32Array(Int32Array.of(-725, -1, -1, -1).buffer),
    });
    expect(String(await valuesOf(batches([decimal])))).toBe("-7.25");
  });

  test("a later batch may widen a type, or hold a NULL that its field forbids", async () => {
    const unsigned = await readArrow(
      batches([1n, 2n ** 64n - 1n].map((n) => makeVector(BigUint64Array.of(n)).data[0])),
    );
    expect([unsigned.dtypes, spelt(unsigned)]).toEqual([
      [["x", "decimal(20,0)?"]],
      [["1"], ["18446744073709551615"]],
    ]);
    const bytes = batches(
      [[1], [2, null]].map((values) => vectorFromArray(values, new arrow.Int32()).data[0]),
      { nullable: false },
    );
    expect((await readArrow(bytes)).dtypes).toEqual([["x", "int?"]]);
    expect(await valuesOf(bytes, { schema: { x: "bigint?" } })).toEqual([1n, 2n, null]);
    await expect(readArrow(bytes, { schema: { x: "int" } })).rejects.toMatchObject(
      failure("NOT_NULL_ASSERT_VIOLATION", /'x', row 2/),
    );
    await expect(readArrow(bytes, { schema: { y: "int" } })).rejects.toMatchObject({
      code: "UNRESOLVED_COLUMN",
    });
  });
});

describe("damage", () => {
  const frame = DataFrame.fromColumns({ n: [1, null, 3], list: [["a"], [], ["bb", "ccc"]] });

  test.each(LAYOUTS)("to %j is an error or leaves the rows whole", async (options) => {
    const bytes = await written(frame, "writeArrow", options);
    for (let size = 1; size < bytes.length; size += 2)
      await expect(readArrow(bytes.subarray(0, size))).rejects.toMatchObject({ code: "INVALID_ARROW_DATA" });
    for (let at = 0; at < bytes.length; at++) {
      const damaged = Uint8Array.from(bytes);
      damaged[at] = damaged[at] === 0 ? 0x7f : 0;
      const outcome = await readArrow(damaged)
        .then((back) => back.toTuples().length)
        .catch((error) =>
          error.name === "SheafError" && error.code !== "INTERNAL_ERROR" ? "refused" : error,
        );
      expect([3, "refused"], `byte ${at}`).toContain(outcome);
    }
  });

  test("a layout that apache-arrow lacks is named", async () => {
    const bytes = await written(frame, "writeArrow", { format: "stream" });
    // One of the schema's bytes is the list's type. ListView is type 25 in Arrow's Schema.fbs.
    const edits = [...bytes.keys()].filter((at) => bytes[at] === arrow.Type.List);
    const errors = await Promise.all(
      edits.map((at) => readArrow(Uint8Array.from(bytes).fill(25, at, at + 1)).catch((error) => error)),
    );
    expect(errors).toContainEqual(
      expect.objectContaining(failure("UNSUPPORTED_ARROWTYPE", /'list'.*ListView/)),
    );
  });

  test("two streams end to end, and other formats, are named", async () => {
    const stream = await written(frame, "writeArrow", { format: "stream" });
    await expect(readArrow(Buffer.concat([stream, stream]))).rejects.toThrow(/more bytes follow/);
    await expect(readArrow(Buffer.from("PAR1\x15\x04\x15\x10"))).rejects.toThrow(/readParquet/);
    await expect(readArrow(Buffer.from("name,city\nBo,Oslo\n"))).rejects.toThrow(/neither an Arrow file nor/);
  });
});
