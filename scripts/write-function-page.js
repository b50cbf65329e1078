// Brings the tables of docs/functions.md up to date with the source.
import { readFileSync, writeFileSync } from "node:fs";
import { bundle } from "./bundle.js";
import { withFunctionTables } from "./function-tables.js";

// The package does not export the definitions.
const dir = "node_modules/.cache/sheaf";
await bundle(["./src/index.ts", "./src/functions/catalog.ts", "./src/types/type-string.ts"], dir);
const [sheaf, { allDefinitions }, { parseType }] = await Promise.all(
  ["index", "catalog", "type-string"].map((name) => import(`../${dir}/${name}.js`)),
);

const page = new URL("../docs/functions.md", import.meta.url);
writeFileSync(
  page,
  withFunctionTables(readFileSync(page, "utf8"), { sheaf, definitions: allDefinitions(), parseType }),
);
