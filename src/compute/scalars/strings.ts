import { STRING } from "../../types/data-type.js";
import { checkValueLength, joinValues } from "../../types/join-values.js";
import type { Scalar } from "../../types/scalar.js";
import { onScalars, type ScalarImplementation } from "./evaluator.js";

type Characters = string | Uint8Array;

const SURROGATE = /[\ud800-\udfff]/;

/** Something with one element for each code point or byte. */
function unitsOf(value: Characters): Characters | string[] {
  return typeof value === "string" && SURROGATE.test(value) ? Array.from(value) : value;
}

function slice(units: Characters | string[], start: number, end: number): Characters {
  const part = units.slice(Math.max(start, 0), Math.max(end, 0));
  return Array.isArray(part) ? part.join("") : part;
}

function trimming(sides: "left" | "right" | "both"): ScalarImplementation {
  return onScalars(() => (first: string, second?: string) => {
    const [unwanted, units] = second === undefined ? [" ", first] : [first, Array.from(second)];
    let [start, end] = [0, units.length];
    while (sides !== "right" && start < end && unwanted.includes(units[start])) start++;
    while (sides !== "left" && start < end && unwanted.includes(units[end - 1])) end--;
    return slice(units, start, end);
  });
}

function repeatTo(pad: Characters, length: number): Characters {
  checkValueLength(length);
  if (typeof pad !== "string") return new Uint8Array(length).map((_, i) => pad[i % pad.length]);
  const units = unitsOf(pad);
  return pad.repeat(Math.floor(length / units.length)) + (slice(units, 0, length % units.length) as string);
}

function padding(side: "left" | "right"): ScalarImplementation {
  return onScalars(({ type }) => {
    const blank = type.kind === "binary" ? new Uint8Array(1) : " ";
    return (value: Characters, length: number, pad: Characters = blank) => {
      const units = unitsOf(value);
      if (length <= units.length || pad.length === 0) return slice(units, 0, length);
      const filler = repeatTo(pad, length - units.length);
      return joinValues(type, side === "left" ? [filler, value] : [value, filler]);
    };
  });
}

function hex(value: bigint | Uint8Array): string {
  const digits =
    typeof value === "bigint"
      ? BigInt.asUintN(64, value).toString(16)
      : Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return digits.toUpperCase();
}

function unhex(digits: string): Uint8Array | null {
  if (/[^\da-f]/i.test(digits)) return null;
  const pairs = (digits.length % 2 ? `0${digits}` : digits).match(/../g) ?? [];
  return Uint8Array.from(pairs, (pair: string) => parseInt(pair, 16));
}

const concatWs: ScalarImplementation =
  ({ query, type }, args) =>
  (batch, active) => {
    const [separators, ...columns] = args.map((arg) => query.scalars(arg(batch, active)));
    const partsAt = (row: number): Scalar[] =>
      columns.flatMap((column): Scalar => column[row]).filter((part) => part !== null);
    return query.fromScalars(
      type,
      separators.map((separator, row) =>
        separator === null ? null : joinValues(type, partsAt(row), separator),
      ),
    );
  };

/** The functions of text and binary that need no pattern, and run a row at a time. */
export const strings: Record<string, ScalarImplementation> = {
  trim: trimming("both"),
  ltrim: trimming("left"),
  rtrim: trimming("right"),
  concat_ws: concatWs,
  replace: onScalars(
    () =>
      (text: string, search: string, replacement: string = "") =>
        search === "" ? text : joinValues(STRING, text.split(search), replacement),
  ),
  lpad: padding("left"),
  rpad: padding("right"),
  hex: onScalars(() => hex),
  unhex: onScalars(() => unhex),
};
