// What must hold in a project that has installed the package.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, tool } from "./commands.js";

const NODES = [20, 22, 24];
const MODERN = ["--strict", "--module", "nodenext"];
const COMPILERS = [
  [
    "5.0",
    join(ROOT, "node_modules/typescript-5/bin/tsc"),
    ["--module", "es2022", "--moduleResolution", "node"],
  ],
  ["5.0", join(ROOT, "node_modules/typescript-5/bin/tsc"), MODERN],
  ["6.0", join(ROOT, "node_modules/typescript/bin/tsc"), MODERN],
  ["7.", tool("typescript-7/bin/tsc"), MODERN],
];

const [, EXAMPLE, OUTPUT] = /```ts\n([^]*?)```\s+```\n([^]*?)```/.exec(
  readFileSync(join(ROOT, "README.md"), "utf8"),
);
const ENTRY_POINTS = Object.keys(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).exports)
  .filter((path) => !path.endsWith(".json"))
  .map((path) => `sheaf-df${path.slice(1)}`);

/** Types that had decayed to `any` would pass the example alone. */
const TYPE_CLAIMS = `
${ENTRY_POINTS.map((name, i) => `import type * as entry${i} from "${name}";`).join("\n")}
const [row] = report.toArray();
const department: string = row.department;
// @ts-expect-error
const people: string = row.people;
// @ts-expect-error
pays.agg(sum("salry"));
`;

/** Runs publint and arethetypeswrong. */
export async function lintTarball(tarball) {
  await run(ROOT, [process.execPath, tool(".bin/publint"), "--strict", tarball]);
  // The package is ES modules alone, which every Node that it supports can also require.
  await run(ROOT, [process.execPath, tool(".bin/attw"), tarball, "--ignore-rules", "cjs-resolves-to-esm"]);
  console.log(`publint and arethetypeswrong pass for ${ENTRY_POINTS.join(", ")}`);
}

/** Runs the README's example and a large query on each Node, and compiles the example with each TypeScript. */
export async function checkInstalled(folder, title) {
  writeFileSync(join(folder, "main.mjs"), EXAMPLE);
  writeFileSync(
    join(folder, "main.cjs"),
    EXAMPLE.replace(/^import (.*) from (.*);/m, "const $1 = require($2);"),
  );
  writeFileSync(join(folder, "typed.ts"), EXAMPLE + TYPE_CLAIMS);
  copyFileSync(join(import.meta.dirname, "large-query.js"), join(folder, "large-query.js"));

  for (const major of NODES) {
    const node = tool(`node-${major}/bin/node`);
    const version = (await run(folder, [node, "--version"])).stdout.trim();
    assert(version.startsWith(`v${major}.`), `node-${major} is ${version}`);
    for (const main of ["main.mjs", "main.cjs"])
      assert.equal((await run(folder, [node, main])).stdout, OUTPUT);
    // The script never calls process.exit, so a thread that kept it alive would time this out.
    const { stdout, stderr } = await run(folder, [node, "large-query.js"], 30);
    assert.equal(stdout + stderr, "right\n");
    console.log(
      `${title}, Node ${version}: import, require and 3 million rows are right, and the process exits`,
    );
  }
  for (const [release, tsc, flags] of COMPILERS) {
    const version = (await run(folder, [process.execPath, tsc, "--version"])).stdout.trim();
    assert(version.startsWith(`Version ${release}`), `${tsc} is ${version}`);
    await run(folder, [
      process.execPath,
      tsc,
      "--noEmit",
      "--skipLibCheck",
      "--target",
      "es2022",
      ...flags,
      "typed.ts",
    ]);
    console.log(
      `${title}, TypeScript ${version.slice("Version ".length)} ${flags.join(" ")}: the types hold`,
    );
  }
}
