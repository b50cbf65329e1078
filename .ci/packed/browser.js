// Bundles page/ with no settings, and runs it in Chromium under a strict content security policy.
import assert from "node:assert/strict";
import { once } from "node:events";
import { copyFileSync, cpSync, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { parquetWriteBuffer } from "hyparquet-writer";
import { chromium } from "playwright-core";
import { run, tool } from "./commands.js";

const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
const CONTENT_TYPES = { ".html": "text/html", ".js": "text/javascript" };
const OFFLINE = [
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The most gzipped bytes that a page loads at first, beside apache-arrow: a little over what docs/browser.md states. */
const BUDGET = 370_000;

const columnData = [
  { name: "shop", data: ["a", "b", "a", "b"], type: "STRING" },
  { name: "units", data: [3, 4, 5, null], type: "INT32" },
];
const FILES = new Map([
  ["/favicon.ico", ""],
  ["/sales.csv", "shop,units\na,3\nb,4\na,5\nb,\n"],
  ["/snappy.parquet", Buffer.from(parquetWriteBuffer({ columnData }))],
  [
    "/gzip.parquet",
    Buffer.from(parquetWriteBuffer({ columnData, codec: "GZIP", compressors: { GZIP: gzipSync } })),
  ],
]);
const REPORT = [
  ["a", 2, 5, 4],
  ["b", 2, 4, 4],
];
/** The first n even numbers sum to n(n - 1), and the first n odd ones to n². */
const PARITIES = [
  [0, 1.5e6 * (1.5e6 - 1)],
  [1, 1.5e6 ** 2],
];

/** Each builds the page, and gives the folder to serve and its warnings. */
export const BUNDLERS = {
  async Vite(page) {
    const { stderr } = await run(page, [process.execPath, tool("vite/bin/vite.js"), "build"]);
    // It remarks on any chunk of over 500 kB before compression. `checkSize` judges size.
    // On a busy machine it also says how long its own plugins took.
    return [
      join(page, "dist"),
      stderr
        .replace(/^.*vite-reporter.*\n.*Some chunks are larger.*(\n- .*)*/m, "")
        .replace(/^.*PLUGIN_TIMINGS[^]*?#\w+timings/gm, ""),
    ];
  },
  async esbuild(page, more = []) {
    const flags = ["--bundle", "--outdir=out", "--log-level=warning"];
    const { stderr } = await run(page, [tool("esbuild/bin/esbuild"), "main.js", ...more, ...flags]);
    copyFileSync(join(page, "index.html"), join(page, "out/index.html"));
    return [join(page, "out"), stderr];
  },
};

async function serve(site, headers) {
  const server = createServer(({ url }, response) => {
    const { pathname } = new URL(url, "http://localhost");
    const file = join(site, pathname);
    const body = FILES.get(pathname) ?? (existsSync(file) ? readFileSync(file) : undefined);
    response.writeHead(body === undefined ? 404 : 200, {
      ...headers,
      "Content-Security-Policy": POLICY,
      "Content-Type": CONTENT_TYPES[extname(file)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

/** What a built page writes in its output, when it is served with these headers. */
export async function answersOf(site, headers = {}) {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: OFFLINE });
  const server = await serve(site, headers);
  try {
    const tab = await browser.newPage();
    const crashed = new Promise((_, reject) => tab.on("pageerror", reject));
    const url = `http://127.0.0.1:${server.address().port}/index.html`;
    return JSON.parse(await Promise.race([crashed, tab.goto(url).then(() => tab.textContent("output"))]));
  } finally {
    server.close();
    await browser.close();
  }
}

/** Checks the page in a project that has installed the package. */
export async function checkBrowser(folder) {
  const page = join(folder, "page");
  cpSync(join(import.meta.dirname, "page"), page, { recursive: true });
  for (const [bundler, bundle] of Object.entries(BUNDLERS)) {
    const [site, warnings] = await bundle(page);
    assert(!/\w/.test(warnings), `${bundler} warns:\n${warnings}`);
    const { reports, ...rest } = await answersOf(site);
    const jobs = Object.keys(reports);
    assert(jobs.length > 0, "The page ran no job");
    assert.deepEqual(reports, Object.fromEntries(jobs.map((job) => [job, REPORT])));
    assert.deepEqual(rest, { parities: PARITIES, violations: ["inline"] });
    console.log(`${bundler}: ${jobs.length + 1} jobs are right in Chromium under ${POLICY}`);
  }
}

/** The gzipped bytes of a minified bundle: those that load at first, and those that load on use. */
async function measure(folder, names, external) {
  const { metafile, outputFiles } = await build({
    stdin: { contents: `export ${names} from "sheaf-df";`, resolveDir: folder },
    absWorkingDir: folder,
    outdir: "measured",
    bundle: true,
    minify: true,
    splitting: true,
    format: "esm",
    external,
    metafile: true,
    write: false,
  });
  const eager = new Set(["measured/stdin.js"]);
  for (const chunk of eager)
    for (const { path, kind, external } of metafile.outputs[chunk].imports)
      if (kind === "import-statement" && !external) eager.add(path);
  const sizes = { first: 0, later: 0 };
  for (const { path, contents } of outputFiles)
    sizes[[...eager].some((chunk) => path.endsWith(chunk)) ? "first" : "later"] += gzipSync(contents, {
      level: 9,
    }).length;
  return sizes;
}

/** Prints the size of a bundle, and holds it to its budget. */
export async function checkSize(folder) {
  const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`;
  const whole = await measure(folder, "*", ["apache-arrow"]);
  for (const [title, { first, later }] of [
    ["Every export, beside apache-arrow", whole],
    ["DataFrame and sum, beside apache-arrow", await measure(folder, "{ DataFrame, sum }", ["apache-arrow"])],
    ["Every export, with apache-arrow", await measure(folder, "*", [])],
  ])
    console.log(`${title}: ${kilobytes(first)} gzipped, and ${kilobytes(later)} that load on use`);
  assert(whole.first <= BUDGET, `The bundle is over its budget of ${kilobytes(BUDGET)}`);
}
