// SELECT, set operations, WITH, ORDER BY and LIMIT.
import type { ExprNode } from "../../expr/nodes.js";
import { placed } from "../places.js";
import type {
  From,
  GroupBy,
  GroupElement,
  NamedQuery,
  NamesNode,
  Query,
  QueryBody,
  Select,
  SetStep,
} from "../syntax.js";
import { GENERATORS, parseQuantifier, parseWindow } from "./calls.js";
import { parseClauseExpression, parseExpression, parseNamedExpression, parseSortKey } from "./expressions.js";
import { parseFrom, parseNames, parseTable } from "./from.js";
import { NamedWindows } from "./named-windows.js";
import type { Parser } from "./parser.js";
import { itemsOf } from "./primaries.js";

const CHANGES_DATA = /^(INSERT|UPDATE|DELETE|MERGE|TRUNCATE|LOAD|REPLACE)$/;

/** Reads a query. */
export function parseQuery(parser: Parser): Query {
  const token = parser.peek();
  const outerWindows = parser.windows;
  parser.windows = new NamedWindows();
  const named = parser.accept("WITH") ? parseWith(parser) : [];
  const body = parseSets(parser, ["UNION", "EXCEPT", "MINUS"], () =>
    parseSets(parser, ["INTERSECT"], () => parseBody(parser)),
  );
  const orderBy = parser.accept("ORDER", "BY") ? parser.list(parseSortKey) : [];
  if (/^(SORT|CLUSTER|DISTRIBUTE)$/.test(parser.peek().key))
    parser.refuse(`${parser.peek().key} BY`, "A frame has no partitions: use ORDER BY.");
  parseWindowClause(parser);
  const limit = parser.accept("LIMIT") && !parser.accept("ALL") ? parseClauseExpression(parser) : undefined;
  const offset = parser.accept("OFFSET") ? parseClauseExpression(parser) : undefined;
  parser.windows.complete();
  parser.windows = outerWindows;
  return placed({ kind: "query", named, body, orderBy, limit, offset }, token);
}

/** Reads `name (columns)`, and then its query with `readQuery`. */
export function parseNamedQuery(parser: Parser, readQuery: () => Query): NamedQuery {
  const token = parser.peek();
  const name = parser.name();
  const columns = parser.sees("(") && !parser.seesBracketedQuery() ? parseNames(parser) : undefined;
  parser.accept("AS");
  return placed({ name, columns, query: readQuery() }, token);
}

function parseWith(parser: Parser): NamedQuery[] {
  if (parser.sees("RECURSIVE") && parser.peek(1).key !== "AS" && parser.seesName(1))
    parser.refuse("WITH RECURSIVE", "Repeat the step in a loop, and union the results.");
  return parser.list(() => parseNamedQuery(parser, () => parser.bracketed(() => parseQuery(parser))));
}

function parseSets(parser: Parser, words: string[], parseOperand: () => QueryBody): QueryBody {
  const first = parseOperand();
  const steps: SetStep[] = [];
  for (let token = parser.peek(); parser.acceptOneOf(...words); token = parser.peek()) {
    const verb = token.key === "UNION" ? "union" : token.key === "INTERSECT" ? "intersect" : "except";
    const all = parser.acceptOneOf("ALL", "DISTINCT") === "ALL";
    steps.push(placed({ verb, all, right: parseOperand() }, token));
  }
  return steps.length === 0 ? first : { kind: "sets", first, steps };
}

function parseBody(parser: Parser): QueryBody {
  if (parser.sees("(")) return parser.bracketed(() => parseQuery(parser));
  if (parser.sees("SELECT")) return parseSelect(parser);
  if (parser.accept("FROM")) {
    const from = parseFrom(parser);
    return parser.sees("SELECT") ? parseSelect(parser, from) : everythingFrom(from);
  }
  if (CHANGES_DATA.test(parser.peek().key))
    parser.refuse(
      parser.peek().key,
      "Frames never change: select the rows that you want, and register the result.",
    );
  if (!parser.sees("VALUES") && !parser.accept("TABLE")) parser.fail("SELECT");
  return everythingFrom({ first: parseTable(parser), steps: [] });
}

function everythingFrom(from: From): Select {
  return { kind: "select", distinct: false, items: [{ kind: "star" }], from };
}

/** An item of SELECT. One that makes several columns may name each. */
function parseItem(parser: Parser): ExprNode {
  const token = parser.peek();
  const isGenerator = GENERATORS.test(token.text.toLowerCase()) && parser.peek(1).key === "(";
  if (!isGenerator) return parseNamedExpression(parser);
  const input = parseExpression(parser);
  const isList = parser.sees("(") || (parser.sees("AS", "(") && parser.accept("AS"));
  const names = isList ? parseNames(parser) : [parser.alias() ?? []].flat();
  if (names.length === 0) return input;
  const node: NamesNode = { kind: "alias", input, name: names[0], names };
  return placed(Object.freeze(node), token);
}

/** `leading` is a FROM clause that stood before the word SELECT. */
function parseSelect(parser: Parser, leading?: From): Select {
  const token = parser.next();
  const clause = (word: string): ExprNode | undefined =>
    parser.accept(word) ? parseClauseExpression(parser) : undefined;
  parser.windows.complete();
  parser.windows = new NamedWindows();
  const distinct = parseQuantifier(parser) === "DISTINCT";
  const items = parser.list(parseItem);
  const from = leading ?? (parser.accept("FROM") ? parseFrom(parser) : undefined);
  const where = clause("WHERE");
  const groupBy = parser.sees("GROUP", "BY") ? parseGroupBy(parser) : undefined;
  const having = clause("HAVING");
  parseWindowClause(parser);
  const qualify = clause("QUALIFY");
  return placed({ kind: "select", distinct, items, from, where, groupBy, having, qualify }, token);
}

function parseWindowClause(parser: Parser): void {
  if (!parser.accept("WINDOW")) return;
  parser.list(() => {
    const name = parser.seesName() ? parser.next() : parser.fail("a window's name");
    parser.expect("AS");
    parser.windows.define(name, parseWindow(parser));
  });
}

function parseGroupBy(parser: Parser): GroupBy {
  const token = parser.peek();
  parser.expect("GROUP", "BY");
  const elements = parser.list(parseGroupElement);
  const suffix = parser.accept("WITH")
    ? (parser.acceptOneOf("ROLLUP", "CUBE") ?? parser.fail("ROLLUP or CUBE"))
    : "";
  if (!suffix && !parser.sees("GROUPING", "SETS")) return placed({ elements }, token);
  const parts = elements.map((element) =>
    element.kind === "set" ? element.keys : parser.refuse("A subtotal inside another", "Use one.", token),
  );
  return placed(
    suffix
      ? { elements: [{ kind: suffix === "CUBE" ? "cube" : "rollup", parts }] }
      : { elements: [parseGroupElement(parser)], listed: parts.flat() },
    token,
  );
}

function parseGroupElement(parser: Parser): GroupElement {
  if (parser.accept("GROUPING", "SETS"))
    return { kind: "sets", elements: parser.bracketedList(parseGroupElement) };
  const word = parser.peek(1).key === "(" ? parser.acceptOneOf("ROLLUP", "CUBE") : undefined;
  const keys = (): readonly ExprNode[] => itemsOf(parseClauseExpression(parser));
  if (word) return { kind: word === "CUBE" ? "cube" : "rollup", parts: parser.bracketedList(keys) };
  return { kind: "set", keys: parser.accept("(", ")") ? [] : keys() };
}
