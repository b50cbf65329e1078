// Text files and Arrow files, cut into pieces that any thread can read.
import { appendFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as Arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { col, count, scanArrow, scanCsv, scanJson, sum } from "../../src/index.js";
import { CSV_DECODER } from "../../src/io/csv/format.js";
import { ARROW_DECODER } from "../../src/io/ipc/format.js";
import { JSON_DECODER } from "../../src/io/json/file.js";
import { onThreads } from "../threads.js";
import { fileWriter, morselColumns, openSet, requestFor } from "./morsel-helpers.js";

const save = fileWriter();
const upTo = (length) => Array.from({ length }, (_, i) => i);
const morselsOf = (set) => set.morsels(requestFor(set));
const joined = ({ columns }) => columns.map((values) => values.join());

/** The count and the sum of the ids from 10 on. */
const totals = async (frame) =>
  (
    await frame.withOptions(onThreads(3)).filter(col("id").gt(9)).agg(count(), sum("id")).collectAsync()
  ).toTuples();
const totalsOf = (rows) => [[rows - 10, (rows * (rows - 1)) / 2 - 45]];

describe("CSV", () => {
  const ids = upTo(30_000);
  const note = (id) => `é${"-".repeat(150)}\n${id},"\r\n${"-".repeat(150)}`;
  const csv = (sizeOf) =>
    `\ufeffA title\r\n\r\nid,note,size\r\n${ids.map((id) => `${id},"${note(id).replaceAll('"', '""')}",${sizeOf(id)}`).join("\r\n")}`;
  const path = save(
    "notes.csv",
    csv((id) => (id === 29_000 ? "many" : id % 5)),
  );

  test("is never cut inside quotes", async () => {
    const set = await openSet(CSV_DECODER, [path]);
    const read = await morselColumns(set, { batchRows: 500 });
    expect(read.morsels).toBeGreaterThan(1);
    expect(read.columns[0].join()).toBe(ids.join());
    expect(read.columns[1].findIndex((value, id) => value !== note(id))).toBe(-1);
    expect(set.statistics).toMatchObject({ rows: ids.length, isExact: true });
    expect(await totals(await scanCsv(path))).toEqual(totalsOf(ids.length));
  });

  test("names the true line of a fault", async () => {
    const frame = await scanCsv(path, { schema: { size: "int" } });
    await expect(frame.withOptions(onThreads(3)).agg(sum("size")).collectAsync()).rejects.toThrow(
      `line ${4 + 3 * 29_000},`,
    );
    const set = await openSet(CSV_DECODER, [path], { schema: { size: "int" }, decimalMark: "." });
    await expect(morselColumns(set)).rejects.toThrow(`line ${4 + 3 * 29_000},`);
  });

  test("reads a declared column by the convention of the whole file", async () => {
    const marked = save(
      "marks.csv",
      csv((id) => (id === 0 ? '"1,5"' : '"1,250"')),
    );
    const { columns } = await morselColumns(
      await openSet(CSV_DECODER, [marked], { schema: { size: "double" } }),
    );
    expect(new Set(columns[2])).toEqual(new Set([1.5, 1.25]));
  });

  test("with every column declared is cut once a query has read it through", async () => {
    const set = await openSet(CSV_DECODER, [save("all.csv", "a,b\n1,x\n\n2,y\n")], {
      schema: { a: "int", b: "string" },
    });
    expect([await morselsOf(set), set.statistics.isExact]).toEqual([undefined, false]);
    for await (const table of set.read(requestFor(set))) expect(table.length).toBe(2);
    expect(joined(await morselColumns(set, { batchRows: 1 }))).toEqual(["1,2", "x,y"]);
  });
});

describe("JSON", () => {
  const ids = upTo(12_000);
  const note = (id) => `😀é${"-".repeat(200)}${id}`;
  const rows = ids.map((id) => ({ id, note: note(id), size: id === 11_000 ? 0.5 : 1 }));

  test.each([
    ["lines", `\ufeff${rows.map((row) => JSON.stringify(row)).join("\r\n")}\n`, "line 11001,"],
    ["an array", JSON.stringify(rows, null, 1), `line ${5 * 11_000 + 5},`],
  ])("in %s is cut between rows, and names the true line of a fault", async (_, text, line) => {
    const path = save("rows.json", text);
    const read = await morselColumns(await openSet(JSON_DECODER, [path]), { batchRows: 999 });
    expect(read.morsels).toBeGreaterThan(1);
    expect(joined(read).slice(0, 2)).toEqual([ids.join(), ids.map(note).join()]);
    await expect(
      morselColumns(await openSet(JSON_DECODER, [path], { schema: { size: "int" } })),
    ).rejects.toThrow(line);
    expect(await totals(await scanJson(path))).toEqual(totalsOf(ids.length));
  });
});

test.each([
  ["CSV", CSV_DECODER, "a\né\n"],
  ["JSON", JSON_DECODER, '{"a":"é"}\n'],
])("%s is not cut where it is gzip or not UTF-8, nor once it has changed", async (_, decoder, text) => {
  for (const bytes of [gzipSync(text), Buffer.from(text, "latin1"), Buffer.from(`\ufeff${text}`, "utf16le")])
    expect(await morselsOf(await openSet(decoder, [save("other", bytes)]))).toBeUndefined();
  const path = save("plain", text);
  const set = await openSet(decoder, [path]);
  expect((await morselColumns(set)).columns).toEqual([["é"]]);
  appendFileSync(path, text);
  await expect(morselsOf(set)).rejects.toThrow(/changed while/);
});

describe("Arrow", () => {
  const type = new Arrow.Dictionary(new Arrow.Utf8(), new Arrow.Int32());
  const part = (first, length, word) =>
    new Arrow.Table({
      id: Arrow.makeVector(Int32Array.from(upTo(length), (i) => first + i)),
      word: Arrow.vectorFromArray(
        upTo(length).map((i) => `${word}${i % 2}`),
        type,
      ),
    });

  test("gives each record batch the dictionary of its time", async () => {
    const table = part(0, 20, "a").concat(part(20, 30, "b"), part(50, 10, "c"));
    const path = save("words.arrows", Arrow.tableToIPC(table, "stream"));
    const read = await morselColumns(await openSet(ARROW_DECODER, [path]), { batchRows: 7 });
    expect(read.morsels).toBe(3);
    expect(joined(read)).toEqual([upTo(60).join(), [...table.getChild("word")].join()]);
    expect(await totals(await scanArrow(path))).toEqual(totalsOf(60));
  });

  test("is not cut where a column is opaque", async () => {
    const table = new Arrow.Table({
      span: Arrow.vectorFromArray([Int32Array.of(1, 2, 3, 0)], new Arrow.IntervalMonthDayNano()),
    });
    const set = await openSet(ARROW_DECODER, [save("opaque.arrow", Arrow.tableToIPC(table, "file"))]);
    expect([set.columns[0].type.kind, await morselsOf(set)]).toEqual(["opaque", undefined]);
  });
});
