import type { ExprNode } from "../../expr/nodes.js";
import { placed } from "../places.js";
import type { Query, Statement } from "../syntax.js";
import { parseExpression, parseNamedExpression, parseSortKey, parseValue } from "./expressions.js";
import { type Grammar, Parser, type SqlParameters } from "./parser.js";
import { parseNamedQuery, parseQuery } from "./queries.js";
import type { Token } from "./tokens.js";

const GRAMMAR: Grammar = { parseExpression, parseNamedExpression, parseValue, parseSortKey, parseQuery };

const COMMANDS =
  /^(ALTER|ANALYZE|CACHE|CREATE|DECLARE|DESC|DESCRIBE|DROP|EXPLAIN|GRANT|REFRESH|RESET|SET|SHOW|USE)$/;

/** Parses one statement. */
export function parseStatement(
  text: unknown,
  parameters: SqlParameters | undefined,
  timeZone: string,
): Statement {
  const parser = new Parser(GRAMMAR, text, parameters, timeZone);
  const token = parser.peek();
  const statement = parseCreateView(parser) ?? parseDropView(parser) ?? parseReadOnlyQuery(parser, token);
  parser.finish();
  return placed(statement, token);
}

/** Parses an expression that stands alone. */
export function parseLoneExpression(text: unknown, parameters: SqlParameters | undefined): ExprNode {
  const parser = new Parser(GRAMMAR, text, parameters);
  const node = parseNamedExpression(parser);
  parser.windows.complete();
  parser.finish();
  return node;
}

function parseReadOnlyQuery(parser: Parser, { key }: Token): Query {
  if (COMMANDS.test(key))
    parser.refuse(`This ${key} statement`, "A session runs queries, CREATE TEMPORARY VIEW and DROP VIEW.");
  return parseQuery(parser);
}

function parseCreateView(parser: Parser): Statement | undefined {
  const replaces = parser.sees("CREATE", "OR", "REPLACE");
  const start = replaces ? ["CREATE", "OR", "REPLACE"] : ["CREATE"];
  if (!["TEMPORARY", "TEMP"].some((word) => parser.accept(...start, word, "VIEW"))) return undefined;
  return { kind: "createView", replaces, view: parseNamedQuery(parser, () => parseQuery(parser)) };
}

function parseDropView(parser: Parser): Statement | undefined {
  if (!parser.accept("DROP", "VIEW")) return undefined;
  return { kind: "dropView", ifExists: parser.accept("IF", "EXISTS"), name: parser.name() };
}
