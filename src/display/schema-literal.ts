import type { Member } from "../types/data-type.js";
import { formatType } from "../types/type-string.js";
import { stringLiteral } from "./escape.js";

/** The object literal that declares these columns, ready to paste as `schema`. */
export function schemaLiteral(columns: readonly Member[]): string {
  if (columns.length === 0) return "{}";
  const lines = columns.map(({ name, type }) => `  ${keyLiteral(name)}: ${stringLiteral(formatType(type))},`);
  return ["{", ...lines, "}"].join("\n");
}

function keyLiteral(name: string): string {
  // Unless it is computed, this key sets the object's prototype, even in quotes.
  if (name === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}
