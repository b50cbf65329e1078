// The grammar is recursive: a call holds expressions, and an expression holds queries. Its files are not. Each imports
// only from those before it in calls, primaries, expressions, from, queries, and reaches a later rule through here.
import type { ExprNode, SortKey } from "../../expr/nodes.js";
import type { Query } from "../syntax.js";
import type { Parser } from "./parser.js";

/** Reads an expression. */
export const parseExpression = (parser: Parser): ExprNode => parser.grammar.parseExpression(parser);

/** Reads an expression and its alias, if it has one. */
export const parseNamedExpression = (parser: Parser): ExprNode => parser.grammar.parseNamedExpression(parser);

/** Reads arithmetic and comparisons, whose operators bind at least as tightly as `least`. */
export const parseValue = (parser: Parser, least?: number): ExprNode =>
  parser.grammar.parseValue(parser, least);

/** Reads `value DESC NULLS LAST`. */
export const parseSortKey = (parser: Parser): SortKey => parser.grammar.parseSortKey(parser);

/** Reads a query. */
export const parseQuery = (parser: Parser): Query => parser.grammar.parseQuery(parser);
