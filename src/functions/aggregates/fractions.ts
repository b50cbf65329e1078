// The parameter that every percentile shares.
import type { Bound } from "../../expr/bound.js";
import { arrayType, type DataType, DOUBLE, nullable } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import type { NotNull, OrNull } from "../../types/schema.js";
import { AS_DOUBLE } from "../accepts.js";
import { checkConstant } from "../constants.js";
import type { Parameter } from "../definition.js";

/** One fraction. */
export const FRACTION: Parameter = { name: "fraction", accepts: AS_DOUBLE, constant: true };

/** One fraction, or an array of them, which gives an array of results. */
export const FRACTIONS: Parameter = {
  ...FRACTION,
  accepts: {
    description: "a number or an array of numbers",
    coerce: (type) =>
      type.kind === "array" ? AS_DOUBLE.coerce(type.element) && arrayType(DOUBLE) : AS_DOUBLE.coerce(type),
  },
};

/** Whether a value is a fraction from 0 to 1, or an array of those. */
export function isFraction(value: Scalar | undefined): boolean {
  return Array.isArray(value)
    ? value.every(isFraction)
    : typeof value === "number" && value >= 0 && value <= 1;
}

/** Refuses a constant that is not such a value. */
export function checkFractions(owner: string, fractions: Bound): void {
  checkConstant(owner, "fraction", fractions, "from 0 to 1", isFraction);
}

/** The type of the result for the given fractions, where each gives one `type`. */
export function oneOrMany(type: DataType, fractions: Bound): DataType {
  return nullable(fractions.type.kind === "array" ? arrayType(nullable(type, false)) : type);
}

/** The compile-time twin of `oneOrMany`. */
export type OneOrMany<T, Fractions> = string extends T
  ? string
  : Fractions extends readonly unknown[]
    ? `array<${NotNull<T> & string}>?`
    : OrNull<T>;
