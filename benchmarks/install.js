// Installs the engines that Sheaf is measured against, unless the locked versions are there already.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const here = (path) => new URL(path, import.meta.url);
const manifest = (folder) => JSON.parse(readFileSync(here(`${folder}/package.json`), "utf8"));
const isInstalled = (name) => existsSync(here(`node_modules/${name}/package.json`));
const { packages: locked } = JSON.parse(readFileSync(here("package-lock.json"), "utf8"));
const isCurrent = (name) =>
  isInstalled(name) && manifest(`node_modules/${name}`).version === locked[`node_modules/${name}`].version;
const npm = (command) =>
  execSync(`npm ${command} --no-audit --no-fund`, { cwd: here("."), stdio: "inherit" });

// The lock lacks Polars' binaries for some platforms, which `npm ci` refuses. This too takes the locked versions.
if (!Object.keys(manifest(".").dependencies).every(isCurrent)) npm("install --no-save");

// Polars' binaries ask for Node 22, so on Node 20 npm skips them without a word unless they are named.
const libc = process.report.getReport().header.glibcVersionRuntime ? "-gnu" : "-musl";
const suffix = { linux: libc, win32: "-msvc" }[process.platform] ?? "";
const binary = `nodejs-polars-${process.platform}-${process.arch}${suffix}`;
const version = manifest("node_modules/nodejs-polars").optionalDependencies[binary];
if (version && !(isInstalled(binary) && manifest(`node_modules/${binary}`).version === version))
  npm(`install --no-save ${binary}@${version}`);
