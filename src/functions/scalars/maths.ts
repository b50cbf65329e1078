import { castTo, literal } from "../../expr/bound.js";
import type { ColumnInput, Maps, Operand, Returns } from "../../expr/terms.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import { BOOLEAN, DOUBLE, INT, isIntegral, isInterval, nullable } from "../../types/data-type.js";
import type { Interval, Numeric } from "../../types/schema.js";
import { AS_DOUBLE, keeping, NUMBER_OR_INTERVAL } from "../accepts.js";
import { buildMixed, buildScalar, type MixedOf, type ScalarOf } from "../builders.js";
import { registerMacro, registerScalar } from "../catalog.js";
import type { Parameter } from "../definition.js";

const VALUE: Parameter = { name: "value", accepts: AS_DOUBLE };

for (const name of ["sqrt", "cbrt", "exp", "sin", "cos", "tan"]) {
  registerScalar({ name, parameters: [VALUE], returns: () => DOUBLE, infallible: true });
}

for (const name of ["ln", "log2", "log10"]) {
  registerScalar({ name, parameters: [VALUE], returns: () => nullable(DOUBLE, true), infallible: true });
}

registerScalar({
  name: "log",
  parameters: [
    { name: "base", accepts: AS_DOUBLE },
    { ...VALUE, optional: true },
  ],
  returns: () => nullable(DOUBLE, true),
  infallible: true,
});

registerScalar({
  name: "pow",
  aliases: ["power"],
  parameters: [
    { name: "base", accepts: AS_DOUBLE },
    { name: "exponent", accepts: AS_DOUBLE },
  ],
  returns: () => DOUBLE,
  infallible: true,
});

registerScalar({
  name: "signum",
  aliases: ["sign"],
  parameters: [{ name: "value", accepts: NUMBER_OR_INTERVAL }],
  prepare: ({ args: [value] }) => [isInterval(value.type) ? value : castTo(value, DOUBLE)],
  returns: () => DOUBLE,
  infallible: true,
});

registerScalar({
  name: "isnan",
  parameters: [VALUE],
  returns: () => BOOLEAN,
  seesNulls: true,
  infallible: true,
});

registerMacro({ name: "pi", parameters: [], expand: () => literal(Math.PI, DOUBLE) });

registerMacro({
  name: "~",
  parameters: [{ name: "value", accepts: keeping("an integer", isIntegral, INT) }],
  expand: ({ args: [value] }, call) =>
    call("^", value, literal(value.type.kind === "bigint" ? -1n : -1, nullable(value.type, false))),
});

type RealRule<Name extends string> = Maps<Name, Numeric[], "double">;
type LogarithmRule<Name extends string> = Returns<Name, Numeric[], "double?">;

/**
 * The square root. It is NaN for a negative number.
 *
 * @example
 * ```ts
 * sqrt("x");
 * ```
 */
export function sqrt<A extends ColumnInput>(column: A): ScalarOf<"sqrt", RealRule<"sqrt">, [A]> {
  checkFunctionArguments("sqrt", 1, arguments);
  return buildScalar("sqrt", [column]);
}

/**
 * The cube root.
 *
 * @example
 * ```ts
 * cbrt("x");
 * ```
 */
export function cbrt<A extends ColumnInput>(column: A): ScalarOf<"cbrt", RealRule<"cbrt">, [A]> {
  checkFunctionArguments("cbrt", 1, arguments);
  return buildScalar("cbrt", [column]);
}

/**
 * Euler's number raised to a power.
 *
 * @example
 * ```ts
 * exp("x");
 * ```
 */
export function exp<A extends ColumnInput>(column: A): ScalarOf<"exp", RealRule<"exp">, [A]> {
  checkFunctionArguments("exp", 1, arguments);
  return buildScalar("exp", [column]);
}

/**
 * The sine of an angle in radians.
 *
 * @example
 * ```ts
 * sin("x");
 * ```
 */
export function sin<A extends ColumnInput>(column: A): ScalarOf<"sin", RealRule<"sin">, [A]> {
  checkFunctionArguments("sin", 1, arguments);
  return buildScalar("sin", [column]);
}

/**
 * The cosine of an angle in radians.
 *
 * @example
 * ```ts
 * cos("x");
 * ```
 */
export function cos<A extends ColumnInput>(column: A): ScalarOf<"cos", RealRule<"cos">, [A]> {
  checkFunctionArguments("cos", 1, arguments);
  return buildScalar("cos", [column]);
}

/**
 * The tangent of an angle in radians.
 *
 * @example
 * ```ts
 * tan("x");
 * ```
 */
export function tan<A extends ColumnInput>(column: A): ScalarOf<"tan", RealRule<"tan">, [A]> {
  checkFunctionArguments("tan", 1, arguments);
  return buildScalar("tan", [column]);
}

/**
 * The natural logarithm. It is NULL for zero and below.
 *
 * @example
 * ```ts
 * ln("x");
 * ```
 */
export function ln<A extends ColumnInput>(column: A): ScalarOf<"ln", LogarithmRule<"ln">, [A]> {
  checkFunctionArguments("ln", 1, arguments);
  return buildScalar("ln", [column]);
}

/**
 * The logarithm to base 2. It is NULL for zero and below.
 *
 * @example
 * ```ts
 * log2("x");
 * ```
 */
export function log2<A extends ColumnInput>(column: A): ScalarOf<"log2", LogarithmRule<"log2">, [A]> {
  checkFunctionArguments("log2", 1, arguments);
  return buildScalar("log2", [column]);
}

/**
 * The logarithm to base 10. It is NULL for zero and below.
 *
 * @example
 * ```ts
 * log10("x");
 * ```
 */
export function log10<A extends ColumnInput>(column: A): ScalarOf<"log10", LogarithmRule<"log10">, [A]> {
  checkFunctionArguments("log10", 1, arguments);
  return buildScalar("log10", [column]);
}

/**
 * The logarithm to a base, which comes first; without one, the natural logarithm.
 * It is NULL where either is zero or below. A bare string names a column.
 *
 * @example
 * ```ts
 * log(3, "x");
 * ```
 */
export function log<A extends [value: Operand] | [base: Operand, value: Operand]>(
  ...args: A
): MixedOf<"log", LogarithmRule<"log">, A> {
  return buildMixed("log", args);
}

/**
 * A number raised to a power, as a double. A bare string names a column.
 *
 * @example
 * ```ts
 * pow("x", 2);
 * ```
 */
export function pow<A extends Operand, B extends Operand>(
  base: A,
  exponent: B,
): MixedOf<"pow", RealRule<"pow">, [A, B]> {
  checkArgumentCount("pow", 2, arguments);
  return buildMixed("pow", [base, exponent]);
}

/**
 * -1, 0 or 1, as a number or an interval is negative, zero or positive.
 *
 * @example
 * ```ts
 * signum("balance");
 * ```
 */
export function signum<A extends ColumnInput>(
  column: A,
): ScalarOf<"signum", Maps<"signum", [Numeric | Interval], "double">, [A]> {
  checkFunctionArguments("signum", 1, arguments);
  return buildScalar("signum", [column]);
}

/**
 * Whether a number is NaN. It is false for NULL.
 *
 * @example
 * ```ts
 * isnan("ratio");
 * ```
 */
export function isnan<A extends ColumnInput>(
  column: A,
): ScalarOf<"isnan", Returns<"isnan", [Numeric], "boolean">, [A]> {
  checkFunctionArguments("isnan", 1, arguments);
  return buildScalar("isnan", [column]);
}
