import { checkFunctionArguments } from "../types/argument-count.js";
import { toLiteral, toName } from "./arguments.js";
import { Expr } from "./expr.js";
import { columnNode } from "./nodes.js";
import type { Literal, NameOf, OperandTerm, Ref } from "./terms.js";

/**
 * A column. Its name is checked against the frame whose verb is given it.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ low: 1, high: 3 }]).filter(col("high").gt(col("low"))).show();
 * ```
 */
export function col<Name extends string>(name: Name): Expr<Ref<Name>, Name> {
  checkFunctionArguments("col", 1, arguments);
  return new Expr(columnNode(toName(name, "col")));
}

/**
 * A constant. A number is a double, but beside an integer or a decimal it is exact.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ pay: 10 }]).withColumn("currency", lit("EUR")).show();
 * ```
 */
export function lit<V extends Literal>(value: V): Expr<OperandTerm<V>, NameOf<V>> {
  checkFunctionArguments("lit", 1, arguments);
  return new Expr(toLiteral(value));
}
