import { Expr } from "../expr/expr.js";
import { checkArgumentCount } from "../types/argument-count.js";
import type { SqlParameters } from "./parse/parser.js";
import { parseLoneExpression } from "./parse/statements.js";

/**
 * An expression in Spark SQL. Its names ignore case, and its type is known only at run time.
 *
 * @example
 * ```ts
 * const frame = DataFrame.fromColumns({ x: [1, 2, 3], y: [1, 0, 1] });
 * frame.agg({ total: expr("sum(x) FILTER (WHERE y > :least)", { least: 0 }) }).show(); // 4
 * ```
 */
export function expr(text: string, parameters?: SqlParameters): Expr<string, string> {
  checkArgumentCount("expr", 2, arguments);
  return new Expr(parseLoneExpression(text, parameters));
}
