// Operators, from the loosest to the tightest.
import { literal } from "../../expr/bound.js";
import { callNode, castNode, type ExprNode, type SortKey } from "../../expr/nodes.js";
import { BOOLEAN, STRING } from "../../types/data-type.js";
import { quote } from "../../types/errors.js";
import { errorAt, placed } from "../places.js";
import { callAt } from "./calls.js";
import { numberLiteral, parseString } from "./literals.js";
import type { Parser } from "./parser.js";
import { parsePrimary, parseSubquery, rowOf } from "./primaries.js";
import { parseSqlType } from "./types.js";

const COMPARISONS: Readonly<Record<string, string>> = {
  "=": "=",
  "==": "=",
  "<=>": "<=>",
  "<": "<",
  "<=": "<=",
  "!>": "<=",
  ">": ">",
  ">=": ">=",
  "!<": ">=",
};

/** How tightly each operator between two values binds. */
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [
    [...Object.keys(COMPARISONS), "<>", "!="],
    ["|"],
    ["^"],
    ["&"],
    ["+", "-", "||"],
    ["*", "/", "%", "DIV"],
  ].flatMap((signs, level) => signs.map((sign) => [sign, level] as const)),
);

const PATTERN_TESTS: Readonly<Record<string, string>> = {
  LIKE: "like",
  ILIKE: "ilike",
  RLIKE: "rlike",
  REGEXP: "rlike",
};

/** Reads an expression. */
export function parseExpression(parser: Parser): ExprNode {
  return parseChain(parser, "OR", () => parseChain(parser, "AND", () => parseNegation(parser)));
}

/** Reads an expression and its alias, if it has one. */
export function parseNamedExpression(parser: Parser): ExprNode {
  const token = parser.peek();
  const input = parseExpression(parser);
  const name = input.kind === "star" ? undefined : parser.alias();
  return name === undefined ? input : placed(Object.freeze({ kind: "alias", input, name }), token);
}

/** Reads an expression that errors about its whole clause will point at, even if it is a constant. */
export function parseClauseExpression(parser: Parser): ExprNode {
  const token = parser.peek();
  const node = parseExpression(parser);
  return node.kind === "literal" ? placed(node, token) : node;
}

/** Reads `value DESC NULLS LAST`. */
export function parseSortKey(parser: Parser): SortKey {
  const value = parseClauseExpression(parser);
  const descending = parser.acceptOneOf("ASC", "DESC") === "DESC";
  const nulls = parser.accept("NULLS")
    ? (parser.acceptOneOf("FIRST", "LAST") ?? parser.fail("FIRST or LAST"))
    : "";
  return Object.freeze({ value, descending, nullsFirst: nulls ? nulls === "FIRST" : !descending });
}

/** A chain is one node, however long. */
function parseChain(parser: Parser, word: "AND" | "OR", parseOperand: () => ExprNode): ExprNode {
  const operands = [parseOperand()];
  const token = parser.peek();
  while (parser.accept(word)) operands.push(parseOperand());
  return operands.length === 1 ? operands[0] : callAt(token, word.toLowerCase(), operands);
}

function parseNegation(parser: Parser): ExprNode {
  const token = parser.peek();
  if (!parser.acceptOneOf("NOT", "!")) return parsePredicate(parser);
  return callAt(token, "not", [parser.nested(() => parseNegation(parser))]);
}

function parsePredicate(parser: Parser): ExprNode {
  const value = parseValue(parser);
  const token = parser.peek();
  const isIs = parser.accept("IS");
  const isNegated = parser.accept("NOT");
  if (isIs && parser.acceptOneOf("NULL", "UNKNOWN"))
    return callAt(token, isNegated ? "isnotnull" : "isnull", [value]);
  if (isIs && parser.accept("DISTINCT", "FROM"))
    return negated(callAt(token, "<=>", [value, parseValue(parser)]), !isNegated);
  const test = isIs ? parseTruthTest(parser, value) : parseTest(parser, value, isNegated);
  if (test) return negated(placed(test, token), isNegated);
  return isNegated ? parser.fail("BETWEEN, IN or LIKE") : value;
}

function negated(test: ExprNode, isNegated: boolean): ExprNode {
  return isNegated ? callNode("not", [test]) : test;
}

function parseTruthTest(parser: Parser, value: ExprNode): ExprNode {
  const word = parser.acceptOneOf("TRUE", "FALSE") ?? parser.fail("NULL, TRUE, FALSE or DISTINCT FROM");
  return callNode("<=>", [value, literal(word === "TRUE", BOOLEAN)]);
}

