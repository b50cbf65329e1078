// `node check.js [package] [git] [browser] [threads]` runs those checks, or all of them.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkBrowser, checkSize } from "./browser.js";
import { ROOT, run } from "./commands.js";
import { checkInstalled, lintTarball } from "./installed.js";
import { checkThreads } from "./threads.js";

const chosen = process.argv.slice(2);
const isChosen = (name) => chosen.length === 0 || chosen.includes(name);
const scratch = mkdtempSync(join(tmpdir(), "sheaf-packed-"));

/** An empty project that has installed the package. */
async function install(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await run(folder, ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source], 300);
  return folder;
}

async function fromTarball() {
  await run(ROOT, ["npm", "pack", "--ignore-scripts", "--pack-destination", scratch], 180);
  const tarball = join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith(".tgz")),
  );
  const folder = await install("tarball", tarball);
  if (isChosen("package")) {
    await lintTarball(tarball);
    await checkInstalled(folder, "From the tarball");
  }
  if (isChosen("browser")) {
    await checkBrowser(folder);
    await checkSize(folder);
  }
  if (isChosen("threads")) await checkThreads(folder);
}

/** This takes the last commit, and builds it. */
async function fromGit() {
  await checkInstalled(await install("git", `git+${pathToFileURL(ROOT)}`), "From git");
}

const outcomes = await Promise.allSettled([
  ["package", "browser", "threads"].some(isChosen) && fromTarball(),
  isChosen("git") && fromGit(),
]);
rmSync(scratch, { recursive: true });
for (const { reason } of outcomes.filter(({ status }) => status === "rejected")) {
  console.error(reason.message);
  process.exitCode = 1;
}
