import { once } from "node:events";
import {
  createReadStream,
  existsSync,
  readdirSync,
  readlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import * as Arrow from "apache-arrow";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as sheaf from "../../src/index.js";
import { failure } from "./csv-helpers.js";
import { scratchFolder, written } from "./file-helpers.js";

const { DataFrame, readCsv, scanCsv } = sheaf;
const FORMATS = ["Csv", "Json", "Arrow", "Parquet"];
const fileOf = (format, columns) => written(DataFrame.fromColumns(columns), `write${format}`);
const tuples = async (frame) => (await (await frame).collectAsync()).toTuples();

describe.each(FORMATS.flatMap((format) => ["read", "scan"].map((verb) => [verb + format, format])))(
  "%s",
  (name, format) => {
    const open = sheaf[name];
    const bytes = () => fileOf(format, { price: Int32Array.of(1, 2) });

    test("takes a schema and a signal", async () => {
      const frame = await open(await bytes(), {
        schema: { price: "smallint" },
        signal: new AbortController().signal,
      });
      expect([frame.dtypes, await tuples(frame)]).toEqual([[["price", "smallint"]], [[1], [2]]]);
    });

    test.each([
      [null, `options of ${name} are an object`],
      [{ shema: {} }, `${name} has no option 'shema'.*'schema'`],
      [{ schema: "int" }, `'schema' of ${name}`],
      [{ signal: new AbortController() }, `'signal' of ${name}`],
    ])("refuses the options %j", async (options, message) => {
      await expect(open(await bytes(), options)).rejects.toMatchObject(
        failure("INVALID_PARAMETER_VALUE", message),
      );
    });

    test.each(format === "Json" ? ["int"] : ["int", "int?"])(
      "refuses a misspelt name declared as %s",
      async (type) => {
        await expect(open(await bytes(), { schema: { prise: type } })).rejects.toMatchObject(
          failure("UNRESOLVED_COLUMN", /'prise'.*'price'/),
        );
      },
    );

    test("does not start under an aborted signal", async () => {
      await expect(open(await bytes(), { signal: AbortSignal.abort("enough") })).rejects.toMatchObject({
        code: "OPERATION_CANCELED",
        cause: "enough",
      });
    });

    test("closes a silent stream at the signal", async () => {
      const [forNode, forWeb, cancel] = [new AbortController(), new AbortController(), vi.fn()];
      const node = new Readable({ read: () => forNode.abort() });
      const web = new ReadableStream({ pull: () => forWeb.abort(), cancel }, { highWaterMark: 0 });
      await expect(open(node, { signal: forNode.signal })).rejects.toMatchObject({
        code: "OPERATION_CANCELED",
      });
      await expect(open(web, { signal: forWeb.signal })).rejects.toMatchObject({
        code: "OPERATION_CANCELED",
      });
      await vi.waitFor(() => expect([node.destroyed, cancel.mock.calls.length]).toEqual([true, 1]));
    });

    test("reports the error of a stream that fails before it is read", async () => {
      const stream = new Readable().destroy(new Error("no disk"));
      await expect(open(stream)).rejects.toMatchObject(failure("FAILED_READ_FILE", /no disk/));
    });

    test("refuses a file: URL that is no path", async () => {
      await expect(open("file:///a%2Fb")).rejects.toMatchObject(
        failure("INVALID_PARAMETER_VALUE", /local path/),
      );
    });

    test("keeps a URL's password out of its message", async () => {
      const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
      onTestFinished(() => void server.close());
      await once(server, "listening");
      const error = await open(`http://bo:secret@127.0.0.1:${server.address().port}/a`).catch(
        (error) => error,
      );
      expect(error).toMatchObject(failure("INVALID_PARAMETER_VALUE", /Authorization/));
      expect(error.message).not.toContain("secret");
    });
  },
);

describe.each(FORMATS)("a scan of several %s files", (format) => {
  const scan = sheaf[`scan${format}`];

  test("needs a declared name in one of them, and passes over the empty ones", async () => {
    const files = [
      new Uint8Array(),
      await fileOf(format, { a: [1] }),
      await fileOf(format, { a: [2], b: Int32Array.of(3) }),
    ];
    expect(await tuples(scan(files, { schema: { b: "int?" } }))).toEqual([
      [1, null],
      [2, 3],
    ]);
    const absent = scan(files, { schema: { c: "int?" } });
    if (format === "Json") expect(await tuples((await absent).select("c"))).toEqual([[null], [null]]);
    else await expect(absent).rejects.toMatchObject({ code: "UNRESOLVED_COLUMN" });
    await expect(scan([files[0], files[0]])).rejects.toMatchObject({ code: "UNABLE_TO_INFER_SCHEMA" });
  });

  test("closes the streams after one that fails", async () => {
    const [missing, later] = [createReadStream(join(scratchFolder(), "none")), Readable.from([])];
    await expect(scan([missing, later])).rejects.toMatchObject(failure("FAILED_READ_FILE", /ENOENT/));
    expect(later.destroyed).toBe(true);
  });

  test("finds a relative path after the working directory has changed", async () => {
    const [folder, before] = [scratchFolder(), process.cwd()];
    writeFileSync(join(folder, "data"), await fileOf(format, { a: [1] }));
    process.chdir(folder);
    expect(await tuples(scan(["data", "data"]).finally(() => process.chdir(before)))).toEqual([[1], [1]]);
  });
});

test("a file that is cut short during a scan is an error, not fewer rows", async () => {
  const path = join(scratchFolder(), "a.csv");
  writeFileSync(path, "abc\n" + "123\n".repeat(1_500_000));
  const cutting = async () => {
    for await (const part of (await scanCsv(path, { schema: { abc: "int" } })).stream())
      if (part) truncateSync(path, 4 << 20);
  };
  await expect(cutting()).rejects.toMatchObject(failure("FAILED_READ_FILE", /changed/));
});

describe("a stream too long to hold in memory", () => {
  const ROWS = 17_500;
  const long = (last = "") => Readable.from(["a\n", `${"x".repeat(999)}\n`.repeat(ROWS), last]);
  const isSpool = (fd) =>
    existsSync(`/proc/self/fd/${fd}`) && /sheaf-.*deleted/.test(readlinkSync(`/proc/self/fd/${fd}`));

  test.runIf(existsSync("/proc/self/fd"))("leaves no temporary file open, even on failure", async () => {
    await readCsv(long());
    await expect(scanCsv(long('"open,'))).rejects.toMatchObject({ code: "MALFORMED_CSV_RECORD" });
    expect(readdirSync("/proc/self/fd").filter(isSpool)).toEqual([]);
  });

  test("is read and scanned whole", async () => {
    expect((await readCsv(long())).count()).toBe(ROWS);
    expect(await tuples((await scanCsv(long())).agg(sheaf.count()))).toEqual([[ROWS]]);
  });
});

test("a file whose cells are all quoted and empty has empty strings among text, and NULLs among numbers", async () => {
  const beside = (cell) => tuples(scanCsv([new Blob(['a,b\n1,""\n2,\n']), new Blob([`a,b\n3,${cell}\n`])]));
  expect(await beside("x")).toEqual([
    [1, ""],
    [2, null],
    [3, "x"],
  ]);
  expect(await beside("7")).toEqual([
    [1, null],
    [2, null],
    [3, 7],
  ]);
});

test("two columns of one name are not merged by a scan of several files", async () => {
  const fields = ["a", "a"].map((name) => new Arrow.Field(name, new Arrow.Int32()));
  const children = [1, 2].map((value) => Arrow.makeVector(Int32Array.of(value)).data[0]);
  const data = Arrow.makeData({ type: new Arrow.Struct(fields), length: 1, children });
  const file = Arrow.tableToIPC(new Arrow.Table([new Arrow.RecordBatch(new Arrow.Schema(fields), data)]));
  expect(await tuples(sheaf.scanArrow(file))).toEqual([[1, 2]]);
  await expect(sheaf.scanArrow([file, file])).rejects.toMatchObject(failure("COLUMN_ALREADY_EXISTS", /'a'/));
});

test.each([
  ["readCsv", "123,456\n"],
  ["readJson", '{"a":1}\n'],
])("%s stops reading at the signal, and does not merely stop waiting", async (name, line) => {
  const [controller, piece] = [new AbortController(), Buffer.from(line.repeat(1 << 17))];
  const streams = { opened: 0, closed: 0 };
  const stream = () => {
    let pulls = 0;
    streams.opened++;
    const pull = (queue) => {
      if (++pulls === 6) controller.abort();
      queue.enqueue(piece);
    };
    return new ReadableStream({ pull, cancel: () => void streams.closed++ });
  };
  const endless = Object.assign(new Blob([]), { stream });
  await expect(sheaf[name](endless, { signal: controller.signal })).rejects.toMatchObject({
    code: "OPERATION_CANCELED",
  });
  await vi.waitFor(() => expect(streams.closed).toBe(streams.opened), 10_000);
});
