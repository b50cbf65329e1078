import type { Decimal } from "decimal.js";
import { type DataType, INTEGER_BITS, TIMESTAMP, TIMESTAMP_NTZ, type TypeOf } from "./data-type.js";
import { fitsPrecision, isDecimal, parseExact, rescale } from "./decimal.js";
import { describeValue, quote, SheafError } from "./errors.js";
import type { DayTimeInterval, YearMonthInterval } from "./intervals.js";
import { declaredProperty, HIDDEN_STATE, hidesItsState, type JsKind, jsKindOf } from "./js-kinds.js";
import { MILLIS_PER_DAY } from "./js-reader.js";
import { fitsBits, type Scalar } from "./scalar.js";
import { suggest } from "./suggestions.js";
import { scalarParser } from "./text/parse.js";
import { MICROS_PER_DAY } from "./time/calendar.js";
import { formatType, typeName } from "./type-string.js";

type Writer = (value: unknown) => Scalar;

/** A caller's value as a value of a type. Use `scalarWriter` for many. */
export function toScalar(value: unknown, type: DataType): Scalar {
  return scalarWriter(type)(value);
}

/** Turns a caller's values into values of a type, and refuses any that would change. `undefined` is NULL. */
export function scalarWriter(type: DataType): Writer {
  const write = presentWriter(type);
  return (value) => (value === null || value === undefined ? nullOf(type) : write(value));
}

/** NULL, if the type allows it. */
export function nullOf(type: DataType): null {
  if (type.nullable) return null;
  throw new SheafError(
    "NOT_NULL_ASSERT_VIOLATION",
    `The type ${formatType(type)} does not allow NULL. Declare it as "${formatType(type)}?".`,
  );
}

function presentWriter(type: DataType): Writer {
  const expect = <T>(value: unknown, kind: JsKind): T => {
    if (jsKindOf(value) !== kind) throw mismatch(value, type, `a ${kind}`);
    return value as T;
  };
  switch (type.kind) {
    case "boolean":
      return (value) => expect<boolean>(value, "boolean");
    case "string":
      return (value) => wellFormed(expect<string>(value, "string"));
    case "binary":
      return (value) => new Uint8Array(expect<Uint8Array>(value, "Uint8Array"));
    case "interval year to month":
      return (value) => expect<YearMonthInterval>(value, "YearMonthInterval").months;
    case "interval day to second":
      return (value) => expect<DayTimeInterval>(value, "DayTimeInterval").microseconds;
    case "tinyint":
    case "smallint":
    case "int": {
      const unused = 32 - (INTEGER_BITS[type.kind] ?? 32);
      return (value) =>
        typeof value === "number" && (value << unused) >> unused === value
          ? value | 0
          : Number(integerOf(value, type));
    }
    case "bigint":
      return (value) => integerOf(value, type);
    case "double":
      return (value) => doubleOf(value, type);
    case "float":
      return (value) => floatOf(value, type);
    case "decimal":
      return (value) => unscaledOf(value, type);
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return datetimeWriter(type);
    case "array": {
      const write = scalarWriter(type.element);
      return (value) => {
        if (jsKindOf(value) !== "array") throw mismatch(value, type, "an array");
        return Array.from(value as ArrayLike<unknown>, (item) => write(item));
      };
    }
    case "struct":
      return structWriter(type);
    case "map":
      return mapWriter(type);
    case "void":
    case "opaque":
      return (value) => {
        throw mismatch(value, type, "null");
      };
  }
}

function refusal(code: string, value: unknown, type: DataType, reason: string): SheafError {
  const shown = isDecimal(value) ? `the Decimal ${quote(value.toString())}` : describeValue(value);
  return new SheafError(code, `Cannot store ${shown} as ${typeName(type)}: ${reason}.`);
}

function mismatch(value: unknown, type: DataType, wanted: string): SheafError {
  return refusal(
    "DATATYPE_MISMATCH",
    value,
    type,
    `give ${wanted}, or declare the value's own type and cast it`,
  );
}

