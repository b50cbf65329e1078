import {
  type DataType,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  type Member,
  nullable,
  type TypeOf,
} from "../../types/data-type.js";
import { fitsPrecision, parseExact, powerOfTen } from "../../types/decimal.js";
import { quote, SheafError } from "../../types/errors.js";
import type { Scalar } from "../../types/scalar.js";
import { type Parser, scalarParser } from "../../types/text/parse.js";
import { formatType, typeName } from "../../types/type-string.js";
import type { DateOrder } from "../csv/spelt-dates.js";
import { type Cursor, NON_FINITE, type Token } from "./cursor.js";
import { plainDate } from "./dates.js";

/** These always fit an `int`. */
const SHORT_INTEGER = /^-?[1-9]\d{0,8}$/;

/** Reads the value at the cursor as a value of one type. */
type ValueReader = (cursor: Cursor) => Scalar;

/** Where a value belongs, for messages, and how its dates are spelt. */
interface Destination {
  readonly path: string;
  readonly timeZone: string;
  readonly dateOrder: DateOrder | undefined;
}

/** Reads an object as the values of these members. A missing key is NULL, and other keys are passed over. */
export function objectReader(
  members: readonly Member[],
  destinationOf: (name: string) => Destination,
): (cursor: Cursor) => Scalar[] {
  const positions = new Map(members.map(({ name }, i) => [name, i]));
  const readers = members.map(({ name, type }) => valueReader(type, destinationOf(name)));
  const required = members.flatMap(({ type }, i) => (type.nullable ? [] : [i]));
  const nulls: Scalar[] = members.map(() => null);
  return (cursor) => {
    const start = cursor.at;
    const values = nulls.slice();
    let next = 0;
    for (let key = cursor.nextKey(true); key !== undefined; key = cursor.nextKey(false)) {
      // Keys mostly come in one order, and comparing is cheaper than hashing.
      const position = next < members.length && members[next].name === key ? next : positions.get(key);
      if (position === undefined) cursor.skip();
      else {
        values[position] = readers[position](cursor);
        next = position + 1;
      }
    }
    for (const i of required) {
      if (values[i] === null)
        throw noValue(destinationOf(members[i].name).path, members[i].type, cursor.place(start));
    }
    return values;
  };
}

function valueReader(type: DataType, destination: Destination): ValueReader {
  const read = presentReader(type, destination);
  return (cursor) => {
    const token = cursor.token();
    const start = cursor.at;
    const value = token === "null" ? cursor.null() : read(cursor, token);
    if (value === null && !type.nullable) throw noValue(destination.path, type, cursor.place(start));
    if (value !== undefined) return value;
    cursor.at = start;
    cursor.skip();
    const remedy =
      isDatetime(type) && token === "string" ? "set 'dateOrder' if day and month may be swapped, " : "";
    throw new SheafError(
      "CAST_INVALID_INPUT",
      `Cannot read ${quote(cursor.text.slice(start, cursor.at))} as ${typeName(type)} for ${quote(destination.path)} ` +
        `at ${cursor.place(start)}. Mend the value, ${remedy}or declare "string", which holds any value.`,
    );
  };
}

/** Gives undefined for a value that the type cannot hold. */
type PresentReader = (cursor: Cursor, token: Token) => Scalar | undefined;

function presentReader(type: DataType, destination: Destination): PresentReader {
  switch (type.kind) {
    case "string":
      return (cursor, token) => {
        if (token === "string") return cursor.string();
        const start = cursor.at;
        cursor.skip();
        return cursor.text.slice(start, cursor.at);
      };
    case "array": {
      const read = valueReader(type.element, destination);
      return (cursor, token) => {
        if (token !== "array") return undefined;
        const items: Scalar[] = [];
        while (cursor.nextItem(items.length === 0)) items.push(read(cursor));
        return items;
      };
    }
    case "struct": {
      const read = objectReader(type.members, (name) => ({
        ...destination,
        path: `${destination.path}.${name}`,
      }));
      return (cursor, token) => (token === "object" ? read(cursor) : undefined);
    }
    case "map":
      return mapReader(type, destination);
    default: {
      const parse = textParser(type, destination);
      const parseNumber = numberParser(type, parse);
      return (cursor, token) => {
        if (token === "number") return parseNumber(cursor.number());
        if (token === "string") return parse(cursor.string());
        return token === "boolean" && type.kind === "boolean" ? cursor.boolean() : undefined;
      };
    }
  }
}

/** A number too large for its type must not become infinite. */
function numberParser(type: DataType, parse: Parser): Parser {
  if (type.kind === "int") return (text) => (SHORT_INTEGER.test(text) ? Number(text) : parse(text));
  if (!isFloating(type)) return isNumeric(type) ? parse : () => undefined;
  const convert = type.kind === "double" ? Number : parse;
  return (text) => {
    const value = convert(text);
    return Number.isFinite(value) || NON_FINITE.includes(text) ? value : undefined;
  };
}

function mapReader(type: TypeOf<"map">, destination: Destination): PresentReader {
  if (isNested(type.key)) throw nestedKeys(destination.path, type.key);
  const [parseKey, read] = [textParser(type.key, destination), valueReader(type.value, destination)];
  return (cursor, token) => {
    if (token !== "object") return undefined;
    const pairs = new Map<unknown, Scalar>();
    for (let text = cursor.nextKey(true); text !== undefined; text = cursor.nextKey(false)) {
      const key = parseKey(text);
      if (key === undefined) return undefined;
      pairs.set(key instanceof Uint8Array ? key.join() : key, [key, read(cursor)]);
    }
    return [...pairs.values()];
  };
}

function textParser(type: DataType, { timeZone, dateOrder }: Destination): Parser {
  const cast = scalarParser(type, timeZone) ?? (() => undefined);
  if (type.kind === "binary") return fromBase64;
  if (isDatetime(type)) {
    return (text) => {
      const date = plainDate(text, dateOrder ?? "dmy");
      if (date) return date.clue && !dateOrder ? undefined : cast(date.text);
      // A cast would also take a bare year, or a time of today.
      return /^[-+]?\d+-\d+-\d/.test(text) ? cast(text) : undefined;
    };
  }
  if (isIntegral(type)) return (text) => cast(text) ?? cast(wholeNumberIn(text));
  if (type.kind !== "decimal") return cast;
  return (text) => {
    const value = cast(text) as bigint | undefined;
    return value !== undefined && fitsPrecision(value, type.precision) ? value : undefined;
  };
}

/** The digits of a whole number that is spelt `3.0` or `1e3`, or else nothing. */
function wholeNumberIn(text: string): string {
  const exact = parseExact(text);
  if (!exact) return "";
  const unit = powerOfTen(exact.scale);
  return exact.unscaled % unit === 0n ? String(exact.unscaled / unit) : "";
}

function fromBase64(text: string): Uint8Array | undefined {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}

function noValue(path: string, type: DataType, place: string): SheafError {
  return new SheafError(
    "NOT_NULL_ASSERT_VIOLATION",
    `There is no value at ${place} for ${quote(path)}, which is declared "${formatType(type)}". ` +
      `Declare "${formatType(nullable(type))}" to allow NULL.`,
  );
}

/** The error for a map that no JSON object can stand for. */
export function nestedKeys(column: string, key: DataType): SheafError {
  return new SheafError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `The column ${quote(column)} has a map with keys of ${typeName(key)}, and JSON's keys are text. Use Parquet or Arrow.`,
  );
}
