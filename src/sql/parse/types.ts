import {
  arrayType,
  BIGINT,
  type DataType,
  DAY_TIME,
  decimalType,
  FLOAT,
  INT,
  mapType,
  MAX_PRECISION,
  type Member,
  nullable,
  simple,
  SIMPLE_KINDS,
  SMALLINT,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  YEAR_MONTH,
} from "../../types/data-type.js";
import { quote } from "../../types/errors.js";
import { suggest } from "../../types/suggestions.js";
import { MAX_TYPE_DEPTH } from "../../types/type-string.js";
import { errorAt } from "../places.js";
import { parseUnit } from "./intervals.js";
import type { Parser } from "./parser.js";
import type { Token } from "./tokens.js";

const SYNONYMS: ReadonlyMap<string, DataType> = new Map([
  ...SIMPLE_KINDS.map((kind) => [kind.toUpperCase(), simple(kind)] as const),
  ["BYTE", TINYINT],
  ["SHORT", SMALLINT],
  ["INTEGER", INT],
  ["LONG", BIGINT],
  ["REAL", FLOAT],
  ["TIMESTAMP_LTZ", TIMESTAMP],
]);

const DEFAULT_DECIMAL = decimalType(10, 0);

/** The type that a function such as `int(x)` casts to, if it is one of those. */
export function castFunctionType(name: string): DataType | undefined {
  if (name === "decimal") return DEFAULT_DECIMAL;
  return /^(boolean|(tiny|small|big)?int|float|double|string|binary|date|timestamp)$/.test(name)
    ? SYNONYMS.get(name.toUpperCase())
    : undefined;
}

/** Reads a type as SQL spells it. */
export function parseSqlType(parser: Parser, depth: number = 0): DataType {
  const token = parser.peek();
  const refuse = (reason: string): never => {
    throw errorAt(token, "UNSUPPORTED_DATATYPE", reason);
  };
  if (token.kind !== "word") parser.fail("a type");
  if (depth > MAX_TYPE_DEPTH) refuse(`Types nest at most ${MAX_TYPE_DEPTH} deep.`);
  const inner = (): DataType => nullable(parseSqlType(parser, depth + 1));
  const angled = <T>(read: () => T): T => {
    parser.expect("<");
    const result = read();
    parser.expect(">");
    return result;
  };
  switch (parser.next().key) {
    case "DECIMAL":
    case "DEC":
    case "NUMERIC": {
      const [precision = DEFAULT_DECIMAL.precision, scale = 0, ...rest] = parseSizes(parser);
      if (precision >= 1 && precision <= MAX_PRECISION && scale <= precision && rest.length === 0)
        return decimalType(precision, scale);
      return refuse(
        `A decimal's precision is from 1 to ${MAX_PRECISION}, and its scale at most the precision.`,
      );
    }
    case "CHAR":
    case "CHARACTER":
    case "VARCHAR":
      parseSizes(parser);
      return STRING;
    case "INTERVAL":
      return parseIntervalType(parser, token);
    case "ARRAY":
      return arrayType(angled(inner));
    case "MAP":
      return angled(() => mapType(nullable(inner(), false), parser.after(",", inner)));
    case "STRUCT": {
      const member = (): Member => {
        const name = parser.name();
        parser.accept(":");
        return { name, type: inner() };
      };
      return structType(parser.accept("<>") ? [] : angled(() => parser.list(member)));
    }
    default:
      if (token.key === "TIMESTAMP" && parser.accept("WITHOUT", "TIME", "ZONE")) return TIMESTAMP_NTZ;
      return (
        SYNONYMS.get(token.key) ??
        refuse(
          `No type is named ${quote(token.text)}. ${suggest(token.key, [...SYNONYMS.keys(), "DECIMAL"])}`,
        )
      );
  }
}

function parseSizes(parser: Parser): number[] {
  const size = (): number =>
    parser.peek().kind === "number" && /^\d+$/.test(parser.peek().text)
      ? Number(parser.next().text)
      : parser.fail("a whole number");
  return parser.sees("(") ? parser.bracketedList(size) : [];
}

/** A cast to an interval counts in its last field, so only those that end in Sheaf's own unit mean the same. */
function parseIntervalType(parser: Parser, token: Token): DataType {
  const first = parseUnit(parser);
  const last = parser.accept("TO") ? parseUnit(parser) : first;
  if (last === "MONTH" && /^(YEAR|MONTH)$/.test(first ?? "")) return YEAR_MONTH;
  if (last === "SECOND" && /^(DAY|HOUR|MINUTE|SECOND)$/.test(first ?? "")) return DAY_TIME;
  return parser.refuse(
    "This interval type",
    "Cast to INTERVAL YEAR TO MONTH or INTERVAL DAY TO SECOND, or multiply by INTERVAL 1 DAY.",
    token,
  );
}
