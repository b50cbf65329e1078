// Two ESLint rules for src/: imports follow the order of the folders, and no file leads back to itself.
// Both count imports of types and dynamic imports, since a reader has to follow those too.
import { readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";

/** In an order, this stands for the files that lie directly in the folder. */
const FILES = "*";

/** Calls `check` with each import of another file of the project, and that file's path. */
function onImports({ filename }, check) {
  const visit = ({ source }) => {
    if (typeof source?.value === "string" && source.value.startsWith("."))
      check(source, resolve(filename, source.value));
  };
  return {
    "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType": visit,
  };
}

/** TypeScript's imports end in .js, and AssemblyScript's have no ending. */
function resolve(from, specifier) {
  return join(dirname(from), specifier).replace(/(\.js)?$/, ".ts");
}

const namesIn = (root, file) => relative(root, file).split(sep);

/** Its option gives, for a folder, the order of what is in it. Names in one array may import each other. */
const importDirection = {
  meta: {
    schema: [{ type: "object" }],
    messages: {
      upward: "In {{folder}}, {{from}} may not import from {{to}}. The order is in eslint.config.js.",
      unplaced: "Give {{folder}}/{{name}} its place in the order of imports, in eslint.config.js.",
    },
  },
  create(context) {
    const [{ root, orders }] = context.options;
    return onImports(context, (node, target) => {
      const paths = [context.filename, target].map((file) => [...namesIn(root, file).slice(0, -1), FILES]);
      const depth = paths[0].findIndex((name, i) => name !== paths[1][i]);
      if (depth < 0) return;
      const folder = paths[0].slice(0, depth).join("/");
      const names = paths.map((path) => path[depth]);
      const ranks = names.map((name) =>
        (orders[folder] ?? []).findIndex((rank) => [rank].flat().includes(name)),
      );
      if (names.includes(FILES) && ranks[names.indexOf(FILES)] < 0) return;
      const [from, to] = names.map((name) => (name === FILES ? "the top-level files" : `${name}/`));
      if (ranks.includes(-1))
        context.report({ node, messageId: "unplaced", data: { folder, name: names[ranks.indexOf(-1)] } });
      else if (ranks[1] > ranks[0]) context.report({ node, messageId: "upward", data: { folder, from, to } });
    });
  },
};

/** By file, with the time of the version that was read, since an editor keeps the rules loaded. */
const scanned = new Map();

function importsOf(file) {
  const version = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (version === undefined) return [];
  if (scanned.get(file)?.version !== version) {
    const specifiers = ts
      .preProcessFile(readFileSync(file, "utf8"))
      .importedFiles.map(({ fileName }) => fileName);
    const imports = specifiers.filter((name) => name.startsWith(".")).map((name) => resolve(file, name));
    scanned.set(file, { version, imports });
  }
  return scanned.get(file).imports;
}

/** The shortest chain of imports from one file to another, if there is one. It adds the files that it tries to `seen`. */
function chainOf(start, goal, seen) {
  const chains = [[start]];
  for (const chain of chains) {
    const file = chain.at(-1);
    if (file === goal) return chain;
    if (seen.has(file)) continue;
    seen.add(file);
    for (const next of importsOf(file)) chains.push([...chain, next]);
  }
  return undefined;
}

const noImportCycles = {
  meta: {
    messages: { cycle: "This import leads back here: {{chain}}. Move what both need to a file below them." },
  },
  create(context) {
    const { filename } = context;
    const seen = new Set();
    return onImports(context, (node, target) => {
      const chain = chainOf(target, filename, seen)?.map((file) =>
        namesIn(dirname(filename), file).join("/"),
      );
      if (chain) context.report({ node, messageId: "cycle", data: { chain: chain.join(" → ") } });
    });
  },
};

/** The plugin. */
export default { rules: { "import-direction": importDirection, "no-import-cycles": noImportCycles } };
