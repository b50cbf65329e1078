import { NODE, toColumn, toOperand } from "../../expr/arguments.js";
import type { Bound } from "../../expr/bound.js";
import { Expr } from "../../expr/expr.js";
import { type CallNode, callNode } from "../../expr/nodes.js";
import type { CommonOf, Converted } from "../../expr/operator-rules.js";
import type {
  Call,
  ColumnInput,
  Maps,
  NamesOf,
  Operand,
  OperandTerm,
  RawArg,
  Rule,
  TermOf,
} from "../../expr/terms.js";
import { checkArgumentCount } from "../../types/argument-count.js";
import { nullable } from "../../types/data-type.js";
import type { NullLike, OrNull } from "../../types/schema.js";
import { ANY_VALUE, CONDITION } from "../accepts.js";
import { buildMixed, type MixedTerms } from "../builders.js";
import { coerceArgument } from "../call-analysis.js";
import { registerScalar } from "../catalog.js";
import { commonTypeOf, toCommonType } from "../common-type.js";

/** The arguments of CASE are condition, value, condition, value and so on, then perhaps the value of ELSE. */
function isCondition(index: number, args: readonly Bound[]): boolean {
  return index % 2 === 0 && index < args.length - 1;
}

function valuesOf(args: readonly Bound[]): Bound[] {
  return args.filter((_, index) => !isCondition(index, args));
}

registerScalar({
  name: "when",
  parameters: [{ name: "branches", accepts: ANY_VALUE, repeated: true }],
  prepare: ({ args }) => {
    const values = toCommonType("when", valuesOf(args));
    return args.map((arg, i) =>
      isCondition(i, args) ? coerceArgument("when", "condition", CONDITION, arg) : values[i >> 1],
    );
  },
  returns: ({ args }) => {
    const type = commonTypeOf("when", valuesOf(args));
    return nullable(type, type.nullable || args.length % 2 === 0);
  },
  seesNulls: true,
  infallible: true,
  lazy: true,
});

/** The first operand stands for all the conditions, and the rest are the values. */
interface CaseRule extends Rule<"when"> {
  result: this["operands"] extends [unknown, ...infer Values]
    ? NullLike<CommonOf<Values>, Converted<Values[number]>>
    : never;
}

type CaseTerm<Conditions, Values extends unknown[]> = Call<
  CaseRule,
  [Call<Maps<"when", "boolean"[], "boolean">, Conditions>, ...Values]
>;

/**
 * `CASE WHEN`, still open to more branches. Rows that no branch takes are NULL.
 *
 * @example
 * ```ts
 * when(col("score").gte(90), "A").when(col("score").gte(75), "B");
 * ```
 */
export class CaseExpr<
  Conditions extends unknown[] = unknown[],
  Values extends unknown[] = unknown[],
> extends Expr<CaseTerm<Conditions, [...Values, "void?"]>, `CASE ${string} END`> {
  /** @internal */
  declare readonly [NODE]: CallNode;

  /**
   * A further branch, for the rows that no earlier one took.
   *
   * @example
   * ```ts
   * when(col("n").lt(0), "negative").when(col("n").gt(0), "positive");
   * ```
   */
  when<C extends ColumnInput, V extends Operand>(
    condition: C,
    value: V,
  ): CaseExpr<[...Conditions, TermOf<C>], [...Values, OperandTerm<V>]> {
    checkArgumentCount("when", 2, arguments);
    return new CaseExpr(
      callNode("when", [...this[NODE].args, toColumn(condition, "when"), toOperand(value)]),
    );
  }

  /**
   * `ELSE`: the value of the rows that no branch took.
   *
   * @example
   * ```ts
   * when(col("n").lt(0), "negative").otherwise("not negative");
   * ```
   */
  otherwise<V extends Operand>(
    value: V,
  ): Expr<CaseTerm<Conditions, [...Values, OperandTerm<V>]>, `CASE ${string} END`> {
    checkArgumentCount("otherwise", 1, arguments);
    return new Expr(callNode("when", [...this[NODE].args, toOperand(value)]));
  }
}

/**
 * Starts a `CASE WHEN`. A value is computed only for the rows that take its branch. A bare string value is text.
 *
 * @example
 * ```ts
 * when(col("hours").gt(0), col("pay").div(col("hours"))).otherwise(0);
 * ```
 */
export function when<C extends ColumnInput, V extends Operand>(
  condition: C,
  value: V,
): CaseExpr<[TermOf<C>], [OperandTerm<V>]> {
  checkArgumentCount("when", 2, arguments);
  return new CaseExpr(callNode("when", [toColumn(condition, "when"), toOperand(value)]));
}

registerScalar({
  name: "coalesce",
  parameters: [{ name: "values", accepts: ANY_VALUE, repeated: true }],
  prepare: ({ name, args }) => toCommonType(name, args),
  returns: ({ name, args }) =>
    nullable(
      commonTypeOf(name, args),
      args.every((arg) => arg.type.nullable),
    ),
  seesNulls: true,
  infallible: true,
  lazy: true,
});

/** The rule of a function that picks among its arguments, and is NULL only where all of them are. */
export interface CoalesceRule<
  Name extends string = "coalesce",
  Accepts extends readonly string[] = readonly string[],
> extends Rule<Name, Accepts> {
  result: Converted<RawArg<this, number>> extends `${string}?`
    ? OrNull<CommonOf<this["operands"]>>
    : CommonOf<this["operands"]>;
}

/**
 * The first of its arguments that is not NULL. A bare string names a column: write text as `lit("text")`.
 *
 * @example
 * ```ts
 * coalesce("nickname", "name", lit("anonymous"));
 * coalesce("bonus", 0);
 * ```
 */
export function coalesce<A extends [Operand, ...Operand[]]>(
  ...values: A
): Expr<Call<CoalesceRule, MixedTerms<A>>, `coalesce(${NamesOf<A>})`> {
  return buildMixed("coalesce", values);
}
