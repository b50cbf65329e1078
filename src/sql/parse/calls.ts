// Calls, with the clauses that follow an aggregate or a window function.
import { toLiteral } from "../../expr/arguments.js";
import { literal } from "../../expr/bound.js";
import {
  type AggregateNode,
  type CallNode,
  callNode,
  castNode,
  type ExprNode,
  type FrameEdge,
  type LiteralNode,
  type WindowFrame,
} from "../../expr/nodes.js";
import { definitionOf } from "../../functions/catalog.js";
import type { FunctionDefinition } from "../../functions/definition.js";
import { BOOLEAN, DATE, INT, STRING, TIMESTAMP, VOID } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { MICROS_PER_MILLI } from "../../types/time/calendar.js";
import { placed, pointingAt } from "../places.js";
import type { ClockNode } from "../syntax.js";
import type { WindowOrName } from "./named-windows.js";
import type { Parser } from "./parser.js";
import { parseExpression, parseNamedExpression, parseSortKey, parseValue } from "./recursion.js";
import type { Token } from "./tokens.js";
import { castFunctionType, parseSqlType } from "./types.js";

/** Calls that make several rows of one. */
export const GENERATORS = /^(stack|(explode|posexplode|inline)(_outer)?)$/;

/** Calls that change a query's rows. The analyser looks for them; the catalog does not hold them. */
export const ROW_MAKERS = new RegExp(`^(window|session_window)$|${GENERATORS.source}`);

/** What an omitted argument before `ignoreNulls` is. */
const DEFAULTS: Readonly<Record<string, LiteralNode>> = {
  offset: literal(1, INT),
  default: literal(null, VOID),
};

/** `name(args)`, written at a token. */
export function callAt(token: Token, name: string, args: readonly ExprNode[]): CallNode {
  return placed(callNode(name, args), token);
}

/** Reads a call. */
export function parseCall(parser: Parser): ExprNode {
  const token = parser.next();
  const name = token.text.toLowerCase();
  return placed(
    pointingAt(token, () => parseSpecialForm(parser, name) ?? parsePlainCall(parser, name)),
    token,
  );
}

/** The calls whose arguments are more than a list. */
function parseSpecialForm(parser: Parser, name: string): ExprNode | undefined {
  const operand = (): ExprNode => parseExpression(parser);
  const after = (word: string): ExprNode[] => (parser.acceptOneOf(word, ",") ? [operand()] : []);
  const type = castFunctionType(name);
  if (type) return castNode(parser.bracketed(operand), type);
  switch (name) {
    case "cast":
    case "try_cast":
      return parser.bracketed(() => castNode(operand(), parser.after("AS", parseSqlType), name !== "cast"));
    case "extract":
      return parser.bracketed(() => {
        const field = parser.seesName() ? literal(parser.name(), STRING) : operand();
        return callNode(name, [field, ...after("FROM")]);
      });
    case "substr":
    case "substring":
      return parser.bracketed(() => {
        const [text, start] = [operand(), after("FROM")];
        if (start.length === 0 && parser.sees("FOR")) parser.fail("FROM");
        return callNode(name, [text, ...start, ...after("FOR")]);
      });
    case "trim":
      return parser.bracketed(() => {
        const isColumn = /^[,.)]$/.test(parser.peek(1).key);
        const side = (isColumn ? undefined : parser.acceptOneOf("BOTH", "LEADING", "TRAILING")) ?? "BOTH";
        const args = [...(parser.sees("FROM") ? [] : [operand()]), ...after("FROM")];
        return callNode({ BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" }[side], args);
      });
    case "now":
    case "current_timestamp":
    case "current_date": {
      const isBare = !parser.accept("(");
      if (!isBare) parser.expect(")");
      const now = literal(BigInt(parser.startedAt) * MICROS_PER_MILLI, TIMESTAMP);
      const input = name === "current_date" ? castNode(now, DATE) : now;
      const clock: ClockNode = { kind: "alias", name: `${name}()`, input, word: isBare ? name : undefined };
      return clock;
    }
    default:
      return undefined;
  }
}

function parsePlainCall(parser: Parser, name: string): ExprNode {
  const definition = ROW_MAKERS.test(name) ? undefined : definitionOf(name);
  const { distinct, given, inside } = parser.bracketed(() => {
    const distinct = parseQuantifier(parser) === "DISTINCT";
    const given = parser.sees(")")
      ? []
      : parser.list(name === "struct" ? parseNamedExpression : parseExpression);
    return { distinct, given, inside: parseNullTreatment(parser) };
  });
  const orderBy = parser.accept("WITHIN", "GROUP")
    ? parser.bracketed(() => {
        parser.expect("ORDER", "BY");
        return parser.list(parseSortKey);
      })
    : [];
  const filter = parseFilter(parser);
  const ignoresNulls = inside ?? parseNullTreatment(parser);
  const args =
    ignoresNulls === undefined ? given : withNullTreatment(definitionOf(name), given, ignoresNulls);
  const call: AggregateNode = Object.freeze({ kind: "aggregate", name, args, distinct, orderBy, filter });
  if (parser.accept("OVER")) return parser.windows.over(call, parseWindow(parser));
  // Analysis refuses these clauses on a function of one row.
  const hasClauses = distinct || orderBy.length > 0 || filter;
  return hasClauses || definition?.kind === "aggregate" || definition?.kind === "window"
    ? call
    : callNode(name, args);
}

function parseFilter(parser: Parser): ExprNode | undefined {
  if (!parser.sees("FILTER", "(")) return undefined;
  parser.next();
  return parser.bracketed(() => parser.after("WHERE", parseExpression));
}

/** Reads ALL or DISTINCT, unless the word is a column. */
export function parseQuantifier(parser: Parser): "ALL" | "DISTINCT" | undefined {
  return /^([,.)]|FROM|AS)$/.test(parser.peek(1).key) ? undefined : parser.acceptOneOf("ALL", "DISTINCT");
}

