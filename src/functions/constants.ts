import { type Bound, constantValue } from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import { quote, SheafError } from "../types/errors.js";
import type { Scalar } from "../types/scalar.js";
import { CONDITION } from "./accepts.js";
import type { Parameter } from "./definition.js";

/** A constant argument's value, after checking it. `expected` completes "must be". */
export function checkConstant<T extends Scalar>(
  owner: string,
  what: string,
  arg: Bound,
  expected: string,
  test: (value: T) => boolean,
): T {
  const value = constantValue<T>(arg);
  if (value !== undefined && value !== null && test(value)) return value;
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `The ${what} of ${owner} must be ${expected}, not ${quote(spell(arg))}.`,
  );
}

/** An optional constant that turns something on. */
export function flag(name: string): Parameter {
  return { name, accepts: CONDITION, optional: true, constant: true };
}
