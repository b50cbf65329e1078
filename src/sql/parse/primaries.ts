// The expressions that no operator splits: names, brackets, CASE and subqueries.
import { callNode, type ColumnNode, type ExprNode, type StarNode } from "../../expr/nodes.js";
import { placed } from "../places.js";
import type { SubqueryNode } from "../syntax.js";
import { callAt, parseCall } from "./calls.js";
import { parseLiteral } from "./literals.js";
import type { Parser } from "./parser.js";
import { parseExpression, parseNamedExpression, parseQuery } from "./recursion.js";
import type { Token } from "./tokens.js";

/** Words that cannot be a bare column, so that a missing expression is reported where it is missing. */
const NOT_COLUMNS = /^(SELECT|FROM|WHERE|HAVING|UNION|JOIN|ON|AS|AND|OR|WHEN|THEN|ELSE)$/;

// `(a, b)` is a struct, except where the grammar reads it as a list.
const tuples = new WeakSet<ExprNode>();

/** The items of `(a, b)`, or else the one expression. */
export function itemsOf(node: ExprNode): readonly ExprNode[] {
  return node.kind === "call" && tuples.has(node) ? node.args : [node];
}

/** The values of a row, which is written as `(a, b)`, as `struct(a, b)` or as its one value. */
export function rowOf(node: ExprNode): readonly ExprNode[] {
  return node.kind === "call" && node.name === "struct" && node.args.length > 0 ? node.args : [node];
}

/** Reads a constant, a column, a call, or something in brackets. */
export function parsePrimary(parser: Parser): ExprNode {
  const token = parser.peek();
  const constant = parseLiteral(parser);
  if (constant) return constant;
  if (parser.seesBracketedQuery()) return parseSubquery(parser, "value", []);
  if (parser.sees("(")) {
    const items = parser.bracketedList(parseNamedExpression);
    if (items.length === 1) return items[0];
    const tuple = callAt(token, "struct", items);
    tuples.add(tuple);
    return tuple;
  }
  if (parser.accept("*")) return parseStar(parser, token, []);
  if (parser.accept("CASE"))
    return placed(
      parser.nested(() => parseCase(parser)),
      token,
    );
  if (parser.sees("EXISTS", "(")) {
    parser.next();
    return parseSubquery(parser, "exists", []);
  }
  const isCall = parser.peek(1).key === "(" && token.key !== "IDENTIFIER";
  const endsClause =
    NOT_COLUMNS.test(token.key) || (/^(GROUP|ORDER)$/.test(token.key) && parser.peek(1).key === "BY");
  if (!parser.seesName() || endsClause) parser.fail("an expression");
  const isClock = /^CURRENT_(DATE|TIMESTAMP)$/.test(token.key) && parser.peek(1).key !== ".";
  return isCall || isClock ? parseCall(parser) : parseColumnOrStar(parser);
}

/** Reads a name with its qualifier and members, such as `t.address.city`. */
export function parseColumn(parser: Parser): ColumnNode {
  const token = parser.peek();
  const path = parser.path();
  while (parser.sees(".") && parser.seesName(1)) path.push(...parser.after(".", () => parser.path()));
  return placed(Object.freeze({ kind: "column", name: path.at(-1)!, path }), token);
}

/** Reads a query in brackets as part of an expression. */
export function parseSubquery(
  parser: Parser,
  test: SubqueryNode["test"],
  operands: readonly ExprNode[],
): SubqueryNode {
  const token = parser.peek();
  if (parser.timeZone === undefined) parser.refuse("A subquery in expr()", "Use SqlSession.sql, or a join.");
  const query = parser.bracketed(() => parseQuery(parser));
  const name = { value: "scalarsubquery()", exists: "exists()", in: "listquery()" }[test];
  return placed(Object.freeze({ kind: "column", name, test, query, operands }), token);
}

function parseColumnOrStar(parser: Parser): ExprNode {
  const token = parser.peek();
  const column = parseColumn(parser);
  return parser.accept(".", "*") ? parseStar(parser, token, column.path!) : column;
}

function parseStar(parser: Parser, token: Token, owner: readonly string[]): StarNode {
  const hasExceptions = parser.sees("EXCEPT", "(") && !parser.seesQuery(2) && parser.peek(2).key !== "(";
  const except = hasExceptions ? parser.after("EXCEPT", () => parser.bracketedList(parseColumn)) : [];
  return placed(Object.freeze({ kind: "star", owner, except }), token);
}

function parseCase(parser: Parser): ExprNode {
  const subject = parser.sees("WHEN") ? undefined : parseExpression(parser);
  const branches: ExprNode[] = [];
  do {
    parser.expect("WHEN");
    const token = parser.peek();
    const test = parseExpression(parser);
    parser.expect("THEN");
    branches.push(subject ? callAt(token, "=", [subject, test]) : test, parseExpression(parser));
  } while (parser.sees("WHEN"));
  if (parser.accept("ELSE")) branches.push(parseExpression(parser));
  parser.expect("END");
  return callNode("when", branches);
}