function parseNullTreatment(parser: Parser): boolean | undefined {
  return parser.accept("IGNORE", "NULLS") ? true : parser.accept("RESPECT", "NULLS") ? false : undefined;
}

/** `IGNORE NULLS` is the `ignoreNulls` argument that the builders pass. */
function withNullTreatment(
  { name, parameters }: FunctionDefinition,
  args: readonly ExprNode[],
  ignores: boolean,
): readonly ExprNode[] {
  const position = parameters.findIndex((parameter) => parameter.name === "ignoreNulls");
  if (position < 0)
    throw new SheafError("INVALID_SQL_SYNTAX", `${name} takes no IGNORE NULLS or RESPECT NULLS.`);
  const leading = parameters.slice(0, position).map((parameter, i) => args[i] ?? DEFAULTS[parameter.name]);
  if (leading.some((arg) => !arg) || args.length > position + 1) return args;
  return [...leading, literal(ignores, BOOLEAN)];
}

/** Reads a window, or its name. */
export function parseWindow(parser: Parser): WindowOrName {
  if (parser.seesName()) return parser.next();
  return parser.bracketed(() => {
    if (parser.seesName() && parser.peek(1).key === ")") return parser.next();
    const keysAfter = (...words: string[]): boolean => words.some((word) => parser.accept(word, "BY"));
    return {
      partitionBy: keysAfter("PARTITION", "DISTRIBUTE") ? parser.list(parseExpression) : [],
      orderBy: keysAfter("ORDER", "SORT") ? parser.list(parseSortKey) : [],
      frame: parseFrame(parser),
    };
  });
}

function parseFrame(parser: Parser): WindowFrame | undefined {
  const word = parser.acceptOneOf("ROWS", "RANGE");
  if (!word) return undefined;
  const unit = word === "ROWS" ? "rows" : "range";
  if (!parser.accept("BETWEEN")) return { unit, start: parseEdge(parser), end: "current row" };
  return { unit, start: parseEdge(parser), end: parser.after("AND", parseEdge) };
}

function parseEdge(parser: Parser): FrameEdge {
  if (parser.accept("CURRENT", "ROW")) return "current row";
  const token = parser.peek();
  const offset = parser.accept("UNBOUNDED") ? undefined : parseValue(parser);
  const precedes =
    (parser.acceptOneOf("PRECEDING", "FOLLOWING") ?? parser.fail("PRECEDING or FOLLOWING")) === "PRECEDING";
  if (!offset) return precedes ? "unbounded preceding" : "unbounded following";
  if (!precedes) return { offset };
  // A number from a parameter must stay one that follows the key's type.
  const isFlexible = offset.kind === "literal" && offset.flexible;
  return { offset: isFlexible ? toLiteral(-(offset.value as number)) : callAt(token, "negative", [offset]) };
}
