// Bundles threaded/ as a Node program and as a page, which both hand Sheaf their own workers.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { answersOf, BUNDLERS } from "./browser.js";
import { ROOT, run, tool } from "./commands.js";

const ISOLATING = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/** Each platform's Worker must fit the option where only that platform's types are loaded. */
const PLATFORMS = {
  Node: [
    'import { Worker } from "node:worker_threads";',
    ["--lib", "es2022", "--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")],
  ],
  "the DOM": ["", ["--lib", "es2022,dom"]],
};
const TYPED = `
import { DataFrame, SqlSession } from "sheaf-df";
DataFrame.fromColumns({ a: [1] }).withOptions({ worker: () => new Worker("./worker.js") });
// @ts-expect-error
new SqlSession({ worker: new Worker("./worker.js") });
// @ts-expect-error
new SqlSession({ worker: () => "./worker.js" });
`;

function assertAllHeld(outcomes) {
  assert(Object.keys(outcomes).length > 0, "No check was run");
  assert.deepEqual(
    Object.entries(outcomes).filter(([, held]) => held !== true),
    [],
  );
}

async function checkProgram(source) {
  // Far from node_modules, so that only what was bundled can run.
  const out = mkdtempSync(join(tmpdir(), "sheaf-bundled-"));
  try {
    const flags = ["--bundle", "--platform=node", "--format=esm", `--outdir=${out}`, "--log-level=warning"];
    await run(source, [tool("esbuild/bin/esbuild"), "program.js", "worker.js", ...flags]);
    writeFileSync(join(out, "package.json"), '{ "type": "module" }');
    assertAllHeld(JSON.parse((await run(out, [process.execPath, "program.js"])).stdout));
  } finally {
    rmSync(out, { recursive: true });
  }
  console.log("esbuild: a bundled Node program is right on two threads, and exits");
}

async function checkPage(source) {
  for (const [bundler, bundle] of Object.entries(BUNDLERS)) {
    const [site, warnings] = await bundle(source, ["worker.js", "--format=esm"]);
    assert(!/\w/.test(warnings), `${bundler} warns:\n${warnings}`);
    for (const headers of [ISOLATING, {}]) {
      const { isIsolated, outcomes } = await answersOf(site, headers);
      assert.equal(isIsolated, headers === ISOLATING);
      assertAllHeld(outcomes);
    }
    console.log(`${bundler}: a page is right on two threads if it is isolated, and on one if it is not`);
  }
}

async function checkTypes(source) {
  const tsc = [process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"), "--noEmit", "--skipLibCheck"];
  for (const [platform, [imports, flags]] of Object.entries(PLATFORMS)) {
    writeFileSync(join(source, "typed.ts"), imports + TYPED);
    await run(source, [...tsc, "--strict", "--module", "nodenext", ...flags, "typed.ts"]);
    console.log(`The option 'worker' takes the Worker of ${platform}`);
  }
}

/** Checks the option `worker` in a project that has installed the package. */
export async function checkThreads(folder) {
  const source = join(folder, "threaded");
  cpSync(join(import.meta.dirname, "threaded"), source, { recursive: true });
  await checkProgram(source);
  await checkPage(source);
  await checkTypes(source);
}
