import {
  type DataType,
  innerTypes,
  isDatetime,
  isFloating,
  isInterval,
  isNested,
  type Member,
} from "../../types/data-type.js";
import { FLAG } from "../../types/options.js";
import type { Scalar } from "../../types/scalar.js";
import type { Formatter } from "../../types/text/format.js";
import type { Encoder } from "../format.js";
import { fileFormatter, spellChunk, textPieces } from "../text-output.js";
import { nestedKeys } from "./readers.js";

/**
 * How to write a JSON file.
 *
 * @example
 * ```ts
 * const options: JsonWriteOptions = { lines: true };
 * await DataFrame.fromColumns({ a: [2, 1] }).writeJson(new WritableStream(), options);
 * ```
 */
export interface JsonWriteOptions {
  /** Writes JSON Lines rather than one array. By default only for a file named `.jsonl` or `.ndjson`. */
  readonly lines?: boolean;
}

/** Writes an object on each line, with every key. */
export const JSON_ENCODER: Encoder<JsonWriteOptions> = {
  rules: { lines: FLAG },
  encode({ columns, tables, timeZone }, options, extension) {
    const { lines = extension === "jsonl" || extension === "ndjson" } = options;
    const keys = keysOf(columns);
    const formats = columns.map(({ name, type }) => jsonFormatter(type, timeZone, name));
    let separator = "\n";
    return textPieces(tables, {
      head: lines ? "" : "[",
      rowsOf(chunks) {
        const cells = chunks.map((chunk, i) => spellChunk(columns[i].type, chunk, formats[i]));
        return (row) => {
          let line = lines ? "{" : `${separator}{`;
          for (let i = 0; i < cells.length; i++) line += keys[i] + (cells[i][row] ?? "null");
          separator = ",\n";
          return line + (lines ? "}\n" : "}");
        };
      },
      tail: lines ? "" : "\n]\n",
    });
  },
};

function keysOf(members: readonly Member[]): string[] {
  return members.map(({ name }, i) => `${i > 0 ? "," : ""}${JSON.stringify(name)}:`);
}

function jsonFormatter(type: DataType, timeZone: string, column: string): Formatter {
  const inner = innerTypes(type).map((each): Formatter => {
    const format = jsonFormatter(each, timeZone, column);
    return (value) => (value === null ? "null" : format(value));
  });
  switch (type.kind) {
    case "array":
      return (items) => `[${(items as Scalar[]).map(inner[0]).join(",")}]`;
    case "struct": {
      const keys = keysOf(type.members);
      return (values) => `{${(values as Scalar[]).map((value, i) => keys[i] + inner[i](value)).join("")}}`;
    }
    case "map": {
      if (isNested(type.key)) throw nestedKeys(column, type.key);
      const key = (value: Scalar): string => inner[0](value).replace(/^[^"].*/, '"$&"');
      return (pairs) => `{${(pairs as Scalar[][]).map(([k, v]) => `${key(k)}:${inner[1](v)}`).join(",")}}`;
    }
    case "string":
    case "opaque":
      return (text) => JSON.stringify(text);
    case "binary":
      return (bytes) => `"${base64Of(bytes as Uint8Array)}"`;
    default: {
      const format = fileFormatter(type, timeZone);
      if (isFloating(type)) return (value) => (Number.isFinite(value) ? format(value) : `"${format(value)}"`);
      return isDatetime(type) || isInterval(type) ? (value) => `"${format(value)}"` : format;
    }
  }
}

function base64Of(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += String.fromCharCode(byte);
  return btoa(text);
}
