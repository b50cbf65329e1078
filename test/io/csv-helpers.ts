import { expect } from "vitest";
import { readScalars } from "../../src/arrow/operations/scalars.js";
import { loadCsv } from "../../src/io/csv/load.js";
import { formatType, parseType } from "../../src/types/type-string.js";

/** Loads any source. */
export function load(source, { schema = {}, ...options } = {}) {
  return loadCsv(
    source,
    options,
    new Map(Object.entries(schema).map(([name, type]) => [name, parseType(type)])),
  );
}

/** Each column of a source as `[type, ...values]`, by name. */
export async function columnsOf(source, options?) {
  const { columns, table } = await load(source, options);
  return Object.fromEntries(
    columns.map(({ name, type }, i) => [
      name,
      [formatType(type), ...table.columns[i].chunks.flatMap((chunk) => readScalars(type, chunk))],
    ]),
  );
}

/** The same for text. */
export const read = (text, options?) => columnsOf(Buffer.from(text), options);

/** The one column of a file that holds these cells. */
export async function column(cells, { type, ...options } = {}) {
  const text = `n,x\n${cells.map((cell) => `0,${cell.includes(",") ? `"${cell}"` : cell}\n`).join("")}`;
  return (await read(text, { ...options, schema: type ? { x: type } : {} })).x;
}

export const days = (iso) => Date.parse(iso) / 86_400_000;
export const micros = (iso) => BigInt(Date.parse(iso)) * 1000n;
export const failure = (code, message) => ({
  name: "SheafError",
  code,
  message: expect.stringMatching(message),
});
