// Which arithmetic has an answer for every row, judged by the types of its operands and by its constants.
import type { Bound, BoundCall } from "../../expr/bound.js";
import { INTEGER_BITS, isFloating, isIntegral, MAX_PRECISION } from "../../types/data-type.js";
import type { ArithmeticOperator } from "./operator-types.js";

/** Whether a call of an operator can neither overflow nor divide by zero. */
export function alwaysHasAnswer(operator: ArithmeticOperator, { args: [a, b], type }: BoundCall): boolean {
  const divides = operator === "/" || operator === "%" || operator === "div";
  if (divides && !(b.kind === "literal" && Number(b.value) > 0)) return false;
  if (isFloating(type)) return true;
  // A result is given all the digits that it can need, unless they are more than a decimal holds.
  if (type.kind === "decimal") return operator !== "%" && type.precision < MAX_PRECISION;
  if (!isIntegral(type) || !isIntegral(a.type) || !isIntegral(b.type)) return false;
  if (divides) return true;
  const bits = operator === "*" ? bitsOf(a) + bitsOf(b) : Math.max(bitsOf(a), bitsOf(b)) + 1;
  return bits <= INTEGER_BITS[type.kind]!;
}

/** How many bits an integer needs at most, with its sign. */
function bitsOf(value: Bound): number {
  if (value.kind === "literal") return value.value === null ? 1 : value.value.toString(2).length + 1;
  const own = INTEGER_BITS[value.type.kind]!;
  return value.kind === "cast" && isIntegral(value.input.type) ? Math.min(own, bitsOf(value.input)) : own;
}
