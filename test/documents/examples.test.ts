// Runs every example of the manual and of the doc comments.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import * as sheaf from "../../src/index.js";

const AsyncFunction = (async () => {}).constructor;
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);

const examples = ["README.md", ...filesIn("docs", ".md"), ...filesIn("src", ".ts")].flatMap((file) =>
  [...readFileSync(file, "utf8").matchAll(/```ts\n([^]*?)```/g)]
    .map(([, block]) => block.replace(/^ *\* ?/gm, "").replace(/^import .*"sheaf-df";$/gm, ""))
    // An example that opens a file or an address has nothing to open here.
    .filter((code) => !/readCsv\((["'`]|new URL)|\bimport\b/.test(code))
    .map((code) => [file, code]),
);

beforeAll(() => void vi.spyOn(console, "log").mockImplementation(() => {}));
afterAll(() => void vi.restoreAllMocks());

test.each(examples)("an example in %s runs", async (_, code) => {
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { target: "es2022", module: "preserve" },
  });
  const run = new AsyncFunction(...Object.keys(sheaf), `{${outputText}\n}`);
  await expect(run(...Object.values(sheaf))).resolves.toBeUndefined();
});
