import { literal } from "../../expr/bound.js";
import { castNode, type ExprNode, type LiteralNode } from "../../expr/nodes.js";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DATE,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
} from "../../types/data-type.js";
import { parseExact } from "../../types/decimal.js";
import { quote } from "../../types/errors.js";
import { fitsBits } from "../../types/scalar.js";
import { scalarParser } from "../../types/text/parse.js";
import { typeName } from "../../types/type-string.js";
import { errorAt } from "../places.js";
import { parseIntervalLiteral } from "./intervals.js";
import type { Parser } from "./parser.js";
import type { Token } from "./tokens.js";

const SUFFIX_TYPES: Readonly<Record<string, DataType>> = {
  Y: TINYINT,
  S: SMALLINT,
  L: BIGINT,
  F: FLOAT,
  D: DOUBLE,
};

const TYPED_LITERALS: Readonly<Record<string, DataType>> = {
  DATE,
  TIMESTAMP,
  TIMESTAMP_LTZ: TIMESTAMP,
  TIMESTAMP_NTZ,
};

/** Reads a constant, if one comes next. */
export function parseLiteral(parser: Parser): ExprNode | undefined {
  const token = parser.peek();
  if (token.kind === "number") return numberLiteral(parser.next(), "");
  if (token.kind === "string") return literal(parseString(parser), STRING);
  if (token.kind === "binary") return binaryLiteral(parser.next());
  if (parser.accept("NULL")) return literal(null, VOID);
  if (parser.acceptOneOf("TRUE", "FALSE")) return literal(token.key === "TRUE", BOOLEAN);
  if (Object.hasOwn(TYPED_LITERALS, token.key) && parser.peek(1).kind === "string")
    return typedLiteral(parser);
  return parseIntervalLiteral(parser) ?? parser.parameter();
}

/** Reads strings that stand side by side, as one. */
export function parseString(parser: Parser): string {
  if (parser.peek().kind !== "string") parser.fail("a string");
  let text = "";
  while (parser.peek().kind === "string") text += parser.next().text;
  return text.replace(/\p{Surrogate}/gu, "\ufffd");
}

/** A number is typed by its suffix, or else by its spelling. Its sign is part of it, so the lowest int is an int. */
export function numberLiteral(token: Token, sign: "" | "-"): LiteralNode {
  const [, digits, suffix] = /^(.*?)(BD|[DFLSY])?$/.exec(sign + token.text.toUpperCase())!;
  const type = SUFFIX_TYPES[suffix] ?? (!suffix && digits.includes("E") ? DOUBLE : undefined);
  if (type) {
    const value = scalarParser(type, "UTC")!(digits);
    if (value !== undefined && Math.abs(Number(value)) !== Infinity) return literal(value, type);
    throw errorAt(token, "INVALID_NUMERIC_LITERAL_RANGE", `${quote(digits)} does not fit ${typeName(type)}.`);
  }
  const exact = parseExact(digits);
  if (!exact || exact.precision > MAX_PRECISION) {
    throw errorAt(
      token,
      "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
      `A decimal holds ${MAX_PRECISION} digits, and this has more. End it with D to make it a double.`,
    );
  }
  const { unscaled, precision, scale } = exact;
  if (suffix || digits.includes(".") || !fitsBits(unscaled, 64))
    return literal(unscaled, decimalType(precision, scale));
  return fitsBits(unscaled, 32) ? literal(Number(unscaled), INT) : literal(unscaled, BIGINT);
}

function binaryLiteral(token: Token): LiteralNode {
  if (/[^\da-f]/i.test(token.text))
    throw errorAt(token, "INVALID_TYPED_LITERAL", "A binary literal holds hexadecimal digits, as in X'1F'.");
  const pairs = token.text.padStart(2 * Math.ceil(token.text.length / 2), "0").match(/../g) ?? [];
  return literal(
    Uint8Array.from(pairs, (pair) => parseInt(pair, 16)),
    BINARY,
  );
}

function typedLiteral(parser: Parser): ExprNode {
  const token = parser.next();
  const [type, text] = [TYPED_LITERALS[token.key], parseString(parser)];
  const value = scalarParser(type, parser.timeZone ?? "UTC")!(text);
  if (value === undefined) {
    const example = type === DATE ? "2024-01-31" : "2024-01-31 08:30:00";
    throw errorAt(
      token,
      "INVALID_TYPED_LITERAL",
      `${quote(text)} is not a ${type.kind}, as '${example}' is.`,
    );
  }
  // Only the frame that an expression is given to knows the zone.
  return type === TIMESTAMP && parser.timeZone === undefined
    ? castNode(literal(text, STRING), type)
    : literal(value, type);
}
