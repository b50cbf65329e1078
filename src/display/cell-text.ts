import type { DataType } from "../types/data-type.js";
import type { Scalar } from "../types/scalar.js";
import { shortestFloat } from "../types/text/format-floating.js";
import { type Formatter, scalarFormatter } from "../types/text/format.js";
import { quoteName } from "../types/type-string.js";
import { escapeControls, stringLiteral } from "./escape.js";

const NULL = "NULL";

/** Bare, such text would pass for NULL, for an empty cell, for other text or for a quoted string. */
const AMBIGUOUS = /^(?:NULL|".*"|)$|^\s|\s$/s;

/**
 * Spells values, NULL included, for a person to read. Only the first `longest` characters, bytes or items of a
 * value are read, so that a huge one is cheap: the caller must show fewer than that.
 */
export function cellFormatter(type: DataType, timeZone: string, longest: number): Formatter {
  const format = literalFormatter(type, timeZone, longest);
  if (type.kind !== "string") return format;
  return (value) => {
    if (typeof value !== "string") return format(value);
    const start = value.slice(0, longest);
    return AMBIGUOUS.test(start) ? stringLiteral(start) : escapeControls(start);
  };
}

/** Quotes every string, as is needed inside a nested value. */
function literalFormatter(type: DataType, timeZone: string, longest: number): Formatter {
  const format = valueFormatter(type, timeZone, longest);
  return (value) => (value === null ? NULL : format(value));
}

function valueFormatter(type: DataType, timeZone: string, longest: number): Formatter {
  const inner = (type: DataType): Formatter => literalFormatter(type, timeZone, longest);
  const list = (items: Scalar, format: (item: Scalar, index: number) => string): string =>
    (items as readonly Scalar[]).slice(0, longest).map(format).join(", ");
  switch (type.kind) {
    case "string":
      return (value) => stringLiteral((value as string).slice(0, longest));
    case "opaque":
      return (value) => escapeControls((value as string).slice(0, longest));
    case "float":
      return (value) => numberText(shortestFloat(value as number));
    case "double":
      return (value) => numberText(value as number);
    case "binary":
      return (value) => hexText((value as Uint8Array).subarray(0, longest));
    case "array": {
      const element = inner(type.element);
      return (items) => `[${list(items, element)}]`;
    }
    case "struct": {
      const names = type.members.map(({ name }) => escapeControls(quoteName(name)));
      const members = type.members.map((member) => inner(member.type));
      return (values) => `{${list(values, (value, i) => `${names[i]}: ${members[i](value)}`)}}`;
    }
    case "map": {
      const [key, value] = [inner(type.key), inner(type.value)];
      const entry = (pair: Scalar): string =>
        `${key((pair as Scalar[])[0])} -> ${value((pair as Scalar[])[1])}`;
      return (pairs) => `{${list(pairs, entry)}}`;
    }
    default:
      return scalarFormatter(type, timeZone);
  }
}

function numberText(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

function hexText(bytes: Uint8Array): string {
  return `0x${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
