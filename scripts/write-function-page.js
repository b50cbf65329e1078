// Brings the tables of docs/functions.md up to date with the last build.
import { readFileSync, writeFileSync } from "node:fs";
import { allDefinitions } from "../dist/functions/catalog.js";
import * as sheaf from "../dist/index.js";
import { parseType } from "../dist/types/type-string.js";
import { withFunctionTables } from "./function-tables.js";

const page = new URL("../docs/functions.md", import.meta.url);
writeFileSync(
  page,
  withFunctionTables(readFileSync(page, "utf8"), { sheaf, definitions: allDefinitions(), parseType }),
);