function parseTest(parser: Parser, value: ExprNode, isNegated: boolean): ExprNode | undefined {
  const token = parser.peek();
  if (parser.accept("BETWEEN")) {
    const low = callAt(token, ">=", [value, parseValue(parser)]);
    parser.expect("AND");
    return callNode("and", [low, callAt(token, "<=", [value, parseValue(parser)])]);
  }
  if (parser.accept("IN")) {
    return parser.seesBracketedQuery()
      ? parseSubquery(parser, "in", rowOf(value))
      : callNode("in", [value, ...parser.bracketedList(parseExpression)]);
  }
  if (!Object.hasOwn(PATTERN_TESTS, token.key)) return undefined;
  const name = PATTERN_TESTS[parser.next().key];
  const quantifier = parser.peek(1).key === "(" ? parser.acceptOneOf("ANY", "SOME", "ALL") : undefined;
  if (!quantifier)
    return callNode(name, [value, name === "rlike" ? parseValue(parser) : parseLikePattern(parser)]);
  const tests = parser.bracketedList(parseExpression).map((pattern) => callAt(token, name, [value, pattern]));
  // Spark reads `NOT LIKE ANY` as "any does not match".
  return callNode((quantifier === "ALL") !== isNegated ? "and" : "or", tests);
}

/** With ESCAPE, the pattern is respelt with backslashes. */
function parseLikePattern(parser: Parser): ExprNode {
  const pattern = parseValue(parser);
  const token = parser.peek();
  if (!parser.accept("ESCAPE")) return pattern;
  const escape = parseString(parser);
  if ([...escape].length !== 1) throw errorAt(token, "INVALID_ESCAPE_CHAR", "ESCAPE takes one character.");
  if (pattern.kind !== "literal" || typeof pattern.value !== "string")
    return parser.refuse("ESCAPE after a pattern that is not a string", "Escape with a backslash.", token);
  const characters = [...pattern.value];
  let respelt = "";
  for (let at = 0; at < characters.length; at++) {
    const isEscaped = characters[at] === escape;
    const character = characters[isEscaped ? ++at : at];
    if (isEscaped && character !== "%" && character !== "_" && character !== escape)
      throw errorAt(
        token,
        "INVALID_FORMAT",
        `In this pattern, ${quote(escape)} must come before %, _ or itself.`,
      );
    respelt += character === "\\" || (isEscaped && /[%_]/.test(character)) ? `\\${character}` : character;
  }
  return literal(respelt, STRING);
}

/** Reads arithmetic and comparisons, whose operators bind at least as tightly as `least`. */
export function parseValue(parser: Parser, least: number = 0): ExprNode {
  let left = parseUnary(parser);
  for (let token = parser.peek(); (PRECEDENCE.get(token.key) ?? -1) >= least; token = parser.peek()) {
    const { key } = parser.next();
    const operands = [left];
    do operands.push(parseValue(parser, PRECEDENCE.get(key)! + 1));
    while (key === "||" && parser.accept(key));
    const isUnequal = key === "<>" || key === "!=";
    const name = isUnequal ? "=" : key === "||" ? "concat" : (COMPARISONS[key] ?? key.toLowerCase());
    left = negated(callAt(token, name, operands), isUnequal);
  }
  return left;
}

function parseUnary(parser: Parser): ExprNode {
  const token = parser.peek();
  const sign = parser.acceptOneOf("-", "+", "~");
  if (!sign) return parseSuffixes(parser, parsePrimary(parser));
  if (sign === "-" && parser.peek().kind === "number")
    return parseSuffixes(parser, numberLiteral(parser.next(), sign));
  const name = { "-": "negative", "+": "positive", "~": "~" }[sign];
  return callAt(token, name, [parser.nested(() => parseUnary(parser))]);
}

function parseSuffixes(parser: Parser, start: ExprNode): ExprNode {
  for (let value = start; ;) {
    const token = parser.peek();
    if (parser.accept("::")) value = placed(castNode(value, parseSqlType(parser)), token);
    else if (parser.accept(".")) value = callAt(token, ".", [value, literal(parser.name(), STRING)]);
    else if (parser.accept("[")) {
      value = callAt(token, "[]", [value, parser.nested(() => parseExpression(parser))]);
      parser.expect("]");
    } else return value;
  }
}
