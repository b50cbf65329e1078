// Compiles and runs every example of the manual and of the doc comments.
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { format } from "node:util";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { BLOCKS, ENTRY_POINTS } from "./code-blocks.js";

const ts = createRequire(import.meta.url)("typescript");
const ROOT = process.cwd();
const AsyncFunction = (async () => {}).constructor;

/** An example that connects to Spark is only compiled, since its address is not the test's to use. */
const needsServer = ({ imports, implied }) => `${imports} ${implied}`.includes("sheaf-df/spark");

test("every example compiles under strict", () => {
  const paths = Object.fromEntries(
    Object.entries(ENTRY_POINTS).map(([name, file]) => [name, [resolve(file)]]),
  );
  const options = {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
    paths,
  };
  const host = ts.createCompilerHost(options);
  const [parse, parsed] = [host.getSourceFile, new Map()];
  host.getSourceFile = (name, ...rest) =>
    parsed.get(name) ?? parsed.set(name, parse(name, ...rest)).get(name);

  const library = ts.createProgram(Object.values(paths).flat(), options, host);
  const checker = library.getTypeChecker();
  const namesIn = (entry) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(library.getSourceFile(paths[entry][0])))
      .map(({ name }) => name);

  const files = new Map(
    BLOCKS.map(({ place, imports, implied, body }, i) => {
      const words = new Set(body.match(/\w+/g));
      const used = implied.map(
        (entry) => `import { ${namesIn(entry).filter((name) => words.has(name))} } from "${entry}";`,
      );
      return [
        resolve(`example-${i}.ts`).replaceAll("\\", "/"),
        { place, text: `${imports}\n${used.join("\n")}\n{${body}\n}` },
      ];
    }),
  );
  host.readFile = (name) => files.get(name)?.text ?? ts.sys.readFile(name);
  const program = ts.createProgram([...files.keys()], options, host);
  const errors = [...files].flatMap(([name, { place }]) => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
    );
  });
  expect(errors).toEqual([]);
});

describe("the example at", () => {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-examples-"));
  const load = (name) => import(name in ENTRY_POINTS ? join(ROOT, ENTRY_POINTS[name]) : name);

  // The files that examples open by name.
  beforeAll(() => {
    process.chdir(folder);
    copyFileSync(join(ROOT, "node_modules/vega-datasets/data/birdstrikes.csv"), "birdstrikes.csv");
    writeFileSync("sales.csv.gz", gzipSync("shop,price,note\na,19.99,\nb,5,gift\n"));
  });
  afterAll(() => {
    process.chdir(ROOT);
    rmSync(folder, { recursive: true });
  });

  test.for(BLOCKS.filter((block) => !needsServer(block)).map((block) => [block.place, block]))(
    "%s runs",
    async ([, { imports, implied, body, output }], { onTestFinished }) => {
      const log = vi.spyOn(console, "log").mockImplementation(() => {});
      onTestFinished(() => log.mockRestore());

      const modules = new Map();
      for (const [, name] of imports.matchAll(/"(.*)";/g))
        modules.set(name, { ...(await load(name)), __esModule: true });
      const scope = Object.assign(
        { exports: {}, require: (name) => modules.get(name) },
        ...(await Promise.all(implied.map(load))),
      );
      const { outputText } = ts.transpileModule(`${imports}\n${body}`, {
        compilerOptions: { target: "es2022", module: "commonjs" },
      });
      const run = new AsyncFunction(...Object.keys(scope), `{${outputText}\n}`);

      await expect(run(...Object.values(scope))).resolves.toBeUndefined();
      if (output) expect(log.mock.calls.map((args) => `${format(...args)}\n`).join("")).toBe(output);
    },
  );
});
