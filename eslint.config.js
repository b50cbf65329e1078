import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import importRules from "./scripts/import-rules.js";

/**
 * The order of the subfolders in each folder: each may import only from those before it. `*` is the folder's own files.
 * Where it is left out, some of those lie below the subfolders and some above. Subfolders in one array use each other.
 */
const IMPORT_ORDERS = {
  src: [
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
    "plot",
    "spark",
    "*",
  ],
  "src/types": [["text", "time"]],
  "src/functions": ["aggregates", "scalars", "windows"],
  "src/optimizer": ["cardinality", "join-order", "rules"],
  "src/arrow": ["layout", "operations", "apache", "javascript"],
  "src/kernels": ["generated", "*", "memory", "vectors", "assembly"],
  "src/kernels/assembly": [
    "scalars",
    "decimals",
    "keys",
    "sorting",
    "aggregates",
    "windows",
    "csv",
    "parquet",
  ],
  "src/compute": ["keys", ["scalars", "casts"], ["aggregates", "sketches"], "joins", "windows"],
  "src/exec": ["runtime", "memory", "pipelines", "operators", "*"],
  "src/exec/operators": ["sources", "streaming", "sort", "aggregate", "join", "window"],
  "src/io": ["*", "csv", "json", "ipc", "parquet", "stream"],
  "src/sql": ["parse", "analyze", "write"],
  "src/spark": ["protocol", "translate", "*"],
};

export default defineConfig(
  globalIgnores(["dist", "coverage", "site", ".spark", ".ci/jupyter", "src/kernels/generated"]),
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    plugins: { sheaf: importRules },
    rules: {
      "sheaf/import-direction": ["error", { root: import.meta.dirname, orders: IMPORT_ORDERS }],
      "sheaf/no-import-cycles": "error",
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
