import type { Expr } from "../../expr/expr.js";
import type {
  ArithmeticRule,
  DivisionRule,
  NegationRule,
  OrNullRule,
  RemainderRule,
} from "../../expr/operator-rules.js";
import type { Call, ColumnInput, NamesOf, Operand } from "../../expr/terms.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import { INT, isFloating, isIntegral, nullable } from "../../types/data-type.js";
import { ANY_VALUE, keeping, NUMBER_OR_INTERVAL } from "../accepts.js";
import { buildMixed, buildScalar, type MixedTerms, type ScalarOf } from "../builders.js";
import { registerMacro, registerScalar } from "../catalog.js";
import { toCommonType } from "../common-type.js";
import type { Parameter } from "../definition.js";
import { alwaysHasAnswer } from "./overflow.js";
import { type ArithmeticOperator, resolveOperator } from "./operator-types.js";

const OPERANDS: Parameter[] = [
  { name: "left", accepts: ANY_VALUE },
  { name: "right", accepts: ANY_VALUE },
];

function registerOperator(name: string, operator: ArithmeticOperator, aliases: readonly string[] = []): void {
  const lenient = name.startsWith("try_");
  registerScalar({
    name,
    aliases,
    parameters: OPERANDS,
    prepare: ({ args }) => resolveOperator(operator, args).args,
    returns({ args }) {
      const { type } = resolveOperator(operator, args);
      return nullable(type, type.nullable || lenient);
    },
    infallible: lenient || ((call) => alwaysHasAnswer(operator, call)),
  });
}

for (const operator of ["+", "-", "*", "/", "div"] as const) registerOperator(operator, operator);
registerOperator("%", "%", ["mod"]);
registerOperator("pmod", "%");
registerOperator("try_add", "+");
registerOperator("try_subtract", "-");
registerOperator("try_multiply", "*");
registerOperator("try_divide", "/");
registerOperator("try_mod", "%");

for (const name of ["negative", "abs"]) {
  registerScalar({
    name,
    parameters: [{ name: "value", accepts: NUMBER_OR_INTERVAL }],
    returns: ({ args }) => args[0].type,
    infallible: ({ type }) => isFloating(type) || type.kind === "decimal",
  });
}

registerMacro({
  name: "positive",
  parameters: [{ name: "value", accepts: NUMBER_OR_INTERVAL }],
  expand: ({ args }) => args[0],
});

for (const name of ["&", "|", "^"]) {
  const accepts = keeping("an integer", isIntegral, INT);
  registerScalar({
    name,
    parameters: OPERANDS.map(({ name }) => ({ name, accepts })),
    prepare: ({ args }) => toCommonType(`The operator '${name}'`, args),
    returns: ({ args }) => args[0].type,
    infallible: true,
  });
}

type Lenient<Name extends string, R, A, B> = Expr<
  Call<OrNullRule, [Call<R, MixedTerms<[A, B]>>]>,
  `${Name}(${NamesOf<[A, B]>})`
>;

/**
 * `+`, but NULL where that overflows. A bare string names a column.
 *
 * @example
 * ```ts
 * tryAdd("a", col("b"));
 * ```
 */
export function tryAdd<A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Lenient<"try_add", ArithmeticRule<"add">, A, B> {
  checkArgumentCount("tryAdd", 2, arguments);
  return buildMixed("try_add", [left, right]);
}

/**
 * `-`, but NULL where that overflows. A bare string names a column.
 *
 * @example
 * ```ts
 * trySubtract("a", col("b"));
 * ```
 */
export function trySubtract<A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Lenient<"try_subtract", ArithmeticRule<"sub">, A, B> {
  checkArgumentCount("trySubtract", 2, arguments);
  return buildMixed("try_subtract", [left, right]);
}

/**
 * `*`, but NULL where that overflows. A bare string names a column.
 *
 * @example
 * ```ts
 * tryMultiply("a", col("b"));
 * ```
 */
export function tryMultiply<A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Lenient<"try_multiply", ArithmeticRule<"mul">, A, B> {
  checkArgumentCount("tryMultiply", 2, arguments);
  return buildMixed("try_multiply", [left, right]);
}

/**
 * `/`, but NULL where that overflows or divides by zero. A bare string names a column.
 *
 * @example
 * ```ts
 * tryDivide("a", col("b"));
 * ```
 */
export function tryDivide<A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Lenient<"try_divide", DivisionRule, A, B> {
  checkArgumentCount("tryDivide", 2, arguments);
  return buildMixed("try_divide", [left, right]);
}

/**
 * `%`, but NULL where that divides by zero. A bare string names a column.
 *
 * @example
 * ```ts
 * tryMod("a", col("b"));
 * ```
 */
export function tryMod<A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Lenient<"try_mod", RemainderRule, A, B> {
  checkArgumentCount("tryMod", 2, arguments);
  return buildMixed("try_mod", [left, right]);
}

/**
 * The remainder, which is not negative for a positive divisor. A bare string names a column.
 *
 * @example
 * ```ts
 * pmod("a", col("b"));
 * ```
 */
export function pmod<A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Lenient<"pmod", RemainderRule, A, B> {
  checkArgumentCount("pmod", 2, arguments);
  return buildMixed("pmod", [left, right]);
}

/**
 * The magnitude of a number or an interval.
 *
 * @example
 * ```ts
 * abs("balance");
 * ```
 */
export function abs<A extends ColumnInput>(column: A): ScalarOf<"abs", NegationRule<"abs">, [A]> {
  checkFunctionArguments("abs", 1, arguments);
  return buildScalar("abs", [column]);
}
