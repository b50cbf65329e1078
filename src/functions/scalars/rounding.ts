import { castTo, constantValue } from "../../expr/bound.js";
import type { Arg, ColumnInput, Rule } from "../../expr/terms.js";
import { asDecimal } from "../../types/coercion.js";
import { BIGINT, type DataType, decimalType, isIntegral, MAX_PRECISION } from "../../types/data-type.js";
import type { Family, NullLike, Numeric } from "../../types/schema.js";
import { AS_INT, NUMBER } from "../accepts.js";
import { buildScalar, type ScalarOf } from "../builders.js";
import { registerScalar } from "../catalog.js";
import { checkConstant } from "../constants.js";
import type { CallSite, Parameter } from "../definition.js";

const PARAMETERS: Parameter[] = [
  { name: "value", accepts: NUMBER },
  { name: "places", accepts: AS_INT, optional: true, constant: true },
];

/** The decimals that Spark takes floating-point numbers for, when it rounds them up or down to some places. */
const FLOATING_DECIMALS: Partial<Record<DataType["kind"], DataType>> = {
  float: decimalType(14, 7),
  double: decimalType(30, 15),
};

/** A decimal gains a digit for the carry. One that overflows all the same is an error even without ANSI. */
function roundedType({ args: [{ type }, given] }: CallSite): DataType {
  if (type.kind !== "decimal") return type;
  const places = constantValue<number>(given) ?? 0;
  const scale = Math.max(0, Math.min(type.scale, places));
  const whole = Math.max(type.precision - type.scale, -places) + 1;
  return decimalType(Math.min(whole + scale, MAX_PRECISION), scale);
}

for (const name of ["round", "bround"])
  registerScalar({ name, parameters: PARAMETERS, returns: roundedType });

for (const name of ["floor", "ceil"]) {
  registerScalar({
    name,
    aliases: name === "ceil" ? ["ceiling"] : [],
    parameters: PARAMETERS,
    prepare({ args: [value, places] }) {
      if (!places) return [isIntegral(value.type) ? castTo(value, BIGINT) : value];
      checkConstant(name, "places", places, "a whole number", () => true);
      return [castTo(value, FLOATING_DECIMALS[value.type.kind] ?? asDecimal(value.type)), places];
    },
    returns(call) {
      const [{ type }, places] = call.args;
      if (type.kind !== "decimal") return BIGINT;
      return places || type.scale > 0 ? roundedType(call) : type;
    },
  });
}

interface RoundRule<Name extends string> extends Rule<Name, [Numeric]> {
  result: Arg<this, 0> extends "void?"
    ? "double?"
    : Family<Arg<this, 0>> extends "decimal"
      ? NullLike<"decimal", Arg<this, 0>>
      : Arg<this, 0>;
}

interface DirectedRule<Name extends string, Rest> extends Rule<Name, [Numeric]> {
  result: Rest extends []
    ? NullLike<Family<Arg<this, 0>> extends "decimal" ? "decimal" : "bigint", Arg<this, 0>>
    : Family<Arg<this, 0>> extends "float" | "double"
      ? "decimal?"
      : NullLike<"decimal", Arg<this, 0>>;
}

/**
 * Rounds to some decimal places, or to none. Ties go away from zero, and negative places round to tens and beyond.
 *
 * @example
 * ```ts
 * round(avg("salary"), 2);
 * ```
 */
export function round<A extends ColumnInput, Rest extends [] | [places: number]>(
  column: A,
  ...rest: Rest
): ScalarOf<"round", RoundRule<"round">, [A], Rest> {
  return buildScalar("round", [column], rest);
}

/**
 * Like `round`, but ties go to the even digit.
 *
 * @example
 * ```ts
 * bround("price", 1);
 * ```
 */
export function bround<A extends ColumnInput, Rest extends [] | [places: number]>(
  column: A,
  ...rest: Rest
): ScalarOf<"bround", RoundRule<"bround">, [A], Rest> {
  return buildScalar("bround", [column], rest);
}

/**
 * Rounds down to a bigint. With decimal places, or from a decimal, the result is a decimal.
 *
 * @example
 * ```ts
 * floor("price");
 * ```
 */
export function floor<A extends ColumnInput, Rest extends [] | [places: number]>(
  column: A,
  ...rest: Rest
): ScalarOf<"floor", DirectedRule<"floor", Rest>, [A], Rest> {
  return buildScalar("floor", [column], rest);
}

/**
 * Rounds up to a bigint. With decimal places, or from a decimal, the result is a decimal.
 *
 * @example
 * ```ts
 * ceil("price");
 * ```
 */
export function ceil<A extends ColumnInput, Rest extends [] | [places: number]>(
  column: A,
  ...rest: Rest
): ScalarOf<"ceil", DirectedRule<"ceil", Rest>, [A], Rest> {
  return buildScalar("ceil", [column], rest);
}
