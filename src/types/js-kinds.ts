import { isDecimal } from "./decimal.js";
import { DayTimeInterval, YearMonthInterval } from "./intervals.js";

/** What a JavaScript value is, as far as SQL types go. A primitive's kind is its `typeof`. */
export type JsKind =
  | "null"
  | "boolean"
  | "number"
  | "bigint"
  | "string"
  | "Uint8Array"
  | "Date"
  | "Decimal"
  | "YearMonthInterval"
  | "DayTimeInterval"
  | "array"
  | "Map"
  | "object"
  | "other";

/** The built-in class of an object. Unlike `instanceof`, it holds across realms, such as a notebook's cells. */
export function builtInClass(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether a value is a typed array of any realm. */
export function isTypedArray(value: unknown): value is ArrayBufferView & ArrayLike<number | bigint> {
  return ArrayBuffer.isView(value) && "length" in value;
}

/** Classifies a value of any realm. A typed array other than bytes is an `array`. */
export function jsKindOf(value: unknown): JsKind {
  if (value === null || value === undefined) return "null";
  const kind = typeof value;
  if (kind === "function" || kind === "symbol") return "other";
  if (kind !== "object") return kind as JsKind;
  if (value instanceof Date) return "Date";
  if (Array.isArray(value)) return "array";
  if (value instanceof YearMonthInterval) return "YearMonthInterval";
  if (value instanceof DayTimeInterval) return "DayTimeInterval";
  if (isDecimal(value)) return "Decimal";
  const name = builtInClass(value);
  if (name === "Date" || name === "Map" || name === "Uint8Array") return name;
  if (isTypedArray(value)) return "array";
  return name === "Object" ? "object" : "other";
}

/** Whether an object, of any realm, has a class other than `Object`, and so may have getters and private fields. */
export function isInstance(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype !== null && Object.getPrototypeOf(prototype) !== null;
}

/** Whether an instance has neither a property of its own nor one of the `declared` ones. All such would look alike. */
export function hidesItsState(value: object, declared: readonly string[] = []): boolean {
  return (
    isInstance(value) &&
    Object.keys(value).length === 0 &&
    !declared.some((name) => name in value && !(name in Object.prototype))
  );
}

/** The way out for a value that `hidesItsState`. */
export const HIDDEN_STATE =
  "it has no properties of its own. Convert it to text or a plain object, or name its getters in 'schema'";

/** A property that a schema names. It may be a getter, but not what every object inherits, such as `toString`. */
export function declaredProperty(record: object, name: string): unknown {
  return Object.hasOwn(record, name) || !(name in Object.prototype)
    ? (record as Record<string, unknown>)[name]
    : undefined;
}

/**
 * An object to copy with `{ ...blank }` and then fill in. The copies share one shape, and assigning
 * to a name such as `__proto__` sets an ordinary property.
 */
export function blankRecord(names: readonly string[]): Record<string, unknown> {
  // V8 lays a parsed object out in one piece, which makes its copies a quarter quicker to fill.
  const members = names.map((name) => `${JSON.stringify(name)}:null`);
  return JSON.parse(`{${members.join()}}`) as Record<string, unknown>;
}
