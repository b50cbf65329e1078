// The kinds of parameter that functions share, with Spark's implicit casts.
import {
  BOOLEAN,
  containsType,
  type DataType,
  DATE,
  DOUBLE,
  INT,
  isDatetime,
  isInterval,
  isNested,
  isNumeric,
  isOrderable,
  STRING,
  TIMESTAMP,
} from "../types/data-type.js";
import type { Accepts } from "./definition.js";

/** Takes the types that pass a test as they are. With a `fallback`, text and a bare NULL are cast to it. */
export function keeping(
  description: string,
  test: (type: DataType) => boolean,
  fallback?: DataType,
): Accepts {
  return {
    description,
    coerce: (type) =>
      test(type) ? type : type.kind === "string" || type.kind === "void" ? fallback : undefined,
  };
}

/** Casts to `target` from text, from a bare NULL, and from the types that pass a test. */
export function castingTo(description: string, target: DataType, test: (type: DataType) => boolean): Accepts {
  return {
    description,
    coerce: (type) => (test(type) || type.kind === "string" || type.kind === "void" ? target : undefined),
  };
}

/** Anything at all, for a function that looks only at whether there is a value. */
export const ANYTHING: Accepts = keeping("any value", () => true);

export const ANY_VALUE: Accepts = keeping(
  "a value of a type that Sheaf computes on",
  (type) => !containsType(type, ({ kind }) => kind === "opaque"),
);

export const ORDERABLE: Accepts = keeping("a value that can be ordered", isOrderable);

export const NUMBER: Accepts = keeping("a number", isNumeric, DOUBLE);

export const AS_DOUBLE: Accepts = castingTo("a number", DOUBLE, isNumeric);

export const AS_TEXT: Accepts = castingTo(
  "text",
  STRING,
  (type) => !isNested(type) && type.kind !== "opaque",
);

/** A boolean, or text that is cast to one. */
export const AS_BOOLEAN: Accepts = castingTo("a boolean", BOOLEAN, ({ kind }) => kind === "boolean");

/** A boolean, with no cast from text: a condition that is text is nearly always a mistake. */
export const CONDITION: Accepts = {
  description: "a boolean",
  coerce: ({ kind }) => (kind === "boolean" || kind === "void" ? BOOLEAN : undefined),
};

export const NUMBER_OR_INTERVAL: Accepts = keeping(
  "a number or an interval",
  (type) => isNumeric(type) || isInterval(type),
  DOUBLE,
);

export const AS_INT: Accepts = castingTo("a whole number", INT, isNumeric);

export const AS_DATE: Accepts = castingTo("a date", DATE, isDatetime);

export const AS_TIMESTAMP: Accepts = castingTo("a timestamp", TIMESTAMP, isDatetime);

export const DATETIME: Accepts = keeping("a date or a timestamp", isDatetime, TIMESTAMP);

export const TEXT_OR_BINARY: Accepts = {
  description: "text or binary",
  coerce: (type) => (type.kind === "binary" ? type : AS_TEXT.coerce(type)),
};
