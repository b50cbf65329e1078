import { pathToFileURL } from "node:url";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of `src/`. Each may import only from those before it. */
const LAYERS = [
  "types",
  "expr",
  "functions",
  "plan",
  "optimizer",
  "arrow",
  "kernels",
  "compute",
  "physical",
  "exec",
  "io",
  "sql",
  "display",
  "frame",
];

const importDirection = {
  meta: { messages: { upward: "src/{{from}} may not import from src/{{to}}, which is built on it." } },
  create(context) {
    const file = pathToFileURL(context.filename);
    const source = new URL("src/", import.meta.url).href;
    const folderOf = (url) => url.href.slice(source.length).split("/")[0];
    const rank = (folder) => (LAYERS.includes(folder) ? LAYERS.indexOf(folder) : LAYERS.length);
    const check = (node) => {
      if (!node.source?.value?.startsWith(".")) return;
      const [from, to] = [folderOf(file), folderOf(new URL(node.source.value, file))];
      if (rank(to) > rank(from)) context.report({ node, messageId: "upward", data: { from, to } });
    };
    return { "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration": check };
  },
};

export default defineConfig(
  globalIgnores(["dist", "coverage", "site", ".spark", ".ci/jupyter", "src/kernels/generated"]),
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    plugins: { sheaf: { rules: { "import-direction": importDirection } } },
    rules: {
      "sheaf/import-direction": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-eval": "error",
      "no-new-func": "error",
      "no-sequences": ["error", { allowInParentheses: false }],
      eqeqeq: "error",
      // Public functions count their `arguments`, which a rest parameter would add to their signatures.
      "prefer-rest-params": "off",
    },
  },
  {
    // AssemblyScript has 64-bit literals, and its == compares values.
    files: ["src/kernels/assembly/**"],
    rules: { "no-loss-of-precision": "off", eqeqeq: "off" },
  },
);
