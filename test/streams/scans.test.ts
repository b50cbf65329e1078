import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, it } from "vitest";
import { col, count, readCsv, scanCsv, sum } from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { expectRejection, partsOf, rowsOf } from "./helpers.js";

const root = mkdtempSync(join(tmpdir(), "sheaf-scans-"));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files) {
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const scan = (texts, options?) =>
  scanCsv(
    [texts].flat().map((text) => Buffer.from(text)),
    options,
  );
const valuesOf = async (frame) => (await (await frame).collectAsync()).toTuples().flat();
/** More rows than one block holds. */
const MANY = 70_000;

describe("scanCsv", () => {
  it.each([
    ["a late fraction", "1", "2.5", "double", 1, 2.5],
    ["a late leading zero", "7", "007", "string", "7", "007"],
    ["a late NULL", "7", "NA", "int?", 7, null],
    [
      "a late day above 12",
      "01/02/2024",
      "01/13/2024",
      "date",
      new Date("2024-01-02"),
      new Date("2024-01-13"),
    ],
    ["a late decimal comma", "1,234", "1,5", "double", 1.234, 1.5],
  ])("infers from the whole file: %s", async (_, usual, last, type, first, final) => {
    const text = `x;y\n${`${usual};a\n`.repeat(MANY)}${last};a\n`;
    for (const schema of [{}, { x: type, y: "string" }]) {
      const frame = await scan(text, { schema });
      expect(frame.dtypes[0]).toEqual(["x", type]);
      expect(await valuesOf(frame.groupBy("x").agg({ n: count() }).orderBy("n"))).toEqual([
        final,
        1,
        first,
        MANY,
      ]);
    }
  });

  it("keeps long ids distinct", async () => {
    const frame = await scan("id\n9007199254740993\n9007199254740992\n");
    expect((await frame.collectAsync()).toTuples({ bigint: true })).toEqual([
      [9007199254740993n],
      [9007199254740992n],
    ]);
  });

  it("settles a decimal mark from another column, declared or not, as readCsv does", async () => {
    const text = "a;b;\n1,234;2,5;\n";
    for (const schema of [{}, { a: "double" }, { b: "double" }, { a: "double", b: "double" }]) {
      expect(await valuesOf(scan(text, { schema }))).toEqual([1.234, 2.5]);
      expect(await valuesOf(readCsv(Buffer.from(text), { schema }))).toEqual([1.234, 2.5]);
    }
    await expectRejection(
      valuesOf(scan("d\n01/02/2024\n", { schema: { d: "date" } })),
      "AMBIGUOUS_CSV_VALUE",
    );
  });

  it("converts only the columns that a query needs", async () => {
    const frame = await scan("a,b\n1,2\n3,x\n", { schema: { a: "int", b: "int" } });
    expect(await valuesOf(frame.agg(sum("a"), count()))).toEqual([4, 2]);
    expect(await valuesOf(frame.agg(count()))).toEqual([2]);
    await expectRejection(valuesOf(frame), "CAST_INVALID_INPUT", /line 3, column 2/);
    expectFailure(() => frame.count(), "ASYNC_ACTION_REQUIRED", /collectAsync/);
  });

  it("groups in working memory that does not follow the rows, and reports progress", async () => {
    const totals = [0, 0, 0];
    const lines = Array.from(
      { length: 300_000 },
      (_, i) => ((totals[i % 3] += i), `k${i % 3},${i},id${i}\n`),
    );
    const frame = (await scan(`k,n,id\n${lines.join("")}`)).withOptions({ memoryLimit: 4 << 20 });
    const reports = [];
    const query = frame
      .filter(col("id").like("id%"))
      .groupBy("k")
      .agg({ total: sum("n") });
    const results = await Promise.all([
      rowsOf(query, { onProgress: (report) => reports.push(report) }),
      rowsOf(query),
    ]);
    for (const rows of results) expect(rows).toEqual(totals.map((total, i) => ({ k: `k${i}`, total })));
    expect(reports[0].fraction).toBeGreaterThan(0);
    expect(reports[0].fraction).toBeLessThan(1);
    expect(reports.at(-1)).toMatchObject({ rows: 300_000, fraction: 1 });
    const parts = await partsOf(frame.select("n"));
    expect(Math.max(...parts.map((rows) => rows.length))).toBeLessThan(MANY);
    expect(parts.flat().every(({ n }, i) => n === i)).toBe(true);
  });

  it("reads a long one-shot stream twice", async () => {
    const piece = `5,${"x".repeat(1021)}\n`.repeat(1000);
    async function* pieces() {
      yield "n,pad\n";
      for (let i = 0; i < 20; i++) yield piece;
    }
    const total = (await scanCsv(pieces())).agg(sum("n"));
    expect([await valuesOf(total), await valuesOf(total)]).toEqual([[100_000], [100_000]]);
  });

  it("can be cancelled while it opens", async () => {
    await expectRejection(scan("a\n1\n", { signal: AbortSignal.abort() }), "OPERATION_CANCELED");
  });
});

describe("a scan of many files", () => {
  const folder = folderOf({
    "b.csv": "n\n2\n",
    "a.CSV": "n\n1\n",
    "c/d.csv.gz": gzipSync("n\n3\n"),
    "e[1].csv": "n\n4\n",
    "notes.txt": "n\n5\n",
    ".hidden.csv": "n\n6\n",
    _SUCCESS: "",
    "_temporary/f.csv": "n\n7\n",
  });

  it.each([
    ["", [1, 2, 3, 4]],
    ["/*.csv", [2, 4]],
    ["/**/*.{gz,txt}", [3, 5]],
    ["/*", [1, 2, 3, 4, 5]],
    ["/c*/", [3]],
    ["/e[1].csv", [4]],
  ])("finds the files of folder%s in order", async (pattern, values) => {
    expect(await valuesOf(scanCsv(folder + pattern))).toEqual(values);
  });

  it("takes URLs and arrays, and says when nothing is found", async () => {
    expect(await valuesOf(scanCsv([pathToFileURL(`${folder}/c`), `${folder}/a.CSV`]))).toEqual([3, 1]);
    await expectRejection(scanCsv(`${folder}/*.tsv`), "PATH_NOT_FOUND", /No file matches/);
    await expectRejection(scanCsv(`${folder}/none.csv`), "PATH_NOT_FOUND", /There is no file/);
    await expectRejection(scanCsv(folderOf({ "a.txt": "" })), "PATH_NOT_FOUND", /\.csv or \.tsv/);
    await expectRejection(scanCsv([]), "INVALID_PARAMETER_VALUE");
  });

  it("matches columns by name, widens them, and fills the gaps with NULL", async () => {
    const frame = await scan(["a,b,c\n1,2,\n", "a,b\n", "c,b,a,d\n9,2.5,3000000000,x\n"]);
    expect(frame.dtypes).toEqual([
      ["a", "bigint?"],
      ["b", "double?"],
      ["c", "int?"],
      ["d", "string?"],
    ]);
    expect(await rowsOf(frame.filter(col("b").gt(1)))).toEqual([
      { a: 1, b: 2, c: null, d: null },
      { a: 3000000000, b: 2.5, c: 9, d: "x" },
    ]);
  });

  it("passes over empty files, and lets a file lack a declared column that allows NULL", async () => {
    const files = ["", "a\n1\n", "a,b\n2,3\n", ""];
    expect(await valuesOf(scan(files, { schema: { b: "tinyint?" } }))).toEqual([1, null, 2, 3]);
    await expectRejection(scan(files, { schema: { b: "tinyint" } }), "UNRESOLVED_COLUMN");
    await expectRejection(scan(files, { schema: { c: "int?" } }), "UNRESOLVED_COLUMN");
    await expectRejection(scan(["", ""]), "UNABLE_TO_INFER_SCHEMA");
  });

  it("never changes a value to make files agree", async () => {
    const zips = ["zip\n7\n", "zip\n007\n"];
    await expectRejection(
      scan(zips),
      "CANNOT_MERGE_SCHEMAS",
      /'zip' is int in input 1 but string in input 2/,
    );
    expect(await valuesOf(scan(zips, { schema: { zip: "string" } }))).toEqual(["7", "007"]);
    await expectRejection(
      valuesOf(scan(["n\n0.5\n", "n\n9007199254740993\n"])),
      "CANNOT_MERGE_SCHEMAS",
      /input 2/,
    );
    await expectRejection(scan(["a\n1\n", "b\n1\n"]), "CANNOT_MERGE_SCHEMAS", /no column in common/);
  });
});
