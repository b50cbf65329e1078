// Runs snippets two ways: through a compiler, against the package's declarations, and as JavaScript.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { runInThisContext } from "node:vm";
import * as sheaf from "../../src/index.js";

// An import would first scan each compiler's megabytes for its exports.
const [current, oldest] = ["typescript", "typescript-5"].map((name) => createRequire(import.meta.url)(name));

const ROOT = fileURLToPath(new URL("../..", import.meta.url)).replaceAll("\\", "/");

/** A consumer's compiler and settings. Notebook kernels embed 5.0.4 and leave `strict` off. */
export const COMPILERS = [
  { name: `TypeScript ${current.version}`, ts: current, strict: true },
  { name: `TypeScript ${oldest.version} without strict`, ts: oldest, strict: false },
];

let declarations;

/** Parsing the libraries costs more than most checks, so each compiler does it once. */
const parsed = new Map();

/** What the build would write to dist, kept in memory so that a stale folder cannot be tested. */
function emitDeclarations() {
  const { config } = current.readConfigFile(`${ROOT}tsconfig.json`, current.sys.readFile);
  const { options } = current.parseJsonConfigFileContent(config, current.sys, ROOT);
  const files = new Map();
  current
    .createProgram([`${ROOT}src/index.ts`], {
      ...options,
      outDir: `${ROOT}in-memory`,
      emitDeclarationOnly: true,
      noCheck: true,
      types: [],
    })
    .emit(undefined, (name, text) => files.set(name, text));
  return files;
}

function createProgram({ ts, strict }, path, text) {
  const files = new Map([...(declarations ??= emitDeclarations()), [path, text]]);
  const options = {
    strict,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: [],
    noErrorTruncation: true,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
  host.fileExists = (name) => files.has(name) || ts.sys.fileExists(name);
  host.directoryExists = (name) => name.startsWith(`${ROOT}in-memory`) || ts.sys.directoryExists(name);
  const parse = host.getSourceFile;
  host.getSourceFile = (name, ...rest) => {
    const key = `${ts.version} ${name}`;
    if (name === path || !parsed.has(key)) parsed.set(key, parse(name, ...rest));
    return parsed.get(key);
  };
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseNone;
  return ts.createProgram([path], options, host);
}

/** Compiles expressions in one program, each after `prelude` and with every export in scope. */
export function compile(compiler, prelude, snippets) {
  const { ts } = compiler;
  const path = `${ROOT}in-memory/cases.ts`;
  const text = [
    `import { ${Object.keys(sheaf)} } from "./index.js";`,
    `import type { AggregateExpr, Expr, SortOrder } from "./index.js";`,
    prelude,
    ...snippets.map((snippet, i) => `const case${i} = ${snippet};`),
  ].join("\n");
  const program = createProgram(compiler, path, text);
  const [file, checker] = [program.getSourceFile(path), program.getTypeChecker()];
  const statements = file.statements.slice(file.statements.length - snippets.length);
  const diagnose = (source) => [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ];
  const message = ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n");
  const diagnostics = diagnose(file);
  const stray = diagnostics.filter(({ start }) => start < statements[0].pos);
  if (stray.length > 0) throw new Error(`The prelude does not compile: ${stray.map(message).join("\n")}`);

  const cases = statements.map(({ pos, end, declarationList }) => {
    const type = () => checker.getTypeAtLocation(declarationList.declarations[0].name);
    const print = (shown) => checker.typeToString(shown, undefined, ts.TypeFormatFlags.NoTruncation);
    const members = (union) =>
      (union.isUnion() ? union.types : [union]).map((member) => member.value ?? "unknown");
    return {
      errors: diagnostics.filter(({ start }) => start >= pos && start < end).map(message),
      /** The type as an editor shows it. */
      hover: () => print(type()),
      /** A frame's columns, each with the types that it may have. A name that is partly known is a pattern. */
      columns() {
        const [schema] = checker.getTypeArguments(type());
        return [
          ...schema
            .getProperties()
            .map((column) => ({ name: [column.name], types: members(checker.getTypeOfSymbol(column)) })),
          ...checker
            .getIndexInfosOfType(schema)
            .map(({ keyType, type }) => ({ name: keyType.texts ?? ["", ""], types: members(type) })),
        ];
      },
    };
  });
  return {
    cases,
    instantiations: program.getInstantiationCount(),
    declarationErrors: () =>
      program
        .getSourceFiles()
        .filter(({ fileName }) => declarations.has(fileName))
        .flatMap((source) => diagnose(source).map((found) => `${source.fileName}: ${message(found)}`)),
  };
}

/** Gives a function that evaluates a snippet as JavaScript, in the same scope. */
export function evaluator(prelude) {
  return runInThisContext(
    `({ ${Object.keys(sheaf)} }) => { ${prelude}; return (snippet) => eval(snippet); }`,
  )(sheaf);
}