const LONE_SURROGATE = /\p{Surrogate}/u;

function wellFormed(text: string): string {
  if (!LONE_SURROGATE.test(text)) return text;
  throw new SheafError(
    "INVALID_UTF8_STRING",
    `The string ${quote(text)} holds half of a surrogate pair, which UTF-8 cannot store. Mend it with toWellFormed().`,
  );
}

function integerOf(value: unknown, type: DataType): bigint {
  const bits = INTEGER_BITS[type.kind] ?? 64;
  const tooLarge = (): SheafError =>
    refusal("CAST_OVERFLOW", value, type, `it needs more than ${bits} bits. Declare a wider type`);
  let integer: bigint;
  if (typeof value === "bigint") {
    integer = value;
  } else if (typeof value !== "number" && !isDecimal(value)) {
    throw mismatch(value, type, "a number or a bigint");
  } else if (typeof value === "number" ? !Number.isInteger(value) : !value.isInteger()) {
    throw refusal("CAST_INVALID_INPUT", value, type, "it is not a whole number. Round it, or declare double");
  } else if (Math.abs(Number(value)) > 2 ** bits) {
    throw tooLarge();
  } else if (typeof value === "number" && !Number.isSafeInteger(value)) {
    throw refusal(
      "CAST_OVERFLOW",
      value,
      type,
      "a number this large may have lost digits. Give a bigint, or declare double",
    );
  } else {
    integer = BigInt(typeof value === "number" ? value : value.toFixed());
  }
  if (!fitsBits(integer, bits)) throw tooLarge();
  return integer;
}

function doubleOf(value: unknown, type: DataType): number {
  if (typeof value === "number") return value;
  if (typeof value !== "bigint" && !isDecimal(value)) throw mismatch(value, type, "a number");
  const number = Number(value);
  if (typeof value === "bigint" ? Number.isFinite(number) && BigInt(number) === value : value.eq(number))
    return number;
  throw refusal("CAST_OVERFLOW", value, type, "it would lose digits. Declare bigint or decimal, and cast it");
}

function floatOf(value: unknown, type: DataType): number {
  const number = doubleOf(value, type);
  const rounded = Math.fround(number);
  const lost =
    typeof value === "bigint" ? rounded !== number : Number.isFinite(number) && !Number.isFinite(rounded);
  if (lost) throw refusal("CAST_OVERFLOW", value, type, "it is too large. Declare double");
  return rounded;
}

function unscaledOf(value: unknown, type: TypeOf<"decimal">): bigint {
  if (
    typeof value !== "string" &&
    typeof value !== "number" &&
    typeof value !== "bigint" &&
    !isDecimal(value)
  ) {
    throw mismatch(value, type, "a Decimal, a string or a number");
  }
  const exact = parseExact((value as string | number | bigint | Decimal).toString().trim());
  if (!exact)
    throw refusal("CAST_INVALID_INPUT", value, type, "give a finite number such as '12.50', or null");
  const unscaled = rescale(exact.unscaled, exact.scale, type.scale);
  if (exact.scale > type.scale && rescale(unscaled, type.scale, exact.scale) !== exact.unscaled) {
    const reason = `it has more than ${type.scale} decimal places. Round it, or declare a larger scale`;
    throw refusal("NUMERIC_VALUE_OUT_OF_RANGE", value, type, reason);
  }
  if (fitsPrecision(unscaled, type.precision)) return unscaled;
  throw refusal(
    "NUMERIC_VALUE_OUT_OF_RANGE",
    value,
    type,
    "it has too many digits. Declare a larger precision",
  );
}

/** A cast would supply today's date for a bare time, and drop the digits after the microseconds. */
const STARTS_WITH_YEAR = /^\s*[+-]?\d{4}/;
const FINER_THAN_MICROS = /\.\d{6}0*[1-9]/;

