import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { col, DataFrame, lit, scanCsv } from "../../src/index.js";
import { failure } from "./csv-helpers.js";
import { scratchFolder } from "./file-helpers.js";

const frame = DataFrame.fromColumns({ a: Int32Array.of(2, 1) });
const TEXT = "a\n2\n1\n";
const long = DataFrame.fromColumns({ a: Int32Array.from({ length: 50_000 }, (_, i) => 49_999 - i) });
const failsLate = long.select(lit(1).div(col("a")).as("a"));

describe("a path", () => {
  test("may be a string or a URL, and .gz compresses", async () => {
    const folder = scratchFolder();
    await frame.writeCsv(pathToFileURL(join(folder, "a b.csv")));
    await frame.writeCsv(pathToFileURL(join(folder, "c.csv")).href);
    await frame.withColumn("b", col("a")).writeCsv(join(folder, "d.TSV.gz"));
    expect(fs.readFileSync(join(folder, "a b.csv"), "utf8")).toBe(TEXT);
    expect(gunzipSync(fs.readFileSync(join(folder, "d.TSV.gz"))).toString()).toBe("a\tb\n2\t2\n1\t1\n");
    expect(fs.readdirSync(folder).sort()).toEqual(["a b.csv", "c.csv", "d.TSV.gz"]);
  });

  test.each(
    ["writeCsv", "writeJson", "writeArrow"].flatMap((method) => [
      [method, "old"],
      [method, "old.gz"],
    ]),
  )("is left whole when %s to %s fails or is stopped", async (method, name) => {
    const folder = scratchFolder();
    const path = join(folder, name);
    fs.writeFileSync(path, "old");
    await expect(failsLate[method](path)).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(long[method](path, options)).rejects.toMatchObject({ code: "OPERATION_CANCELED" });
    expect([fs.readdirSync(folder), fs.readFileSync(path, "utf8")]).toEqual([[name], "old"]);
  });

  test.skipIf(process.platform === "win32")("keeps its mode, and a link stays a link", async () => {
    const folder = scratchFolder();
    const [real, link, dangling] = ["real", "link", "dangling"].map((name) => join(folder, name));
    fs.writeFileSync(real, "old", { mode: 0o640 });
    fs.symlinkSync("real", link);
    fs.symlinkSync("new", dangling);
    await frame.writeCsv(link);
    await frame.writeCsv(dangling);
    expect([fs.readFileSync(real, "utf8"), fs.statSync(real).mode & 0o777]).toEqual([TEXT, 0o640]);
    expect([fs.readlinkSync(link), fs.readFileSync(join(folder, "new"), "utf8")]).toEqual(["real", TEXT]);
  });

  test("may be the file that the frame came from", async () => {
    const path = join(scratchFolder(), "a.csv");
    await frame.writeCsv(path);
    await (await scanCsv(path)).orderBy("a").writeCsv(path);
    expect(fs.readFileSync(path, "utf8")).toBe("a\n1\n2\n");
  });

  test("that cannot be written is named", async () => {
    const folder = scratchFolder();
    await expect(frame.writeCsv(folder)).rejects.toMatchObject(failure("TASK_WRITE_FAILED", /is a folder/));
    await expect(frame.writeCsv(join(folder, "no", "a.csv"))).rejects.toMatchObject(
      failure("PATH_NOT_FOUND", /a\.csv': its folder does not exist/),
    );
    for (const target of ["s3://bucket/a.csv", "", 5, undefined])
      await expect(frame.writeCsv(target)).rejects.toMatchObject({ code: "INVALID_PARAMETER_VALUE" });
    await expect(frame.writeCsv(join(folder, "a"), { delimeter: ";" })).rejects.toThrow(/'delimiter'/);
  });
});

describe("a stream", () => {
  test("of Node's is ended, or destroyed if the query fails", async () => {
    const path = join(scratchFolder(), "a.csv");
    const [good, bad] = [fs.createWriteStream(path), new Writable({ write: (_, __, done) => done() })];
    await frame.writeCsv(good);
    await expect(failsLate.writeCsv(bad)).rejects.toMatchObject({ code: "DIVIDE_BY_ZERO" });
    expect([fs.readFileSync(path, "utf8"), good.writableFinished]).toEqual([TEXT, true]);
    expect([bad.destroyed, bad.writableFinished]).toEqual([true, false]);
  });

  test("that fails gives a SheafError", async () => {
    const web = new WritableStream({ write: () => Promise.reject(new Error("disk full")) });
    const node = new Writable({ write: (_, __, done) => done(new Error("disk full")) });
    for (const stream of [web, node])
      await expect(long.writeCsv(stream)).rejects.toMatchObject(failure("TASK_WRITE_FAILED", /disk full/));
  });

  test("that has stalled holds the query back, and a signal still stops it", async () => {
    for (const make of [(write) => new WritableStream({ write }), (write) => new Writable({ write })]) {
      const controller = new AbortController();
      let writes = 0;
      const stream = make(() => new Promise(() => (writes++, setTimeout(() => controller.abort()))));
      await expect(long.writeCsv(stream, { signal: controller.signal })).rejects.toMatchObject({
        code: "OPERATION_CANCELED",
      });
      expect(writes).toBe(1);
    }
  });
});

test.each([
  ["UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", DataFrame.fromColumns({ a: [[1]] }), {}],
  ["OPERATION_CANCELED", frame, { signal: AbortSignal.abort() }],
])(
  "a write that is refused with %s does not leave a stream's reader waiting",
  async (code, rows, options) => {
    const { readable, writable } = new TransformStream();
    const node = new Writable();
    for (const target of [writable, node])
      await expect(rows.writeCsv(target, options)).rejects.toMatchObject({ code });
    await expect(readable.getReader().read()).rejects.toMatchObject({ code });
    expect(node.destroyed).toBe(true);
  },
);

test("a process that exits during a write leaves no temporary file", () => {
  const folder = scratchFolder();
  const script = `
    import { readdirSync } from "node:fs";
    import { DataFrame } from ${JSON.stringify(new URL("../../dist/index.js", import.meta.url))};
    async function* rows() {
      process.exit(10 + readdirSync(".").length);
    }
    await DataFrame.fromStream(rows(), { schema: { a: "int" } }).writeCsv("a.csv");`;
  const { status } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { cwd: folder });
  expect([status, fs.readdirSync(folder)]).toEqual([11, []]);
});
