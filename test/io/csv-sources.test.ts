import { createReadStream, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { columnsOf, failure } from "./csv-helpers.js";

const TEXT = "a,b\n1,é😀\n";
const BYTES = new TextEncoder().encode(TEXT);
const folder = mkdtempSync(join(tmpdir(), "sheaf-"));
const path = join(folder, "a file.csv");
writeFileSync(path, TEXT);
writeFileSync(`${path}.gz`, gzipSync(TEXT));

const server = createServer((request, response) => {
  if (request.url === "/cut") response.destroy();
  else response.writeHead(request.url === "/a.csv" ? 200 : 404).end(TEXT);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const origin = `http://127.0.0.1:${server.address().port}`;

afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

test.each(
  Object.entries({
    path: () => path,
    "gzipped file": () => `${path}.gz`,
    "file URL": () => pathToFileURL(path),
    "file URL as text": () => pathToFileURL(path).href,
    "http URL": () => `${origin}/a.csv`,
    bytes: () => BYTES,
    ArrayBuffer: () => BYTES.buffer,
    Blob: () => new Blob([TEXT]),
    "web stream": () => new Blob([gzipSync(TEXT)]).stream(),
    "Node stream": () => createReadStream(path, { highWaterMark: 1 }),
    "stream of strings": () => Readable.from(TEXT.split("")),
    "stream that reuses its buffer": async function* () {
      const buffer = Buffer.alloc(1);
      for (const byte of BYTES) yield buffer.fill(byte);
    },
  }),
)("reads a %s", async (_, source) => {
  expect(await columnsOf(source())).toEqual({ a: ["int", 1], b: ["string", "é😀"] });
});

test("a long gzipped stream can be read twice, for a column that widens", async () => {
  const { a } = await columnsOf(Readable.from([gzipSync(`a\n${"1234567\n".repeat(400_000)}x\n`)]));
  expect([a.length, a[0], a[1], a.at(-1)]).toEqual([400_002, "string", "1234567", "x"]);
});

test.each([
  ["missing file", () => join(folder, "none.csv"), "PATH_NOT_FOUND", /no file '.*none.csv'/],
  [
    "stream of a missing file",
    () => createReadStream(join(folder, "none.csv")),
    "FAILED_READ_FILE",
    /ENOENT/,
  ],
  ["text in place of a path", () => TEXT, "PATH_NOT_FOUND", /new Blob/],
  ["folder", () => folder, "FAILED_READ_FILE", /is a folder/],
  ["missing page", () => `${origin}/none.csv?key=secret`, "PATH_NOT_FOUND", /none.csv': .* 404/],
  ["dropped connection", () => `${origin}/cut`, "FAILED_READ_FILE", /Cannot read 'http/],
  ["gzip file cut short", () => gzipSync(TEXT).subarray(0, 20), "FAILED_READ_FILE", /Cannot read the input/],
  ["number", () => 5, "INVALID_PARAMETER_VALUE", /not 5/],
  ["stream of objects", () => Readable.from([{}]), "INVALID_PARAMETER_VALUE", /bytes or strings/],
])("refuses a %s", async (_, source, code, message) => {
  await expect(columnsOf(source())).rejects.toMatchObject(failure(code, message));
});

test("errors name the file", async () => {
  await expect(columnsOf(path, { schema: { b: "int" } })).rejects.toThrow(
    /line 2, column 2 \('b'\) of '.*a file.csv'/,
  );
});
