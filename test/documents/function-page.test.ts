import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withFunctionTables } from "../../scripts/function-tables.js";
import { allDefinitions } from "../../src/functions/catalog.js";
import * as builders from "../../src/functions/index.js";
import * as sheaf from "../../src/index.js";
import { parseType } from "../../src/types/type-string.js";

const page = readFileSync("docs/functions.md", "utf8");

test("the function page is current; if not, run `npm run docs:functions`", () => {
  expect(page).toBe(withFunctionTables(page, { sheaf, definitions: allDefinitions(), parseType }));
});

test("it has every builder and every method of an expression", () => {
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(sheaf.lit(1)));
  const names = [
    ...Object.keys(builders),
    ...methods.filter((name) => !["constructor", "toString", "apply"].includes(name)),
  ];
  expect(names.filter((name) => !new RegExp(`[\`.]${name}[(\`]`).test(page))).toEqual([]);
});
