// What every public function does with its arguments. Its types say the rest.
import { AggregateExpr } from "../expr/aggregate-expr.js";
import { toColumn, toOperand } from "../expr/arguments.js";
import { Expr } from "../expr/expr.js";
import { aggregateNode, callNode, columnNode, type ExprNode } from "../expr/nodes.js";
import type { Call, NamesOf, OperandTerm, OperandTerms, TermOf, TermsOf } from "../expr/terms.js";
import { WindowFunction } from "../expr/window-function.js";

/** The scalar function `Name` under rule `R`, over column arguments `A` and constants `Rest`. */
export type ScalarOf<
  Name extends string,
  R,
  A extends readonly unknown[],
  Rest extends readonly unknown[] = [],
> = Expr<Call<R, TermsOf<A>>, `${Name}(${NamesOf<[...A, ...Rest]>})`>;

/** The aggregate `Name` under rule `R`, over column arguments `A` and constants `Rest`. */
export type AggregateOf<
  Name extends string,
  R,
  A extends readonly unknown[],
  Rest extends readonly unknown[] = [],
> = AggregateExpr<Call<R, TermsOf<A>>, `${Name}(${NamesOf<[...A, ...Rest]>})`>;

/** Column arguments, then operands. Optional operands that were left out are dropped. */
export function argumentNodes(
  name: string,
  columns: readonly unknown[],
  operands: readonly unknown[] = [],
): ExprNode[] {
  const given = operands.slice(0, operands.findLastIndex((operand) => operand !== undefined) + 1);
  return [...columns.map((column) => toColumn(column, name)), ...given.map(toOperand)];
}

/** Builds a call of a scalar function. */
export function buildScalar<T, N extends string>(
  name: string,
  columns: readonly unknown[],
  operands?: readonly unknown[],
): Expr<T, N> {
  return new Expr(callNode(name, argumentNodes(name, columns, operands)));
}

/** Builds a call of an aggregate. */
export function buildAggregate<T, N extends string>(
  name: string,
  columns: readonly unknown[],
  operands?: readonly unknown[],
): AggregateExpr<T, N> {
  return new AggregateExpr(aggregateNode(name, argumentNodes(name, columns, operands)));
}

/** The terms of arguments among which a bare string names a column, and any other bare value is a literal. */
export type MixedTerms<A> = { [I in keyof A]: A[I] extends string ? TermOf<A[I]> : OperandTerm<A[I]> };

/** The scalar function `Name` under rule `R`, over such arguments. */
export type MixedOf<Name extends string, R, A> = Expr<Call<R, MixedTerms<A>>, `${Name}(${NamesOf<A>})`>;

/** An argument that names a column if it is a bare string, and is else an operand. */
export function toMixed(value: unknown): ExprNode {
  return typeof value === "string" ? columnNode(value) : toOperand(value);
}

/** Builds a call of a scalar function over such arguments. */
export function buildMixed<T, N extends string>(name: string, args: readonly unknown[]): Expr<T, N> {
  return new Expr(callNode(name, args.map(toMixed)));
}

/** The scalar function `Name` under rule `R`, over the column argument `A` and operands that may be NULL. */
export type ColumnCall<Name extends string, R, A, Rest extends readonly unknown[]> = Expr<
  Call<R, [TermOf<A>, ...OperandTerms<Rest>]>,
  `${Name}(${NamesOf<[A, ...Rest]>})`
>;
/** Builds a call of a window function. */
export function buildWindowFunction<T, N extends string>(
  name: string,
  columns: readonly unknown[],
  operands?: readonly unknown[],
): WindowFunction<T, N> {
  return new WindowFunction(aggregateNode(name, argumentNodes(name, columns, operands)));
}