function datetimeWriter(type: DataType): Writer {
  const [parseInstant, parseWallClock] = [scalarParser(TIMESTAMP, "UTC"), scalarParser(TIMESTAMP_NTZ, "UTC")];
  const invalid = (value: unknown, reason: string): SheafError =>
    refusal("CAST_INVALID_INPUT", value, type, reason);
  const timeOfDay = "it has a time of day in UTC. Give midnight UTC or 'yyyy-mm-dd', or declare timestamp";

  const fromText = (text: string): Scalar => {
    const micros = STARTS_WITH_YEAR.test(text) ? parseInstant?.(text) : undefined;
    if (typeof micros !== "bigint") throw invalid(text, "write it as '2024-12-31' or '2024-12-31 23:59:59'");
    if (FINER_THAN_MICROS.test(text))
      throw invalid(text, "it is finer than a microsecond. Drop the last digits");
    if (type.kind === "timestamp") return micros;
    if (parseWallClock?.(text) !== micros)
      throw invalid(text, "it names a time zone. Drop that, or declare timestamp");
    if (type.kind === "timestamp_ntz") return micros;
    if (micros % MICROS_PER_DAY !== 0n) throw invalid(text, timeOfDay);
    return Number(micros / MICROS_PER_DAY);
  };

  return (value) => {
    if (typeof value === "string") return fromText(value);
    if (jsKindOf(value) !== "Date") throw mismatch(value, type, "a Date or a string");
    const millis = (value as Date).getTime();
    if (Number.isNaN(millis)) throw invalid(value, "give null for a missing value");
    if (type.kind !== "date") return BigInt(millis) * 1000n;
    if (millis % MILLIS_PER_DAY !== 0) throw invalid(value, timeOfDay);
    return millis / MILLIS_PER_DAY;
  };
}

function structWriter(type: TypeOf<"struct">): Writer {
  const names = type.members.map((member) => member.name);
  const known = new Set(names);
  const writers = type.members.map((member) => scalarWriter(member.type));
  return (value) => {
    if (jsKindOf(value) !== "object") throw mismatch(value, type, "a plain object");
    const record = value as Record<string, unknown>;
    const extra = Object.keys(record).find((key) => !known.has(key));
    if (extra !== undefined) {
      throw new SheafError(
        "FIELD_NOT_FOUND",
        `${typeName(type)} has no member ${quote(extra)}. ${suggest(extra, names)}`,
      );
    }
    if (hidesItsState(record, names)) throw refusal("DATATYPE_MISMATCH", value, type, HIDDEN_STATE);
    return names.map((name, i) => writers[i](declaredProperty(record, name)));
  };
}

function mapWriter(type: TypeOf<"map">): Writer {
  const [writeKey, writeValue] = [scalarWriter(type.key), scalarWriter(type.value)];
  return (value) => {
    const kind = jsKindOf(value);
    if (kind !== "Map" && (kind !== "object" || hidesItsState(value as object)))
      throw mismatch(value, type, "a Map");
    const entries = kind === "Map" ? (value as Map<unknown, unknown>) : Object.entries(value as object);
    return distinctKeys(
      Array.from(entries, ([key, item]) => {
        if (key === null || key === undefined)
          throw refusal("NULL_MAP_KEY", value, type, "a key is NULL. Remove it");
        return [writeKey(key), writeValue(item)];
      }),
    );
  };
}

/** Refuses pairs with equal keys, which a `Map` allows for such keys as two `Date`s of one instant. */
export function distinctKeys(pairs: Scalar[][]): Scalar[][] {
  const seen = new Set<Scalar>();
  for (const [key] of pairs) {
    const identity = typeof key === "object" ? spell(key) : key;
    if (seen.has(identity)) {
      throw new SheafError("DUPLICATED_MAP_KEY", "A map has two keys of equal value. Remove one of them.");
    }
    seen.add(identity);
  }
  return pairs;
}

function spell(value: Scalar): string {
  if (Array.isArray(value)) return `[${value.map(spell).join()}]`;
  return typeof value === "string" ? JSON.stringify(value) : `(${String(value)})`;
}
