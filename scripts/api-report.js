// Writes the public surface of the last build to docs/api.txt. With --check, fails if that would change the file.
import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

const REPORT = "docs/api.txt";
const { name, exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.entries(exports).filter(([, entry]) => entry.types);
const program = ts.createProgram(
  entries.map(([, { types }]) => types),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

function declarationsOf(exported) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  return symbol.declarations.map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^export (declare )?/, "")
      .replace(/^ +(private .*|#private;)\n/gm, ""),
  );
}

const sections = entries.flatMap(([path, { types }]) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)));
  return [
    `\n// ${name}${path.slice(1)}\n`,
    ...symbols.sort((a, b) => (a.name < b.name ? -1 : 1)).flatMap(declarationsOf),
  ];
});
const report = [
  "// Written by `npm run api`. A program that uses any of this must keep working.",
  ...sections,
  "",
].join("\n");

if (!process.argv.includes("--check")) writeFileSync(REPORT, report);
else if (report !== readFileSync(REPORT, "utf8")) {
  console.error(`The public API differs from ${REPORT}. If the change only adds to it, run \`npm run api\`.`);
  process.exitCode = 1;
}
