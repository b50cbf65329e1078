// The FROM clause: tables, joins, PIVOT, UNPIVOT and LATERAL VIEW.
import type { ExprNode } from "../../expr/nodes.js";
import type { JoinKind } from "../../plan/nodes.js";
import { errorAt, placed } from "../places.js";
import type {
  From,
  FromStep,
  GeneratorStep,
  JoinStep,
  PivotStep,
  TableAlias,
  TablePrimary,
  TimeWindowTable,
  UnpivotStep,
} from "../syntax.js";
import { callAt } from "./calls.js";
import { parseClauseExpression, parseExpression, parseNamedExpression } from "./expressions.js";
import type { Parser } from "./parser.js";
import { parseColumn, rowOf } from "./primaries.js";
import { parseQuery } from "./recursion.js";

/** Reads a FROM clause. As in Spark, a comma is a join like any other, and they go from left to right. */
export function parseFrom(parser: Parser): From {
  const first = parseTable(parser);
  const steps: FromStep[] = [];
  for (;;) {
    const token = parser.peek();
    const step = parsePivot(parser) ?? parseUnpivot(parser) ?? parseLateralView(parser) ?? parseJoin(parser);
    if (!step) return { first, steps };
    steps.push(placed(step, token));
  }
}

function parseJoin(parser: Parser): JoinStep | undefined {
  const start = parser.peek();
  if (parser.accept(",")) return { kind: "join", how: "inner", right: parseTable(parser) };
  const isNatural = parser.accept("NATURAL");
  const side = parser.acceptOneOf("INNER", "CROSS", "LEFT", "RIGHT", "FULL");
  const filter = !side || side === "LEFT" ? parser.acceptOneOf("SEMI", "ANTI") : undefined;
  if (side && side !== "INNER" && side !== "CROSS" && !filter) parser.accept("OUTER");
  if (isNatural && side === "CROSS")
    throw errorAt(start, "INCOMPATIBLE_JOIN_TYPES", "A join is NATURAL or CROSS, not both. Remove one.");
  if (parser.peek() === start && !parser.sees("JOIN")) return undefined;
  parser.expect("JOIN");
  const how = (filter ?? (side === "CROSS" ? undefined : side) ?? "INNER").toLowerCase() as JoinKind;
  const join = { kind: "join", how, right: parseTable(parser) } as const;
  if (isNatural) return { ...join, using: "natural" };
  if (parser.accept("USING")) return { ...join, using: parseNames(parser) };
  return parser.accept("ON") ? { ...join, on: parseClauseExpression(parser) } : join;
}

/** Reads `(a, b)`. */
export function parseNames(parser: Parser): string[] {
  return parser.bracketedList(() => parser.name());
}

/** Reads one table with its alias. */
export function parseTable(parser: Parser): TablePrimary {
  const token = parser.peek();
  if (parser.sees("LATERAL"))
    parser.refuse(
      "A LATERAL subquery",
      "Use a join, a correlated subquery in SELECT, or LATERAL VIEW explode(...).",
    );
  const table = parseUnnamedTable(parser);
  if (parser.sees("TABLESAMPLE")) parser.refuse("TABLESAMPLE", "Use LIMIT or WHERE.");
  return placed({ ...table, alias: parseTableAlias(parser) }, token);
}

function parseUnnamedTable(parser: Parser): TablePrimary {
  const alias = undefined;
  if (parser.accept("VALUES"))
    return { kind: "values", rows: parser.list(() => rowOf(parseExpression(parser))), alias };
  if (parser.seesBracketedQuery())
    return { kind: "subquery", query: parser.bracketed(() => parseQuery(parser)), alias };
  if (parser.sees("(")) return { kind: "nested", from: parser.bracketed(() => parseFrom(parser)), alias };
  if (parser.sees("TABLE", "(")) {
    parser.next();
    return parser.bracketed(() => parseUnnamedTable(parser));
  }
  if (parser.sees("TUMBLE", "(") || parser.sees("HOP", "(")) return { ...parseTimeWindow(parser), alias };
  if (!parser.seesName()) parser.fail("a table");
  const name = parseColumn(parser).path!.join(".");
  return parser.sees("(")
    ? { kind: "function", name: name.toLowerCase(), args: parser.bracketedList(parseExpression, true), alias }
    : { kind: "named", name, alias };
}

/** `TUMBLE(TABLE t, DESCRIPTOR(time), size, offset)` or `HOP(TABLE t, DESCRIPTOR(time), slide, size, offset)`. */
function parseTimeWindow(parser: Parser): TimeWindowTable {
  const hops = parser.next().key === "HOP";
  return parser.bracketed(() => {
    const token = parser.peek();
    if (parser.peek(1).key !== "(") parser.accept("TABLE");
    const input = placed(parseUnnamedTable(parser), token);
    parser.expect(",", "DESCRIPTOR");
    const time = parser.bracketed(() => parseColumn(parser));
    const duration = (): ExprNode => {
      parser.expect(",");
      return parseExpression(parser);
    };
    const slide = duration();
    const size = hops ? duration() : slide;
    return {
      kind: "timeWindow",
      input,
      args: [time, size, slide, ...(parser.sees(",") ? [duration()] : [])],
    };
  });
}

function parseTableAlias(parser: Parser): TableAlias | undefined {
  const name = parser.alias();
  return name === undefined
    ? undefined
    : { name, columns: parser.sees("(") ? parseNames(parser) : undefined };
}

/** Reads `item` or `(item, item)`. */
function oneOrSeveral<T>(parser: Parser, read: (parser: Parser) => T): T[] {
  return parser.sees("(") ? parser.bracketedList(read) : [read(parser)];
}

function parsePivot(parser: Parser): PivotStep | undefined {
  if (!parser.accept("PIVOT")) return undefined;
  const clauses = parser.bracketed(() => ({
    results: parser.list(parseNamedExpression),
    columns: parser.after("FOR", () => oneOrSeveral(parser, parseColumn)),
    cells: parser.after("IN", () => parser.bracketedList(parseNamedExpression)),
  }));
  return { kind: "pivot", ...clauses, alias: parseTableAlias(parser) };
}

function parseUnpivot(parser: Parser): UnpivotStep | undefined {
  if (!parser.accept("UNPIVOT")) return undefined;
  const keepsNulls = !parser.accept("EXCLUDE", "NULLS") && parser.accept("INCLUDE", "NULLS");
  const row = (): UnpivotStep["rows"][number] => ({
    columns: oneOrSeveral(parser, parseColumn),
    label: parser.alias(),
  });
  const clauses = parser.bracketed(() => ({
    valueNames: oneOrSeveral(parser, () => parser.name()),
    labelName: parser.after("FOR", () => parser.name()),
    rows: parser.after("IN", () => parser.bracketedList(row)),
  }));
  return { kind: "unpivot", keepsNulls, ...clauses, alias: parseTableAlias(parser) };
}

function parseLateralView(parser: Parser): GeneratorStep | undefined {
  if (!parser.accept("LATERAL", "VIEW")) return undefined;
  const outer = parser.accept("OUTER");
  const call = callAt(parser.peek(), parser.name().toLowerCase(), parser.bracketedList(parseExpression));
  const name = parser.sees("AS") ? "" : parser.name();
  const first = parser.alias();
  const columns = first === undefined ? undefined : [first];
  while (columns && parser.accept(",")) columns.push(parser.name());
  return { kind: "generator", call, outer, alias: { name, columns } };
}
