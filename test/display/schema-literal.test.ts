import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { schemaLiteral } from "../../src/display/schema-literal.js";
import { parseType } from "../../src/types/type-string.js";

const literal = (entries) => schemaLiteral(entries.map(([name, type]) => ({ name, type: parseType(type) })));

test("only the names that need quotes get them", () => {
  const entries = Object.entries({ name: "string", "unit price": "decimal(9,2)?" });
  expect(literal(entries)).toBe('{\n  name: "string",\n  "unit price": "decimal(9,2)?",\n}');
  expect(literal([])).toBe("{}");
});

test("pasted as JavaScript, it gives the schema back", () => {
  const names = ["__proto__", "", "1st", 'a"b\\', "line\nbreak\u202e", "日本"];
  const entries = names.map((name) => [name, 'struct<`a"b`:array<int?>>?']);
  expect(literal(entries)).not.toContain("\u202e");
  expect(Object.entries(runInNewContext(`(${literal(entries)})`))).toEqual(entries);
});
